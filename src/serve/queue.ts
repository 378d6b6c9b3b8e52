import { Lock, throwIfAborted } from "../tasks.ts";
import { HttpError } from "./http_error.ts";

/** Runs jobs in turn, because large ones use every core and much memory, and turns jobs away when too many wait. */
export class Queue {
  readonly #lock = new Lock();
  readonly #capacity: number;
  readonly #jobs = new Set<object>();
  /** The small jobs that wait for the last turn. */
  #company: (() => Promise<void>)[] | undefined;

  constructor(waiting: number) {
    this.#capacity = waiting + 1;
  }

  get length(): number {
    return this.#jobs.size;
  }

  /** A job whose client leaves gives up its place at once. `small` jobs that wait in a row share a turn. */
  async run<T>(signal: AbortSignal, job: () => Promise<T>, small = false): Promise<T> {
    throwIfAborted(signal);
    if (this.#jobs.size >= this.#capacity) {
      throw new HttpError(429, "busy", "The server is busy. Try again in a moment.", { "retry-after": "1" });
    }
    const leave = (): void => void this.#jobs.delete(leave);
    this.#jobs.add(leave);
    signal.addEventListener("abort", leave);
    try {
      return await this.#inTurn(small, async () => {
        throwIfAborted(signal);
        return await job();
      });
    } finally {
      leave();
      signal.removeEventListener("abort", leave);
    }
  }

  #inTurn<T>(small: boolean, job: () => Promise<T>): Promise<T> {
    const company = small && this.#company || [];
    if (company.length === 0) {
      this.#lock.run(() => Promise.all(company.splice(0).map((start) => start())));
    }
    this.#company = small ? company : undefined;
    return new Promise((resolve, reject) => company.push(() => job().then(resolve, reject)));
  }
}
