/** ONNX Runtime in Node and Deno: the native addon, and WebAssembly where that cannot load. */
import { readFile } from "node:fs/promises";
import process from "node:process";
import type { InferenceSession, Tensor } from "onnxruntime-common";
import { messageOf } from "../../errors.ts";
import { Lock } from "../../tasks.ts";
import { type Addon, downloadTensor, lacksFloat16, probeDevice, whyNoGpu } from "./native_gpu.ts";
import { openForSmallCalls, openNative, openStep } from "./native_session.ts";
import { type Device, probeGraph, QUIET, type Runtime, type RuntimeOptions, unavailable } from "../runtime.ts";
import { addonOutsideSandbox } from "./sandbox.ts";
import { switchTelemetryOff } from "./telemetry.ts";
import { wasmRuntime } from "./wasm_runtime.ts";

type Permissions = { querySync?(descriptor: { name: string }): { state: string } };

const CUDA_ADVICE =
  ". It needs an NVIDIA driver, CUDA 13 (or 12, if a missing library's name ends so), cuDNN 9, and the files that " +
  "onnxruntime-node's install script fetches";

async function importAddon(device: Device): Promise<Addon> {
  const permissions = (globalThis as { Deno?: { permissions?: Permissions } }).Deno?.permissions;
  if (permissions?.querySync && permissions.querySync({ name: "ffi" }).state !== "granted") {
    throw unavailable(device, "Deno needs --allow-ffi to load onnxruntime-node");
  }
  try {
    switchTelemetryOff();
    // @ts-ignore: the package is optional, and absent where its install script has failed.
    const addon = addonOutsideSandbox() ?? (await import("onnxruntime-node")).default as Addon;
    if (!addon?.listSupportedBackends) throw new Error("another package stands in its place");
    addon.env.logLevel = "fatal";
    return addon;
  } catch (cause) {
    const advice = "Add it with `ONNXRUNTIME_NODE_INSTALL=skip npm install onnxruntime-node@1.31.1`";
    throw unavailable(device, `onnxruntime-node did not load (${messageOf(cause).split("\n")[0]}). ${advice}`, cause);
  }
}

/** Deno hands a `Float16Array` to an addon as if it were empty. */
function readable(tensor: Tensor): Tensor {
  if (tensor.type !== "float16") return tensor;
  const { buffer, byteOffset, length } = tensor.data as Uint16Array;
  return Object.create(tensor, { data: { value: new Uint16Array(buffer, byteOffset, length) } });
}

async function startAddon(device: Device, { threads, automatic, fastMath }: RuntimeOptions): Promise<Runtime> {
  const hindrance = automatic && device !== "cpu" && process.platform === "linux" && whyNoGpu();
  if (hindrance) throw unavailable(device, hindrance);
  const addon = await importAddon(device);
  if (!addon.listSupportedBackends().some(({ name }) => name === device)) {
    throw unavailable(device, `onnxruntime-node has no such provider for ${process.platform} on ${process.arch}`);
  }
  const options: InferenceSession.SessionOptions = {
    executionProviders: [device],
    logSeverityLevel: QUIET,
    intraOpNumThreads: threads ?? 0,
    // A plan is kept for each shape of the inputs, and a cache's shape changes at every step. Small graphs gain.
    enableMemPattern: false,
    // Each graph has its own threads, and those of an idle graph must not spin on the cores.
    extra: { session: { force_spinning_stop: "1" } },
  };
  if (device !== "cpu") {
    try {
      await probeDevice(addon, options);
    } catch (cause) {
      throw unavailable(device, plainReason(messageOf(cause)) + (device === "cuda" ? CUDA_ADVICE : ""), cause);
    }
  }
  // Other kernels scale their 8-bit inputs in other ways, and would round the digits again.
  const inDigits = fastMath && device === "cpu" && process.arch === "x64";
  const turns = new Lock();
  return {
    device,
    Tensor: addon.Tensor,
    byteLimit: Infinity,
    lost: false,
    lacksFloat16: device === "webgpu" && await lacksFloat16(addon, options),
    open(weights, { smallCalls, resident }) {
      const factory = addon.InferenceSession;
      if (device === "webgpu" && resident.length > 0) {
        const preferredOutputLocation = Object.fromEntries(resident.map((name) => [name, "gpu-buffer" as const]));
        return openNative(factory, weights, { ...options, preferredOutputLocation });
      }
      if (smallCalls && device === "cpu" && weights.data.length === 0) {
        const planned = { ...options, enableMemPattern: resident.length === 0 };
        return threads === 1
          ? openNative(factory, weights, planned)
          : openForSmallCalls(factory, weights.graph, planned);
      }
      return resident.length > 0
        ? openStep(factory, weights, options, resident, inDigits)
        : openNative(factory, weights, options);
    },
    download: (tensor) => downloadTensor(addon, options, tensor),
    readable,
    inTurn: (job) => turns.run(job),
  };
}

/** Leaves out the C++ source position with which ONNX Runtime begins a message. */
function plainReason(message: string): string {
  return (message.match(/Failed to .*/)?.[0] ?? message.split("\n")[0]!).replace(/[.\s]+$/, "");
}

async function startWasm(): Promise<Runtime> {
  const ort = await import("onnxruntime-web");
  // Its worker threads would keep the process alive, and edge hosts have none.
  ort.env.wasm.numThreads = 1;
  const runtime = wasmRuntime(ort);
  try {
    await runtime.inTurn(async () => (await ort.InferenceSession.create(probeGraph())).release());
  } catch (cause) {
    const advice = "A bundle needs the files ort-wasm-simd-threaded.mjs and .wasm of onnxruntime-web beside it";
    throw unavailable("wasm", `it did not start (${messageOf(cause).split("\n")[0]}). ${advice}`, cause);
  }
  const read = async (file: Uint8Array | URL): Promise<Uint8Array> => file instanceof URL ? await readFile(file) : file;
  return {
    ...runtime,
    async open({ graph, data }, usage) {
      const contents = await Promise.all(
        data.map(async ({ name, content }) => ({ name, content: await read(content) })),
      );
      return runtime.open({ graph: await read(graph), data: contents }, usage);
    },
  };
}

export function startNativeRuntime(device: Device, options: RuntimeOptions): Promise<Runtime> {
  return device === "wasm" ? startWasm() : startAddon(device, options);
}
