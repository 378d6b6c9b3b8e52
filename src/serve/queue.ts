import { Lock, throwIfAborted } from "../tasks.ts";
import { HttpError } from "./http_error.ts";

/** Runs one job at a time, because the graphs use every core already, and turns jobs away when too many wait. */
export class Queue {
  readonly #lock = new Lock();
  readonly #capacity: number;
  readonly #jobs = new Set<object>();

  constructor(waiting: number) {
    this.#capacity = waiting + 1;
  }

  get length(): number {
    return this.#jobs.size;
  }

  /** A job whose client leaves gives up its place at once. */
  async run<T>(signal: AbortSignal, job: () => Promise<T>): Promise<T> {
    throwIfAborted(signal);
    if (this.#jobs.size >= this.#capacity) {
      throw new HttpError(429, "busy", "The server is busy. Try again in a moment.", { "retry-after": "1" });
    }
    const leave = (): void => void this.#jobs.delete(leave);
    this.#jobs.add(leave);
    signal.addEventListener("abort", leave);
    try {
      return await this.#lock.run(() => {
        throwIfAborted(signal);
        return job();
      });
    } finally {
      leave();
      signal.removeEventListener("abort", leave);
    }
  }
}
