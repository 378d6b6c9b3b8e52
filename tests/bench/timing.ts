import { sleep } from "../../src/tasks.ts";

export type Timer = (round: number) => Promise<number>;

export const timer = (work: (round: number) => unknown): Timer => async (round) => {
  const start = performance.now();
  await work(round);
  return performance.now() - start;
};

/** The median, and the 10th and 90th percentiles. */
export function spreadOf(values: number[]) {
  const sorted = values.toSorted((a, b) => a - b);
  const [low, median, high] = [0.1, 0.5, 0.9].map((share) =>
    +sorted[Math.round(share * (values.length - 1))].toFixed(2)
  );
  return { median, low, high };
}

/** Contenders take turns of `burst` runs, so that a busy moment of the machine falls on all of them. */
export async function inTurns(timers: Record<string, Timer>, turns: number, burst = 1) {
  const times = Object.fromEntries(Object.keys(timers).map((name) => [name, []]));
  for (let turn = -1; turn < turns; turn++) {
    for (const [name, time] of Object.entries(timers)) {
      // The last one's threads spin for a while after its work.
      await sleep(50);
      for (let run = 0; run < burst; run++) {
        const milliseconds = await time((turn + 1) * burst + run);
        if (turn >= 0) times[name].push(milliseconds);
      }
    }
  }
  return Object.fromEntries(Object.entries(times).map(([name, values]) => [name, spreadOf(values)]));
}
