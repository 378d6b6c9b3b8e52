/** The device `wasm`, once a host has set up a WebAssembly build of ONNX Runtime. */
import type { InferenceSession, InferenceSessionFactory, TensorConstructor } from "onnxruntime-common";
import { PixloomError } from "../../errors.ts";
import { Lock } from "../../tasks.ts";
import { QUIET, type Runtime, type Weights } from "../runtime.ts";

/** A WebAssembly memory holds 4 GB, and loading needs a model twice over. */
export const WASM_BYTE_LIMIT = 2e9;

/** The largest array that a browser makes. WebGPU takes weights from there, past WebAssembly's memory. */
export const WEBGPU_LIMITS = { byteLimit: Infinity, fileLimit: 2 ** 31 - 2 ** 21 };

/** The icon model's largest graph is above this, which spares a Cloudflare Worker 13 of its 128 MB. */
const LARGE_GRAPH = 1e7;
const OWN_FILE = ".graph.onnx";

const turns = new Lock();

function bytesOnly(content: Uint8Array | URL): Uint8Array {
  if (content instanceof Uint8Array) return content;
  throw new PixloomError("invalid-option", "A cache with `locate` works in Node and Deno only.");
}

/** A graph is copied into WebAssembly's memory and parsed there, but a data file is read one weight at a time. */
async function asOwnDataFile(graph: Uint8Array): Promise<Uint8Array> {
  const { withWeightsInPlace } = await import("../onnx/weights_in_place.ts");
  const read = (start: number, end: number): Uint8Array => graph.subarray(start, end);
  return withWeightsInPlace({ name: OWN_FILE, size: graph.length, isMapped: false, read });
}

export async function openFromBytes(
  factory: InferenceSessionFactory,
  { graph, data }: Weights,
  options: InferenceSession.SessionOptions,
): Promise<InferenceSession> {
  const externalData = data.map(({ name, content }) => ({ path: name, data: bytesOnly(content) }));
  const bytes = bytesOnly(graph);
  const isLarge = bytes.length > LARGE_GRAPH;
  if (isLarge) externalData.push({ path: OWN_FILE, data: bytes });
  return await factory.create(isLarge ? await asOwnDataFile(bytes) : bytes, {
    ...options,
    logSeverityLevel: QUIET,
    ...externalData.length > 0 && { externalData },
  });
}

export function wasmRuntime(build: { InferenceSession: InferenceSessionFactory; Tensor: TensorConstructor }): Runtime {
  return {
    device: "wasm",
    Tensor: build.Tensor,
    byteLimit: WASM_BYTE_LIMIT,
    lost: false,
    open: (weights) => openFromBytes(build.InferenceSession, weights, { executionProviders: ["wasm"] }),
    inTurn: (job) => turns.run(job),
  };
}
