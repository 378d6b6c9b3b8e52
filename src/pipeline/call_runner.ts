import { hasCode, PixloomError } from "../errors.ts";
import type { Engine } from "../runtime/engine.ts";
import { once, throwIfAborted } from "../tasks.ts";

/** Runs a pipeline's calls: stops them when it is disposed, and repeats them if the device is lost. */
export class CallRunner {
  readonly #engine: Engine;
  readonly #calls = new Set<AbortController>();
  #disposed: PixloomError | undefined;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  readonly dispose: () => Promise<void> = once(() => {
    this.#disposed = new PixloomError("disposed", "The pipeline has been disposed. Load a new one.");
    for (const call of this.#calls) call.abort(this.#disposed);
    return this.#engine.dispose();
  });

  /** `work` must give the same items each time, because a repeat skips those that have been given. */
  async *stream<T>(
    signal: AbortSignal | undefined,
    work: (signal: AbortSignal) => AsyncIterable<T>,
  ): AsyncGenerator<T> {
    if (this.#disposed) throw this.#disposed;
    throwIfAborted(signal);
    // Not `AbortSignal.any`, which leaks on a long-lived signal in Node 20.
    const call = new AbortController();
    const abort = (): void => call.abort(signal?.reason);
    signal?.addEventListener("abort", abort);
    this.#calls.add(call);
    try {
      for (let given = 0;;) {
        try {
          let position = 0;
          for await (const item of work(call.signal)) {
            throwIfAborted(call.signal);
            if (++position <= given) continue;
            given = position;
            yield item;
          }
          return;
        } catch (error) {
          if (!hasCode(error, "device-lost")) throw error;
          await this.#engine.recover(error, call.signal);
        }
      }
    } finally {
      this.#calls.delete(call);
      signal?.removeEventListener("abort", abort);
    }
  }

  async run<T>(signal: AbortSignal | undefined, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    let result: T | undefined;
    const asStream = async function* (signal: AbortSignal): AsyncGenerator<T> {
      yield await work(signal);
    };
    for await (result of this.stream(signal, asStream));
    return result as T;
  }
}
