/** Opens a pipeline's graphs on the best device that works, and moves them on if that device is lost. */
import type { Tensor as OrtTensor } from "onnxruntime-common";
import { hasCode, messageOf, PixloomError } from "../errors.ts";
import { totalBytes } from "../store/manifest.ts";
import { Lock, sleep, type TaskOptions, throwIfAborted } from "../tasks.ts";
import {
  type DeviceMemory,
  DeviceTensor,
  type Graph,
  type Input,
  type OutputBuffers,
  Outputs,
  type ValueInfo,
} from "./graph.ts";
import type { Host } from "./host.ts";
import {
  type Device,
  type Runtime,
  type RuntimeOptions,
  type Session,
  unavailable,
  type Usage,
  type Weights,
} from "./runtime.ts";

export interface GraphSource extends Usage {
  readonly label: string;
  readonly bytes: number;
  weights(options: TaskOptions): Promise<Weights>;
}

/** A device that `auto` passed over or left. */
export interface Fallback {
  readonly device: Device;
  readonly reason: string;
}

const BUSY_MILLISECONDS = 40;
/** workerd's clock stands still while code runs. */
const BUSY_CALLS = 64;

async function releaseAll(runtime: Runtime, sessions: Iterable<Session>): Promise<void> {
  for (const session of sessions) {
    const released = runtime.inTurn(() => session.release());
    // Work on a lost device may fail or never end.
    if (runtime.lost) released.catch(() => {});
    else await released;
  }
}

function tensorOf({ Tensor }: Runtime, input: Input): OrtTensor {
  if (input instanceof DeviceTensor) return input.tensor;
  const data = input.data as Float32Array;
  return "type" in input ? new Tensor(input.type as "float32", data, input.shape) : new Tensor(data, input.shape);
}

/** Only the native addon computes in the caller's memory, though it answers with a copy. */
function fetchesOf(
  runtime: Runtime,
  session: Session,
  outputBuffers: OutputBuffers | undefined,
): Record<string, OrtTensor | null> {
  const fetches: Record<string, OrtTensor | null> = {};
  const offered = runtime.device === "cpu" ? outputBuffers?.() : undefined;
  for (const { name, type } of session.outputMetadata as readonly ValueInfo[]) {
    fetches[name] = offered?.[name] && type === "float32" ? tensorOf(runtime, offered[name]) : null;
  }
  return fetches;
}

function failure(runtime: Runtime, { label }: GraphSource, feeds: readonly OrtTensor[], cause: unknown): PixloomError {
  const stale = runtime.device !== "webgpu" && feeds.some(({ location }) => location === "gpu-buffer");
  if (runtime.lost || stale) {
    const message = 'The GPU was lost. Load the pipeline again, or load it with device "auto", which falls back.';
    return new PixloomError("device-lost", message, { cause });
  }
  return new PixloomError("inference-failed", `${label} failed on "${runtime.device}": ${messageOf(cause)}`, { cause });
}

export class Engine {
  readonly fallbacks: Fallback[] = [];
  readonly #host: Host;
  readonly #options: RuntimeOptions;
  readonly #sources: GraphSource[] = [];
  readonly #moving = new Lock();
  /** These must go before their sessions do, even where a paused stream still holds them. */
  readonly #onGpu = new Set<OrtTensor>();
  #untried: readonly Device[];
  #runtime!: Runtime;
  #sessions = new Map<GraphSource, Session>();
  #busy = { since: 0, calls: 0 };

  constructor(host: Host, device: Device | "auto", options: Omit<RuntimeOptions, "automatic">) {
    this.#host = host;
    this.#options = { ...options, automatic: device === "auto" };
    this.#untried = device === "auto" ? host.devices : [device];
  }

  get device(): Device {
    return this.#idle ? "cpu" : this.#runtime.device;
  }

  /** Methods without graphs run in JavaScript, and spare `auto` the start of a runtime. */
  get #idle(): boolean {
    return this.#sources.length === 0 && this.#options.automatic;
  }

  /** Before `start`: whether `device` is among those to be tried. */
  mayRunOn(device: Device): boolean {
    return this.#untried.includes(device);
  }

  /** Declares a graph, which can run once `start` has ended. */
  add(source: GraphSource): Graph {
    this.#sources.push(source);
    const signature: Graph["signature"] = () => {
      const { inputMetadata: inputs = [], outputMetadata: outputs = [] } = this.#sessions.get(source) ?? {};
      return { label: source.label, inputs: inputs as readonly ValueInfo[], outputs: outputs as readonly ValueInfo[] };
    };
    return { run: (inputs, signal, outputBuffers) => this.#run(source, inputs, signal, outputBuffers), signature };
  }

  async start(task: TaskOptions): Promise<void> {
    if (this.#idle) return;
    for (const [index, device] of this.#untried.entries()) {
      try {
        const runtime = await this.#host.startRuntime(device, this.#options);
        this.#sessions = await this.#openAll(runtime, task);
        this.#runtime = runtime;
        this.#untried = this.#untried.slice(index + 1);
        return;
      } catch (error) {
        if (index === this.#untried.length - 1 || !hasCode(error, "device-unavailable", "model-too-large")) throw error;
        this.fallbacks.push({ device, reason: error.message });
      }
    }
  }

  /** After `device-lost`: moves to the next device, or throws the error again if there is none. */
  recover(error: PixloomError, signal: AbortSignal): Promise<void> {
    return this.#moving.run(async () => {
      if (!this.#runtime.lost) return;
      if (this.#untried.length === 0) throw error;
      const runtime = this.#runtime;
      const sessions = this.#sessions;
      await this.start({ signal });
      this.fallbacks.push({ device: runtime.device, reason: error.message });
      this.#onGpu.clear();
      await releaseAll(runtime, sessions.values());
    });
  }

  dispose(): Promise<void> {
    return this.#moving.run(async () => {
      const sessions = [...this.#sessions.values()];
      this.#sessions = new Map();
      const releaseTensors = (): Promise<void> => Promise.resolve(this.#onGpu.forEach((each) => this.#release(each)));
      // In turn, as a call in flight still reads some. On a lost device that fails, and they are gone anyway.
      if (this.device === "webgpu") await this.#runtime.inTurn(releaseTensors).catch(() => {});
      await releaseAll(this.#runtime, sessions);
    });
  }

  #release(tensor: OrtTensor): void {
    if (this.#onGpu.delete(tensor) && tensor.location === "gpu-buffer") tensor.dispose();
  }

  async #openAll(runtime: Runtime, task: TaskOptions): Promise<Map<GraphSource, Session>> {
    const { device, byteLimit } = runtime;
    const bytes = totalBytes(this.#sources);
    if (bytes > byteLimit) {
      const [needed, limit] = [bytes, byteLimit].map((count) => `${(count / 1e9).toFixed(1)} GB`);
      const message = `The model has ${needed} of weights, and "${device}" holds at most ${limit} here.`;
      throw new PixloomError("model-too-large", `${message} Use a smaller model, or the device "cpu" in Node or Deno.`);
    }
    const sessions = new Map<GraphSource, Session>();
    try {
      for (const source of this.#sources) {
        const weights = await source.weights(task);
        const session = await runtime.inTurn(() => runtime.open(weights, source)).catch((cause: unknown) => {
          if (device !== "cpu" && device !== "wasm") throw unavailable(device, messageOf(cause), cause);
          throw new PixloomError("invalid-model", `ONNX Runtime cannot load ${source.label}: ${messageOf(cause)}`, {
            cause,
          });
        });
        sessions.set(source, session);
        throwIfAborted(task.signal);
        task.onProgress?.({ stage: "load", done: sessions.size, total: this.#sources.length });
      }
      return sessions;
    } catch (error) {
      await releaseAll(runtime, sessions.values());
      throw error;
    }
  }

  /** WebAssembly runs in microtasks. Without this pause no timer, click or abort would get through. */
  async #breathe(): Promise<void> {
    if (++this.#busy.calls < BUSY_CALLS && performance.now() - this.#busy.since < BUSY_MILLISECONDS) return;
    await sleep(0);
    this.#busy = { since: performance.now(), calls: 0 };
  }

  #inTurn<T>(
    runtime: Runtime,
    source: GraphSource,
    feeds: () => OrtTensor[],
    job: () => Promise<T>,
    signal?: AbortSignal,
  ): Promise<T> {
    return runtime.inTurn(job).catch((cause: unknown) => {
      throwIfAborted(signal);
      throw failure(runtime, source, feeds(), cause);
    });
  }

  /** Made apart from `#run`. A closure there would hold the call's inputs, and so each cache all those before it. */
  #memory(runtime: Runtime, source: GraphSource, signal?: AbortSignal): DeviceMemory {
    return {
      download: (tensor) => this.#inTurn(runtime, source, () => [tensor], () => tensor.getData(true), signal),
      release: (tensor) => this.#release(tensor),
    };
  }

  async #run(
    source: GraphSource,
    inputs: Readonly<Record<string, Input>>,
    signal?: AbortSignal,
    outputBuffers?: OutputBuffers,
  ): Promise<Outputs> {
    if (this.device !== "cpu") await this.#breathe();
    const runtime = this.#runtime;
    const session = this.#sessions.get(source);
    const feeds: Record<string, OrtTensor> = {};
    return await this.#inTurn(runtime, source, () => Object.values(feeds), async () => {
      throwIfAborted(signal);
      for (const name in inputs) {
        const tensor = tensorOf(runtime, inputs[name]!);
        feeds[name] = runtime.readable?.(tensor) ?? tensor;
      }
      const tensors = await session!.run(feeds, fetchesOf(runtime, session!, outputBuffers));
      for (const name of source.resident) if (tensors[name]?.location === "gpu-buffer") this.#onGpu.add(tensors[name]);
      return new Outputs(source.label, tensors, this.#memory(runtime, source, signal));
    }, signal);
  }
}
