/** What a page needs when its pipelines are in a worker. */
import { hostCodecs } from "../../image/codec_registry.ts";

/** Resolves an address against the page, since a worker would resolve it against its own script. Paths stay paths. */
export function againstPage<Given>(address: Given): Given | string {
  const base = globalThis.document?.baseURI;
  const isRelative = typeof address === "string" && address !== "" && !URL.canParse(address);
  return isRelative && URL.canParse(address, base) ? new URL(address, base).href : address;
}

/** Such a page need not import a host, but its pictures can still be written as JPEG or WebP. */
export async function addPageCodecs(): Promise<void> {
  if (globalThis.document && !hostCodecs()) await import("../codecs/web.ts");
}
