/** The host for Node and Deno. */
import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { PixloomError } from "../errors.ts";
import type { Codec } from "../image/codecs.ts";
import { defaultCacheFolder, DiskCache } from "../store/disk_cache.ts";
import { listFiles, streamFile } from "../store/files.ts";
import { once } from "../tasks.ts";
import type { Host } from "./host.ts";
import { startNativeRuntime } from "./native_runtime.ts";

function codec(specifier: string): () => Promise<WebAssembly.Module> {
  return once(async () =>
    WebAssembly.compile(new Uint8Array(await readFile(createRequire(import.meta.url).resolve(specifier))))
  );
}

const CODECS: Record<Codec, () => Promise<WebAssembly.Module>> = {
  png: codec("@jsquash/png/codec/pkg/squoosh_png_bg.wasm"),
  jpeg: codec("@jsquash/jpeg/codec/dec/mozjpeg_dec.wasm"),
  webp: codec("@jsquash/webp/codec/dec/webp_dec.wasm"),
};

export const nativeHost: Host = {
  // Core ML is only used by name: it recompiles for each new shape, and WebGPU reaches the same GPU.
  devices: [
    ...process.platform === "linux" ? ["cuda" as const] : [],
    "webgpu",
    ...process.platform === "win32" ? ["dml" as const] : [],
    "cpu",
    "wasm",
  ],
  startRuntime: startNativeRuntime,
  openCache(choice) {
    if (choice !== "indexeddb") {
      return new DiskCache(typeof choice === "object" ? () => choice.folder : defaultCacheFolder);
    }
    throw new PixloomError("invalid-option", 'Only browsers have IndexedDB. Use the cache "disk" or "memory".');
  },
  locate: (path) => pathToFileURL(path),
  readFile: streamFile,
  listFiles,
  hasher: () => createHash("sha256"),
  loadCodec: (name) => CODECS[name](),
};
