/** What `pixloom/codecs/*` is outside Cloudflare Workers, where every codec loads when it is first needed. */
export {};
