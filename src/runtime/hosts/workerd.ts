/** The host for Cloudflare Workers, which run only WebAssembly that was imported as a module. */
import { PixloomError } from "../../errors.ts";
import { portableHasher } from "../../math/hash.ts";
import { once } from "../../tasks.ts";
import { loadCodec } from "../codecs/workerd.ts";
import { type Host, noFiles } from "../host.ts";
import { probeGraph, type Runtime, unavailable } from "../runtime.ts";
import { wasmRuntime } from "../devices/wasm_runtime.ts";
import { MODULES } from "./workerd_modules.js";

/** A Worker has 128 MB in all, and weights grow fourfold as they are unpacked. */
const BYTE_LIMIT = 20e6;
/** An empty module and a marker, to be told from any other that is instantiated meanwhile. */
const STAND_IN = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, 0, 4, 3, 0x70, 0x78, 0x6c);

function isStandIn(source: unknown): boolean {
  return source instanceof Uint8Array && source.length === STAND_IN.length &&
    source.every((byte, at) => byte === STAND_IN[at]);
}

/** ONNX Runtime has no option for a compiled module, so for the length of its start it is handed one here. */
const startRuntime = once(async (): Promise<Runtime> => {
  const ort = await import("onnxruntime-web/wasm");
  ort.env.wasm.numThreads = 1;
  ort.env.wasm.wasmBinary = STAND_IN;
  const runtime = wasmRuntime(ort);
  const { instantiate } = WebAssembly;
  WebAssembly.instantiate = (async (source: BufferSource, imports?: WebAssembly.Imports) => {
    if (!isStandIn(source)) return instantiate(source, imports);
    return { module: MODULES.runtime, instance: await instantiate(MODULES.runtime, imports) };
  }) as typeof instantiate;
  try {
    await (await runtime.open({ graph: probeGraph(), data: [] }, { resident: [], smallCalls: true })).release();
  } finally {
    WebAssembly.instantiate = instantiate;
  }
  return { ...runtime, byteLimit: BYTE_LIMIT };
});

export const workerdHost: Host = {
  devices: ["wasm"],
  startRuntime: (device) =>
    device === "wasm" ? startRuntime() : Promise.reject(unavailable(device, 'Cloudflare Workers have only "wasm"')),
  openCache(choice) {
    if (choice === undefined) return undefined;
    throw new PixloomError(
      "invalid-option",
      'A Worker has no disk and no IndexedDB. Use the cache "memory", or your own.',
    );
  },
  locate: noFiles,
  readFile: noFiles,
  hasher: portableHasher,
  loadCodec,
};
