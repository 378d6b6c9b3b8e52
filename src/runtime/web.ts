/** The host for browsers and their workers. */
import { PixloomError } from "../errors.ts";
import type { Codec } from "../image/codecs.ts";
import { portableHasher } from "../math/hash.ts";
import { IndexedDbCache } from "../store/indexeddb_cache.ts";
import { once } from "../tasks.ts";
import { type Host, noFiles } from "./host.ts";
import { fetchWasm, inPackage, startWebRuntime } from "./web_runtime.ts";

function codec(bundled: () => URL): () => Promise<WebAssembly.Module> {
  return once(async () => WebAssembly.compile(await fetchWasm(inPackage(bundled()))));
}

const CODECS: Record<Codec, () => Promise<WebAssembly.Module>> = {
  png: codec(() => new URL("@jsquash/png/codec/pkg/squoosh_png_bg.wasm", import.meta.url)),
  jpeg: codec(() => new URL("@jsquash/jpeg/codec/dec/mozjpeg_dec.wasm", import.meta.url)),
  webp: codec(() => new URL("@jsquash/webp/codec/dec/webp_dec.wasm", import.meta.url)),
};

export const webHost: Host = {
  devices: ["webgpu", "wasm"],
  startRuntime: startWebRuntime,
  openCache(choice) {
    if (choice === undefined && typeof indexedDB === "undefined") return undefined;
    if (choice === undefined || choice === "indexeddb") return new IndexedDbCache();
    throw new PixloomError("invalid-option", 'A browser has no disk cache. Use the cache "indexeddb" or "memory".');
  },
  locate: (reference) => new URL(reference, globalThis.document?.baseURI ?? location.href),
  readFile: noFiles,
  hasher: portableHasher,
  loadCodec: (name) => CODECS[name](),
};
