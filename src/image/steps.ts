/** Work on a large picture comes in short steps, so that a page or a server can do other things in between. */
import { sleep } from "../tasks.ts";

export type Steps<Result = void> = Generator<void, Result, void>;

/** About a millisecond's worth. */
export const PIXELS_IN_A_STEP = 2 ** 15;
const BUSY_MILLISECONDS = 5;
/** A hidden page's timers fire once a second. Nobody is waiting for it to answer, so it pauses no more. */
const THROTTLED_MILLISECONDS = typeof document === "undefined" ? Infinity : 900;

export function atOnce<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const next = steps.next();
    if (next.done) return next.value;
  }
}

export async function withPauses<Result>(steps: Steps<Result>, signal?: AbortSignal): Promise<Result> {
  for (let until = performance.now() + BUSY_MILLISECONDS;;) {
    const next = steps.next();
    if (next.done) return next.value;
    const stopped = performance.now();
    if (stopped < until) continue;
    await sleep(0, signal);
    const resumed = performance.now();
    until = resumed - stopped > THROTTLED_MILLISECONDS ? Infinity : resumed + BUSY_MILLISECONDS;
  }
}

/** Calls `work` for each stretch of RGBA bytes in turn. */
export function* inStretches({ length }: ArrayLike<number>, work: (start: number, end: number) => void): Steps {
  for (let start = 0; start < length; start += 4 * PIXELS_IN_A_STEP) {
    if (start > 0) yield;
    work(start, Math.min(length, start + 4 * PIXELS_IN_A_STEP));
  }
}
