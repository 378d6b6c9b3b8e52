import { weightedSum } from "../math/tensor.ts";
import { firstState, type GridOptions, type Sampler, timeGrid } from "./sampler.ts";

/** Euler steps on the flow (BitDance, Eq. 4). The last step lands on the model's estimate. */
export function euler({ grid }: GridOptions = {}): Sampler {
  return {
    name: "euler",
    async sample(problem) {
      const times = timeGrid(problem, grid);
      let state = firstState(problem, times[0]!);
      for (const [step, time] of times.entries()) {
        const next = times[step + 1] ?? 1;
        const share = (next - time) / (1 - time);
        state = weightedSum([1 - share, share], [state, await problem.denoise(state, time, next)]);
      }
      return state;
    },
  };
}
