/** The host for Node and Deno. */
import { createHash } from "node:crypto";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { PixloomError } from "../errors.ts";
import { defaultCacheFolder, DiskCache } from "../store/disk_cache.ts";
import { listFiles, streamFile } from "../store/files.ts";
import { loadCodec } from "./codecs/native.ts";
import type { Host } from "./host.ts";
import { hubEnvironment } from "./hub_environment.ts";
import { startNativeRuntime } from "./native_runtime.ts";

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
  hubEnvironment,
  hasher: () => createHash("sha256"),
  loadCodec,
};
