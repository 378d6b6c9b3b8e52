/** The page's side of the line: sends calls, and settles them. */
import { messageOf, PixloomError } from "../errors.ts";
import { abortError, throwIfAborted } from "../tasks.ts";
import { type Endpoint, listen, send } from "./endpoint.ts";
import { pack, unpack } from "./packing.ts";
import { AWAITED, type Call, type CallbackName, type FromWorker, type Status, type ToWorker } from "./protocol.ts";

export type Callbacks = Partial<Record<CallbackName, (value: unknown) => unknown>>;

export interface Task {
  readonly signals: readonly (AbortSignal | undefined)[];
  readonly callbacks: Callbacks;
}

export interface Answer<T> {
  /** Names what the call left in the worker. */
  readonly id: number;
  readonly value: T;
}

interface Pending {
  readonly callbacks: Callbacks;
  start(): void;
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

const links = new WeakMap<Endpoint, Link>();

export class Link {
  /** For each pipeline, what hears that its device has changed. */
  readonly onStatus: Map<number, (status: Status) => void> = new Map();
  readonly #endpoint: Endpoint;
  readonly #pending = new Map<number, Pending>();
  #state: "starting" | "ready" | PixloomError = "starting";
  #lastId = 0;

  /** There is one for each endpoint, so that the ids of calls cannot clash. */
  static to(endpoint: Endpoint): Link {
    if (!links.has(endpoint)) links.set(endpoint, new Link(endpoint));
    return links.get(endpoint)!;
  }

  private constructor(endpoint: Endpoint) {
    this.#endpoint = endpoint;
    listen<FromWorker>(endpoint, {
      onMessage: (message) => this.#receive(message),
      onFailure: (reason) => this.#fail(reason),
    });
    this.#send({ type: "hello" });
  }

  /** An abort rejects at once, however busy the worker is. */
  async call<T>(call: Call, { signals, callbacks }: Task): Promise<Answer<T>> {
    signals.forEach(throwIfAborted);
    if (this.#state instanceof PixloomError) throw this.#state;
    const id = ++this.#lastId;
    const abort = ({ target }: Event): void => this.#pending.get(id)?.reject(abortError(target as AbortSignal));
    for (const signal of signals) signal?.addEventListener("abort", abort);
    try {
      const value = await new Promise((resolve, reject) => {
        const start = (): void => this.#start(id, call);
        this.#pending.set(id, { callbacks, start, resolve, reject });
        if (this.#state === "ready") start();
      });
      return { id, value: unpack(value) as T };
    } catch (error) {
      this.release(id);
      throw error;
    } finally {
      this.#pending.delete(id);
      for (const signal of signals) signal?.removeEventListener("abort", abort);
    }
  }

  release(id: number): void {
    this.#send({ type: "release", id });
  }

  #send(message: ToWorker): void {
    send(this.#endpoint, message);
  }

  #start(id: number, call: Call): void {
    const { callbacks, reject } = this.#pending.get(id)!;
    try {
      this.#send({ type: "call", id, call: pack(call) as Call, callbacks: Object.keys(callbacks) as CallbackName[] });
    } catch (cause) {
      const message = `${call.method}(): only data can be sent to a worker. ${messageOf(cause)}`;
      reject(new PixloomError("invalid-option", message, { cause }));
    }
  }

  #receive(message: FromWorker): void {
    if (message.type === "ready") {
      if (this.#state === "starting") this.#pending.forEach(({ start }) => start());
      this.#state = "ready";
    }
    if (message.type === "status") this.onStatus.get(message.id)?.(message.status);
    if (message.type === "callback") this.#callBack(message.id, message.name, message.value);
    if (message.type === "result") this.#pending.get(message.id)?.resolve(message.value);
    if (message.type === "error") this.#pending.get(message.id)?.reject(unpack(message.value));
  }

  /** A callback that throws fails its call, as it would without a worker. */
  async #callBack(id: number, name: CallbackName, value: unknown): Promise<void> {
    const pending = this.#pending.get(id);
    try {
      const returned = pending?.callbacks[name]?.(unpack(value));
      if (!AWAITED[name]) return;
      await returned;
      this.#send({ type: "resume", id });
    } catch (error) {
      pending?.reject(error);
    }
  }

  #fail(reason: string): void {
    if (this.#state instanceof PixloomError) return;
    this.#state = new PixloomError(
      "worker-failed",
      `The worker failed: ${reason.replace(/\.$/, "")}. Start a new one.`,
    );
    for (const { reject } of this.#pending.values()) reject(this.#state);
    // A browser's worker outlives an uncaught error. If it answers, later calls go ahead.
    this.#send({ type: "hello" });
  }
}
