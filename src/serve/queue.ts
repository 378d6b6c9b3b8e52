import { sleep, throwIfAborted } from "../tasks.ts";
import { HttpError } from "./http_error.ts";

interface Turn {
  /** The ends of the jobs of the turn before. */
  readonly after: readonly Promise<unknown>[];
  readonly ends: Promise<unknown>[];
  /** For further small jobs. */
  room: number;
}

/**
 * `small` jobs that wait in a row share a turn. A `long` one spends its time on pixels, in short steps or in a thread,
 * so it waits only for others of its kind and holds up no other.
 */
export type Weight = "small" | "usual" | "long";

const MAX_IN_A_TURN = 32;
const DOOR_MILLISECONDS = 5;

class Line {
  #last: Turn = { after: [], ends: [], room: 0 };

  get ended(): Promise<unknown> {
    return Promise.all(this.#last.ends);
  }

  /** A job waits on the promises of those before it, which is the one way of waiting that Workers allow. */
  join<T>(shares: boolean, job: () => Promise<T>): Promise<T> {
    if (!shares || this.#last.room === 0) {
      this.#last = { after: this.#last.ends, ends: [], room: shares ? MAX_IN_A_TURN : 1 };
    }
    const turn = this.#last;
    turn.room--;
    const result = Promise.all(turn.after).then(() => {
      turn.room = 0;
      return job();
    });
    turn.ends.push(result.then(() => {}, () => {}));
    return result;
  }
}

/** Runs jobs in turn, because large ones use every core and much memory, and turns jobs away when too many wait. */
export class Queue {
  readonly #capacity: number;
  readonly #jobs = new Set<object>();
  readonly #usual = new Line();
  readonly #long = new Line();

  constructor(waiting: number) {
    this.#capacity = waiting + 1;
  }

  get length(): number {
    return this.#jobs.size;
  }

  /** Resolves when the jobs that have come so far have ended. */
  async idle(): Promise<void> {
    await Promise.all([this.#usual.ended, this.#long.ended]);
  }

  /** For a long job: resolves when the others that have come so far have ended. */
  readonly giveWay: () => Promise<void> = async (): Promise<void> => {
    // Those that are still at the door get in first.
    await sleep(DOOR_MILLISECONDS);
    await this.#usual.ended;
  };

  /** A job whose client leaves gives up its place at once. */
  async run<T>(signal: AbortSignal, job: () => Promise<T>, weight: Weight = "usual"): Promise<T> {
    throwIfAborted(signal);
    if (this.#jobs.size >= this.#capacity) {
      throw new HttpError(429, "busy", "The server is busy. Try again in a moment.", { "retry-after": "1" });
    }
    const leave = (): void => void this.#jobs.delete(leave);
    this.#jobs.add(leave);
    signal.addEventListener("abort", leave);
    try {
      return await (weight === "long" ? this.#long : this.#usual).join(weight === "small", async () => {
        throwIfAborted(signal);
        return await job();
      });
    } finally {
      leave();
      signal.removeEventListener("abort", leave);
    }
  }
}
