/** The worker's side: loads pipelines, and runs the calls that the page sends. */
import * as z from "zod/mini";
import { invalidChain, messageOf, PixloomError } from "../errors.ts";
import { checkLoadOptions, type LoadOptions } from "../loading/load_options.ts";
import type { AnyGeneratorPipeline } from "../pipeline/generator_pipeline.ts";
import { abortError, throwIfAborted } from "../tasks.ts";
import { validate } from "../validation.ts";
import { checkEndpoint, type Endpoint, listen, send } from "./endpoint.ts";
import { HostedPipeline } from "./hosted_pipeline.ts";
import { isPlainObject, pack, unpack } from "./packing.ts";
import { AWAITED, type Call, type CallbackName, type FromWorker, type ToWorker } from "./protocol.ts";

export interface Loadable {
  load(options?: LoadOptions): Promise<object>;
}

export interface ExposeOptions {
  /** Options for every `load`, such as `fetch` or a cache of your own. Those of the page override them. */
  load?: LoadOptions | undefined;
  /** Where the page's messages arrive. Defaults to the Web Worker itself; in Node, give `parentPort`. */
  endpoint?: Endpoint | undefined;
}

interface Running {
  readonly controller: AbortController;
  resume?: () => void;
}

class ChainHost {
  readonly #endpoint: Endpoint;
  readonly #load: (settings: unknown, options: LoadOptions) => Promise<object>;
  readonly #running = new Map<number, Running>();
  readonly #pipelines = new Map<number, HostedPipeline>();

  constructor(endpoint: Endpoint, load: (settings: unknown, options: LoadOptions) => Promise<object>) {
    this.#endpoint = endpoint;
    this.#load = load;
  }

  receive(message: ToWorker): void {
    if (message.type === "hello") this.#send({ type: "ready" });
    if (message.type === "call") this.#answer(message.id, message.call, message.callbacks);
    if (message.type === "resume") this.#running.get(message.id)?.resume?.();
    if (message.type === "release") this.#release(message.id);
  }

  #send(message: FromWorker): void {
    send(this.#endpoint, message);
  }

  async #answer(id: number, call: Call, callbacks: readonly CallbackName[]): Promise<void> {
    const running: Running = { controller: new AbortController() };
    const { signal } = running.controller;
    this.#running.set(id, running);
    try {
      const task = Object.fromEntries(callbacks.map((name) => [name, this.#callback(id, name, running)]));
      const { inputs, options } = unpack(call) as Call;
      // What is no object stays as it is, for the pipeline to complain about.
      const whole = isPlainObject(options) ? { ...options, ...task, signal } : options;
      const value = await this.#run(id, { ...call, inputs, options: whole });
      throwIfAborted(signal);
      this.#send({ type: "result", id, value: pack(value) });
    } catch (error) {
      this.#release(id);
      this.#sendError(id, error);
    } finally {
      this.#running.delete(id);
    }
  }

  async #run(id: number, call: Call): Promise<unknown> {
    if (call.method === "load") {
      const loaded = await this.#load(call.inputs[0], call.options as LoadOptions) as AnyGeneratorPipeline;
      const hosted = new HostedPipeline(loaded, (status) => this.#send({ type: "status", id, status }));
      this.#pipelines.set(id, hosted);
      return hosted.describe();
    }
    const hosted = this.#pipelines.get(call.pipeline!);
    if (!hosted) throw new PixloomError("disposed", "The worker no longer holds this pipeline. Load a new one.");
    if (call.method === "dispose") this.#pipelines.delete(call.pipeline!);
    return await hosted.run(id, call.method, call);
  }

  #callback(id: number, name: CallbackName, running: Running): (value: unknown) => Promise<void> | undefined {
    const { signal } = running.controller;
    return (value) => {
      this.#send({ type: "callback", id, name, value: pack(value) });
      if (!AWAITED[name]) return;
      throwIfAborted(signal);
      return new Promise((resolve, reject) => {
        running.resume = () => signal.aborted ? reject(abortError(signal)) : resolve();
      });
    };
  }

  #release(id: number): void {
    const running = this.#running.get(id);
    running?.controller.abort();
    running?.resume?.();
    this.#pipelines.get(id)?.dispose().catch(console.error);
    this.#pipelines.delete(id);
    for (const hosted of this.#pipelines.values()) hosted.forget(id);
  }

  #sendError(id: number, error: unknown): void {
    try {
      this.#send({ type: "error", id, value: pack(error) });
    } catch {
      this.#send({ type: "error", id, value: new Error(messageOf(error)) });
    }
  }
}

const exposeOptions = z.strictObject({ load: z.optional(z.unknown()), endpoint: z.optional(z.unknown()) });

function checkChain(chain: Loadable): Loadable {
  if (typeof chain?.load === "function") return chain;
  throw invalidChain("exposeChain() takes a chain such as tokenizer().generator(), or a function that gives one.");
}

function ownScope(): Endpoint {
  if (typeof self === "object" && "WorkerGlobalScope" in self && "postMessage" in self) return self;
  const message = "Call exposeChain() in a Web Worker's script. In Node, give it { endpoint: parentPort }.";
  throw new PixloomError("invalid-option", message);
}

/** Call this once in the worker. A function makes a chain from the settings that the page gives `connectChain`. */
export function exposeChain<Settings>(
  chain: Loadable | ((settings: Settings) => Loadable | Promise<Loadable>),
  options: ExposeOptions = {},
): void {
  validate(exposeOptions, options, "exposeChain()");
  if (typeof chain !== "function") checkChain(chain);
  const defaults = checkLoadOptions(options.load);
  const { endpoint = ownScope() } = options;
  checkEndpoint(endpoint, "exposeChain()");
  const host = new ChainHost(endpoint, async (settings, given) => {
    const chosen = typeof chain === "function" ? checkChain(await chain(settings as Settings)) : chain;
    return await chosen.load({ ...defaults, ...given });
  });
  listen<ToWorker>(endpoint, { onMessage: (message) => host.receive(message) });
  // The page's own greeting is lost if it came while this script was still starting.
  host.receive({ type: "hello" });
}
