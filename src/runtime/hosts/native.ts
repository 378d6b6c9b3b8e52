/** The host for Node and Deno. */
import { createHash } from "node:crypto";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { isMainThread } from "node:worker_threads";
import { PixloomError } from "../../errors.ts";
import { defaultCacheFolder, DiskCache } from "../../store/disk_cache.ts";
import { listFiles, streamFile } from "../../store/files.ts";
import { loadCodec } from "../codecs/native.ts";
import type { Host } from "../host.ts";
import { hubEnvironment } from "./hub_environment.ts";
import { locateStarter } from "./installed_files.ts";
import { startNativeRuntime } from "../devices/native_runtime.ts";
import type { Device } from "../runtime.ts";

// Core ML is only used by name: it recompiles for each new shape, and WebGPU reaches the same GPU.
const ADDON_DEVICES: readonly Device[] = [
  ...process.platform === "linux" ? ["cuda" as const] : [],
  "webgpu",
  ...process.platform === "win32" ? ["dml" as const] : [],
  "cpu",
];

/** In Node, terminating a worker thread during a call of the addon aborts the whole process. */
const isAddonUnsafe = (): boolean => !("Deno" in globalThis) && !isMainThread;

export const nativeHost: Host = {
  get devices(): readonly Device[] {
    return isAddonUnsafe() ? ["wasm", ...ADDON_DEVICES] : [...ADDON_DEVICES, "wasm"];
  },
  startRuntime: startNativeRuntime,
  openCache(choice) {
    if (choice !== "indexeddb") {
      return new DiskCache(typeof choice === "object" ? () => choice.folder : defaultCacheFolder);
    }
    throw new PixloomError("invalid-option", 'Only browsers have IndexedDB. Use the cache "disk" or "memory".');
  },
  locate: (path) => pathToFileURL(path),
  locateStarter,
  readFile: streamFile,
  listFiles,
  hubEnvironment,
  hasher: () => createHash("sha256"),
  loadCodec,
};
