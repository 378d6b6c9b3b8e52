/** The device `wasm`, once a host has set up a WebAssembly build of ONNX Runtime. */
import type { InferenceSessionFactory, TensorConstructor } from "onnxruntime-common";
import { PixloomError } from "../errors.ts";
import { Lock } from "../tasks.ts";
import { QUIET, type Runtime } from "./runtime.ts";

/** A WebAssembly memory holds 4 GB, and loading needs a model twice over. */
export const WASM_BYTE_LIMIT = 2e9;

const turns = new Lock();

export function bytesOnly(weights: Uint8Array | URL): Uint8Array {
  if (weights instanceof Uint8Array) return weights;
  throw new PixloomError("invalid-option", "A cache with `locate` works in Node and Deno only.");
}

export function wasmRuntime(build: { InferenceSession: InferenceSessionFactory; Tensor: TensorConstructor }): Runtime {
  return {
    device: "wasm",
    Tensor: build.Tensor,
    byteLimit: WASM_BYTE_LIMIT,
    lost: false,
    open: (weights) =>
      build.InferenceSession.create(bytesOnly(weights), { executionProviders: ["wasm"], logSeverityLevel: QUIET }),
    inTurn: (job) => turns.run(job),
  };
}
