/** The routes that are Pixloom's own. */
import { sha256Hex } from "../math/hash.ts";
import { framed } from "../image/framing.ts";
import { draw } from "../service/drawing.ts";
import { HttpError } from "./http_error.ts";
import type { Service } from "./service.ts";

/** A day, not for ever: the next release may have a better default model. */
const CACHE_SECONDS = 86_400;

/** nginx refuses an answer whose headers pass 4 KB. */
const HEADER_LENGTH = 1700;

const escaped = (text: string): string => encodeURIComponent(text.toWellFormed());

/** Holds as many of the items as fit. */
function headerOf<Item>(items: readonly Item[], write: (kept: readonly Item[]) => string): string {
  const beyond = items.findIndex((_, index) => write(items.slice(0, index + 1)).length > HEADER_LENGTH);
  return write(beyond < 0 ? items : items.slice(0, beyond));
}

/** `GET /image`. With a seed the answer is always the same, and may be cached. */
export async function image(
  request: Request,
  { chains, queue, read, guarded }: Service,
): Promise<Response> {
  const { model, background, round, size: side, ...drawing } = read.query(new URL(request.url));
  const size = side === undefined ? undefined : { width: side, height: side };
  const { signal } = request;
  const isForId = [model, drawing.prompt, drawing.fallback].every((field) => field === undefined);
  const pipelines = isForId ? chains.forIds : chains.pick(model);
  const { images, seed, unknownWords, warnings } = await queue.run(signal, async () => {
    await chains.checkServed(model);
    return draw(pipelines, { model, size }, { ...drawing, signal });
  }, model === undefined && pipelines.drawsSmall({ size }) ? "small" : "usual");
  const { understood } = images[0];
  const sized = size && images[0].width !== side ? await images[0].resize(size) : images[0];
  const png = await framed(sized, { background, round }).png();
  const etag = `"${sha256Hex(png).slice(0, 32)}"`;
  const headers = {
    etag,
    "cache-control": drawing.seed === undefined
      ? "no-store"
      : `${guarded ? "private" : "public"}, max-age=${CACHE_SECONDS}`,
    "x-pixloom-seed": String(seed),
    ...unknownWords.length > 0 && {
      "x-pixloom-unknown-words": headerOf(unknownWords, (kept) => kept.map(({ word }) => escaped(word)).join(", ")),
    },
    ...understood && {
      "x-pixloom-understood": headerOf(warnings, (kept) => escaped(JSON.stringify({ ...understood, warnings: kept }))),
    },
  };
  if (request.headers.get("if-none-match")?.includes(etag)) return new Response(null, { status: 304, headers });
  return new Response(png, { headers: { ...headers, "content-type": "image/png" } });
}

/** `GET /health`. Loads the models if they are not loaded, so that "ok" means ready. */
export async function health(_: Request, { chains, queue }: Service): Promise<Response> {
  const { backend, models } = await chains.atHand.served();
  return Response.json({ status: "ok", backend, models: models.map(({ id }) => id), queue: queue.length });
}

/** `GET /files/NAME`, where pictures are hosted. */
export function file(_: Request, { hosting }: Service, name: string): Response {
  const found = hosting?.files.get(name);
  if (found) return new Response(found.bytes, { headers: { "content-type": found.type } });
  throw new HttpError(404, "not-found", "There is no such picture. One is kept for an hour at most.");
}
