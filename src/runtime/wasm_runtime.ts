/** The device `wasm`, once a host has set up a WebAssembly build of ONNX Runtime. */
import type { InferenceSession, InferenceSessionFactory, TensorConstructor } from "onnxruntime-common";
import { PixloomError } from "../errors.ts";
import { Lock } from "../tasks.ts";
import { QUIET, type Runtime, type Weights } from "./runtime.ts";

/** A WebAssembly memory holds 4 GB, and loading needs a model twice over. */
export const WASM_BYTE_LIMIT = 2e9;

/** The largest array that a browser makes. WebGPU takes weights from there, past WebAssembly's memory. */
export const WEBGPU_LIMITS = { byteLimit: Infinity, fileLimit: 2 ** 31 - 2 ** 21 };

const turns = new Lock();

function bytesOnly(content: Uint8Array | URL): Uint8Array {
  if (content instanceof Uint8Array) return content;
  throw new PixloomError("invalid-option", "A cache with `locate` works in Node and Deno only.");
}

export function openFromBytes(
  factory: InferenceSessionFactory,
  { graph, data }: Weights,
  options: InferenceSession.SessionOptions,
): Promise<InferenceSession> {
  const externalData = data.map(({ name, content }) => ({ path: name, data: bytesOnly(content) }));
  return factory.create(bytesOnly(graph), {
    ...options,
    logSeverityLevel: QUIET,
    ...data.length > 0 && { externalData },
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
