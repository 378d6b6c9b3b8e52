/** Opens a pipeline's graphs on the best device that works, and moves them on if that device is lost or cannot run one. */
import type { Tensor as OrtTensor } from "onnxruntime-common";
import { hasCode, messageOf, PixloomError } from "../errors.ts";
import { Lock, sleep, type TaskOptions, throwIfAborted } from "../tasks.ts";
import { inRealm } from "../typed_arrays.ts";
import { checkFit, type Demands } from "./fit.ts";
import { type DeviceMemory, DeviceTensor, type Graph, type Input, Outputs, type ValueInfo } from "./graph.ts";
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

export interface GraphSource extends Usage, Demands {
  /** Is neither fetched nor opened before it is first needed. */
  readonly lazy?: boolean;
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

const isGpu = (device: Device): boolean => device !== "cpu" && device !== "wasm";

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
  const data = inRealm(input.data as Float32Array);
  return "type" in input ? new Tensor(input.type as "float32", data, input.shape) : new Tensor(data, input.shape);
}

/** A stale call reads tensors of a GPU that has been left. */
function failure(runtime: Runtime, { label }: GraphSource, isStale: boolean, cause: unknown): PixloomError {
  if (runtime.lost || isStale) {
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
  /** The sessions that have answered a call. */
  readonly #proven = new WeakSet<Session>();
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
    return {
      run: (inputs, signal) => this.#run(source, inputs, signal),
      signature,
      ...source.lazy && { open: (task) => this.#openLate(source, task) },
    };
  }

  async start(task: TaskOptions): Promise<void> {
    if (this.#idle) return;
    const misfits: string[] = [];
    for (const [index, device] of this.#untried.entries()) {
      let runtime: Runtime | undefined;
      try {
        runtime = await this.#host.startRuntime(device, this.#options);
        this.#sessions = await this.#openAll(runtime, task);
        this.#runtime = runtime;
        this.#untried = this.#untried.slice(index + 1);
        return;
      } catch (error) {
        if (!hasCode(error, "device-unavailable", "model-too-large")) throw error;
        if (index === this.#untried.length - 1) {
          // Why a better device that is there would not do may matter more than why the last one did not.
          throw misfits.length > 0 ? new PixloomError(error.code, `${misfits.join(" ")} ${error.message}`) : error;
        }
        if (runtime) misfits.push(error.message);
        this.fallbacks.push({ device, reason: error.message });
      }
    }
  }

  /** After `device-lost`: moves to the next device, or throws the error again if there is none. */
  recover(error: PixloomError, signal: AbortSignal): Promise<void> {
    return this.#moving.run(async () => {
      if (!this.#runtime.lost) return;
      if (this.#untried.length === 0) throw error;
      await this.#moveOn(error, { signal });
    });
  }

  dispose(): Promise<void> {
    return this.#moving.run(async () => {
      const sessions = this.#sessions;
      this.#sessions = new Map();
      this.#untried = [];
      if (!this.#idle) await this.#free(this.#runtime, sessions);
    });
  }

  async #free(runtime: Runtime, sessions: ReadonlyMap<GraphSource, Session>): Promise<void> {
    const releaseTensors = (): Promise<void> => Promise.resolve(this.#onGpu.forEach((each) => this.#release(each)));
    // In turn, as a call in flight still reads some. On a lost device that fails, and they are gone anyway.
    if (runtime.device === "webgpu") await runtime.inTurn(releaseTensors).catch(() => this.#onGpu.clear());
    await releaseAll(runtime, sessions.values());
  }

  /** If no other device will do, all stays as it was. */
  async #moveOn({ code, message, cause }: PixloomError, task: TaskOptions): Promise<void> {
    const runtime = this.#runtime;
    const sessions = this.#sessions;
    const before = this.fallbacks.length;
    this.fallbacks.push({ device: runtime.device, reason: message });
    try {
      await this.start(task);
    } catch (error) {
      this.fallbacks.length = before;
      if (!hasCode(error, "device-unavailable", "model-too-large")) throw error;
      throw new PixloomError(code, `${message} No other device will do. ${error.message}`, { cause });
    }
    await this.#free(runtime, sessions);
  }

  #mayLeave({ device }: Runtime): boolean {
    return isGpu(device) && this.#untried.length > 0;
  }

  /** A GPU may open a graph and then lack a library or a shader for it. Says whether there is another device to ask. */
  #leaveUnfit(runtime: Runtime, session: Session, error: PixloomError, task: TaskOptions): Promise<boolean> {
    return this.#moving.run(async () => {
      if (runtime === this.#runtime && this.#mayLeave(runtime) && !this.#proven.has(session)) {
        await this.#moveOn(error, task);
      }
      return runtime !== this.#runtime;
    });
  }

  #release(tensor: OrtTensor): void {
    if (this.#onGpu.delete(tensor) && tensor.location === "gpu-buffer") tensor.dispose();
  }

  async #open(runtime: Runtime, source: GraphSource, task: TaskOptions): Promise<Session> {
    const { device } = runtime;
    const weights = await source.weights(task);
    return await runtime.inTurn(() => runtime.open(weights, source)).catch((cause: unknown) => {
      if (isGpu(device)) throw unavailable(device, messageOf(cause), cause);
      const message = `ONNX Runtime cannot load ${source.label}: ${messageOf(cause)}`;
      throw new PixloomError("invalid-model", message, { cause });
    });
  }

  #openLate(source: GraphSource, task: TaskOptions): Promise<void> {
    return this.#moving.run(async () => {
      throwIfAborted(task.signal);
      while (!this.#sessions.has(source)) {
        try {
          await checkFit(this.#runtime, [...this.#sessions.keys(), source], task);
          this.#sessions.set(source, await this.#open(this.#runtime, source, task));
        } catch (error) {
          if (!hasCode(error, "device-unavailable") || !this.#mayLeave(this.#runtime)) throw error;
          await this.#moveOn(error, task);
        }
      }
    });
  }

  async #openAll(runtime: Runtime, task: TaskOptions): Promise<Map<GraphSource, Session>> {
    const sources = this.#sources.filter(({ lazy }) => !lazy);
    await checkFit(runtime, sources, task);
    const sessions = new Map<GraphSource, Session>();
    try {
      for (const source of sources) {
        sessions.set(source, await this.#open(runtime, source, task));
        throwIfAborted(task.signal);
        task.onProgress?.({ stage: "load", done: sessions.size, total: sources.length });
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
      const isStale = this.device !== "webgpu" && feeds().some(({ location }) => location !== "cpu");
      throw failure(runtime, source, isStale, cause);
    });
  }

  /** Made apart from `#call`. A closure there would hold the call's inputs, and so each cache all those before it. */
  #memory(runtime: Runtime, source: GraphSource, signal?: AbortSignal): DeviceMemory {
    return {
      download: (tensor) =>
        this.#inTurn(runtime, source, () => [tensor], () => runtime.download?.(tensor) ?? tensor.getData(true), signal),
      release: (tensor) => this.#release(tensor),
    };
  }

  async #run(
    source: GraphSource,
    inputs: Readonly<Record<string, Input>>,
    signal?: AbortSignal,
  ): Promise<Outputs> {
    if (this.device !== "cpu") await this.#breathe();
    const runtime = this.#runtime;
    const session = this.#sessions.get(source)!;
    try {
      return await this.#call(runtime, session, source, inputs, signal);
    } catch (error) {
      if (!hasCode(error, "inference-failed") || !await this.#leaveUnfit(runtime, session, error, { signal })) {
        throw error;
      }
      if (source.lazy) await this.#openLate(source, { signal });
      return await this.#run(source, inputs, signal);
    }
  }

  #call(
    runtime: Runtime,
    session: Session,
    source: GraphSource,
    inputs: Readonly<Record<string, Input>>,
    signal?: AbortSignal,
  ): Promise<Outputs> {
    const feeds: Record<string, OrtTensor> = {};
    return this.#inTurn(runtime, source, () => Object.values(feeds), async () => {
      throwIfAborted(signal);
      for (const name in inputs) {
        const tensor = tensorOf(runtime, inputs[name]!);
        feeds[name] = runtime.readable?.(tensor) ?? tensor;
      }
      const tensors = await session.run(feeds);
      this.#proven.add(session);
      for (const name of source.resident) if (tensors[name]?.location === "gpu-buffer") this.#onGpu.add(tensors[name]);
      return new Outputs(source.label, tensors, this.#memory(runtime, source, signal));
    }, signal);
  }
}
