import type { InferenceSession, Tensor, TensorConstructor } from "onnxruntime-common";
import { PixloomError } from "../errors.ts";
import { fromBase64 } from "../store/bytes.ts";
import type { Fetch } from "../store/download.ts";

export const DEVICES = ["cpu", "wasm", "webgpu", "cuda", "coreml", "dml"] as const;
export type Device = (typeof DEVICES)[number];

export interface RuntimeOptions {
  /** Whether `auto` is trying the device, rather than the user asking for it. */
  readonly automatic: boolean;
  readonly fetch?: Fetch | undefined;
  readonly threads?: number | undefined;
  readonly fastMath?: boolean | undefined;
  /** The folder that serves ONNX Runtime's `.wasm` files. */
  readonly wasmFolder?: URL | undefined;
}

/** A graph, and the files beside it that hold its weights. */
export interface Weights {
  readonly graph: Uint8Array | URL;
  readonly data: readonly { readonly name: string; readonly content: Uint8Array | URL }[];
}

/** How a graph will be called. */
export interface Usage {
  /** The outputs that stay on the device. */
  readonly resident: readonly string[];
  /** Whether most calls are too short to share between threads. */
  readonly smallCalls: boolean;
}

export interface Session extends Pick<InferenceSession, "inputMetadata" | "outputMetadata" | "release"> {
  run(feeds: Readonly<Record<string, Tensor>>): Promise<InferenceSession.ReturnType>;
}

/** One build of ONNX Runtime, set to one device. */
export interface Runtime {
  readonly device: Device;
  readonly Tensor: TensorConstructor;
  /** The largest model that fits, in bytes on disk. */
  readonly byteLimit: number;
  /** The largest of its files. */
  readonly fileLimit?: number;
  readonly lacksFloat16?: boolean;
  /** Whether the device has gone, with everything on it. */
  readonly lost: boolean;
  open(weights: Weights, usage: Usage): Promise<Session>;
  /** Puts a tensor into the form that this build can read. */
  readable?(tensor: Tensor): Tensor;
  /** Reads a tensor that stayed on the device, where its own `getData` cannot. */
  download?(tensor: Tensor): Promise<unknown>;
  /** Runs a job once it is safe to. Sessions of a web build share one stack, so their calls must not overlap. */
  inTurn<T>(job: () => Promise<T>): Promise<T>;
}

/** The log level at which ONNX Runtime prints nothing that it also throws. */
export const QUIET = 4;

export function unavailable(device: Device, reason: string, cause?: unknown): PixloomError {
  const message = `The device "${device}" is not available: ${reason.trim().replace(/\.?$/, ".")}`;
  return new PixloomError("device-unavailable", message, { cause });
}

/** A graph of one Identity node. Opening it tells a missing device from a faulty model, before any download. */
export function probeGraph(): Uint8Array {
  return fromBase64("CAk6OwoQCgF4EgF5IghJZGVudGl0eRIFcHJvYmVaDwoBeBIKCggIARIECgIIAWIPCgF5EgoKCAgBEgQKAggBQgQKABAS");
}
