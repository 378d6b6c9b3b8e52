import { sleep } from "../../src/tasks.ts";

export type Timer = (round: number) => Promise<number>;

/** The median, and the 10th and 90th percentiles. */
export type Spread = Record<"median" | "low" | "high", number>;

export const timer = (work: (round: number) => unknown): Timer => async (round) => {
  const start = performance.now();
  await work(round);
  return performance.now() - start;
};

export function spreadOf(values: number[]): Spread {
  const sorted = values.toSorted((a, b) => a - b);
  const at = (share: number) => +sorted[Math.round(share * (values.length - 1))]!.toFixed(2);
  return { median: at(0.5), low: at(0.1), high: at(0.9) };
}

/**
 * Contenders take turns of `burst` runs, so that a busy moment of the machine falls on all of them. Unless they are
 * warm already, one more turn comes first, and is not counted.
 */
export async function inTurns<Name extends string>(
  timers: Record<Name, Timer>,
  turns: number,
  { burst = 1, areWarm = false } = {},
): Promise<Record<Name, Spread>> {
  const contenders = Object.entries<Timer>(timers).map(([name, time]) => ({ name, time, times: [] as number[] }));
  for (let turn = areWarm ? 0 : -1; turn < turns; turn++) {
    for (const { time, times } of contenders) {
      // The last one's threads spin for a while after its work.
      await sleep(50);
      for (let run = 0; run < burst; run++) {
        const milliseconds = await time((turn + 1) * burst + run);
        if (turn >= 0) times.push(milliseconds);
      }
    }
  }
  return Object.fromEntries(contenders.map(({ name, times }) => [name, spreadOf(times)])) as Record<Name, Spread>;
}
