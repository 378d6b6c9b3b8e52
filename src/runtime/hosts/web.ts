/** The host for browsers and their workers. */
import { PixloomError } from "../../errors.ts";
import { portableHasher } from "../../math/hash.ts";
import { IndexedDbCache } from "../../store/indexeddb_cache.ts";
import { loadCodec } from "../codecs/web.ts";
import { type Host, noFiles } from "../host.ts";
import { startWebRuntime } from "../devices/web_runtime.ts";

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
  loadCodec,
};
