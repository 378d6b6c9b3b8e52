/** Progress, cancellation and turn-taking for long calls. */
import { hasCode, PixloomError } from "./errors.ts";

export interface Progress {
  /** `download` counts bytes, `load` graphs, `generate` drafts, `compare` pictures, the others parts of a picture. */
  readonly stage: "download" | "load" | "generate" | "encode" | "quantize" | "decode" | "compare";
  readonly done: number;
  readonly total: number;
}

/** What every long call takes. */
export interface TaskOptions {
  /** Stops the call, which then rejects with the code `aborted`. */
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
}

export function abortError({ reason }: AbortSignal): PixloomError {
  if (hasCode(reason, "disposed")) return reason;
  return new PixloomError("aborted", "The call was aborted through its signal.", { cause: reason });
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortError(signal);
}

export async function sleep(milliseconds: number, signal?: AbortSignal): Promise<void> {
  throwIfAborted(signal);
  await new Promise<void>((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", wake);
      resolve();
    };
    const timer = setTimeout(wake, milliseconds);
    signal?.addEventListener("abort", wake);
  });
  throwIfAborted(signal);
}

/** Runs jobs one at a time, in order. A job that fails does not affect the next. */
export class Lock {
  #last: Promise<unknown> = Promise.resolve();

  run<T>(job: () => Promise<T>): Promise<T> {
    const result = this.#last.then(job);
    this.#last = result.catch(() => {});
    return result;
  }
}

/** Shares one start-up between callers, and forgets it if it fails, so that a later call tries again. */
export function once<Arguments extends unknown[], T>(
  start: (...input: Arguments) => Promise<T>,
): (...input: Arguments) => Promise<T> {
  let started: Promise<T> | undefined;
  return (...input) =>
    started ??= start(...input).catch((error: unknown) => {
      started = undefined;
      throw error;
    });
}

/** Gives what `work` reports, and holds it until the next item is wanted. Leaving the loop makes its report throw. */
export async function* reporting<T>(work: (report: (item: T) => Promise<void>) => Promise<void>): AsyncGenerator<T> {
  const { readable, writable } = new TransformStream<T, T>();
  const reader = readable.getReader();
  const writer = writable.getWriter();
  const ended = work((item) => writer.write(item)).then(() => writer.close(), (error: unknown) => writer.abort(error));
  try {
    for (let next; !(next = await reader.read()).done;) yield next.value;
  } finally {
    await Promise.allSettled([reader.cancel(), ended]);
  }
}
