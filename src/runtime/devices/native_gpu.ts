/** What the native addon does not tell about a GPU, or do for it. */
import { readdirSync } from "node:fs";
import process from "node:process";
import type { InferenceSession, InferenceSessionFactory, Tensor, TensorConstructor } from "onnxruntime-common";
import { fromBase64 } from "../../store/bytes.ts";

export interface Addon {
  InferenceSession: InferenceSessionFactory;
  Tensor: TensorConstructor;
  env: { logLevel: string };
  listSupportedBackends(): readonly { name: string }[];
}

type Options = InferenceSession.SessionOptions;

/** Graphs from `x` to `y`. Those of one node take any shape. */
const GRAPHS = {
  float32: "CAk6KwoQCgF4EgF5IghJZGVudGl0eRIBZ1oJCgF4EgQKAggBYgkKAXkSBAoCCAFCBAoAEBI=",
  float16: "CAk6KwoQCgF4EgF5IghJZGVudGl0eRIBZ1oJCgF4EgQKAggKYgkKAXkSBAoCCApCBAoAEBI=",
  negateFloat16: "CAk6JgoLCgF4EgF5IgNOZWcSAWdaCQoBeBIECgIICmIJCgF5EgQKAggKQgQKABAS",
  /** Convolves a 2 × 2 map with itself, and squares the resulting 3 × 3 matrix. */
  convolveAndMultiply:
    "CAk6dAoiCgF4CgF4EgFjIgRDb252KhEKBHBhZHNAAUABQAFAAaABBwoRCgFjCgFjEgF5IgZNYXRNdWwSAWdaGwoBeBIWChQIARIQCgIIAQoCCAEKAggCCgIIAmIbCgF5EhYKFAgBEhAKAggBCgIIAQoCCAMKAggDQgQKABAS",
};
const PROBE = { x: [1, 2, 3, 4], y: [206, 440, 202, 560, 1208, 560, 202, 440, 206] };

/**
 * Why `auto` should try no GPU on Linux, if so. The WebGPU provider would take a driver that runs in software, or print
 * warnings that cannot be silenced.
 */
export function whyNoGpu(
  list: (folder: string) => string[] = readdirSync,
  env: Record<string, string | undefined> = process.env,
): string | undefined {
  try {
    const devices = list("/dev");
    // A display without a render node, as virtual machines have, cannot compute.
    const renders = devices.includes("dri") && list("/dev/dri").some((name) => name.startsWith("renderD"));
    if (!renders && !devices.includes("nvidiactl") && !devices.includes("dxg")) return "this machine has no GPU driver";
    const drivers = (env.VK_DRIVER_FILES ?? env.VK_ICD_FILENAMES)?.split(":");
    return drivers?.every((path) => /lvp_icd|swiftshader/.test(path))
      ? "the Vulkan driver runs in software"
      : undefined;
  } catch {
    return "/dev cannot be read, which in Deno takes --allow-all, so a GPU cannot be told from a software one. Name the device to use it";
  }
}

async function runOnce({ InferenceSession }: Addon, graph: string, options: Options, x: Tensor): Promise<Tensor> {
  const session = await InferenceSession.create(fromBase64(graph), options);
  try {
    return (await session.run({ x })).y!;
  } finally {
    await session.release();
  }
}

/** Throws unless the device computes. Sessions open without cuDNN, which is loaded only at the first convolution. */
export async function probeDevice(addon: Addon, options: Options): Promise<void> {
  const x = new addon.Tensor("float32", Float32Array.from(PROBE.x), [1, 1, 2, 2]);
  const y = (await runOnce(addon, GRAPHS.convolveAndMultiply, options, x)).data as Float32Array;
  // Some GPUs compute with 16 bits.
  if (!PROBE.y.every((right, at) => Math.abs(y[at]! / right - 1) < 0.01)) {
    throw new Error("it gave a wrong answer for a small convolution");
  }
}

/** The fault shows only once a shader is built. */
export function lacksFloat16(addon: Addon, options: Options): Promise<boolean> {
  const x = new addon.Tensor("float16", new Uint16Array(4), [4]);
  const bytes = Object.create(x, { data: { value: new Uint16Array(4) } });
  return runOnce(addon, GRAPHS.negateFloat16, options, bytes).then(() => false, () => true);
}

/** The addon cannot read a tensor that it left on the GPU, but a graph can give it back. */
export async function downloadTensor(addon: Addon, options: Options, tensor: Tensor): Promise<unknown> {
  if (tensor.location !== "gpu-buffer") return tensor.data;
  return (await runOnce(addon, GRAPHS[tensor.type as "float32" | "float16"], options, tensor)).data;
}
