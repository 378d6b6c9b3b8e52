import { hasCode, PixloomError } from "../errors.ts";
import { givingWayOf, setGivingWay } from "../giving_way.ts";
import type { Engine } from "../runtime/engine.ts";
import { abortError, once, throwIfAborted } from "../tasks.ts";

/** Rejects as soon as the signal fires. The work goes on until it next looks at the signal. */
export function untilAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(abortError(signal!));
    if (signal?.aborted) abort();
    signal?.addEventListener("abort", abort);
    work.then(resolve, reject).finally(() => signal?.removeEventListener("abort", abort));
  });
}

/** After an abort, nobody waits for the step in progress. The items are closed when it has ended. */
async function* itemsUntilAborted<T>(items: AsyncIterable<T>, signal: AbortSignal): AsyncGenerator<T> {
  const iterator = items[Symbol.asyncIterator]();
  let isWorking = false;
  const step = (): Promise<IteratorResult<T>> => {
    // Work that was aborted between two items may have nothing left to do, and then ends well.
    if (signal.aborted) return iterator.next();
    isWorking = true;
    return untilAborted(iterator.next().finally(() => isWorking = false), signal);
  };
  try {
    for (let next; !(next = await step()).done;) yield next.value;
  } finally {
    const closed = iterator.return?.();
    if (isWorking) closed?.catch(() => {});
    else await closed;
  }
}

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
    setGivingWay(call.signal, givingWayOf(signal));
    const abort = (): void => call.abort(signal?.reason);
    signal?.addEventListener("abort", abort);
    this.#calls.add(call);
    try {
      for (let given = 0;;) {
        try {
          let position = 0;
          for await (const item of itemsUntilAborted(work(call.signal), call.signal)) {
            throwIfAborted(call.signal);
            if (++position <= given) continue;
            given = position;
            yield item;
          }
          return;
        } catch (error) {
          if (!hasCode(error, "device-lost")) throw error;
          await untilAborted(this.#engine.recover(error, call.signal), call.signal);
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
