import { weightedSum } from "../math/tensor.ts";
import { firstState, type Sampler, shifted } from "./sampler.ts";

const LAST_TIME = 0.95;

/** The stochastic sampler of BitDance's released code: Euler–Maruyama steps up to time 0.95, then the estimate. */
export function sde(): Sampler {
  return {
    name: "sde",
    async sample(problem) {
      const { denoise, noise, steps, lastTime, shift, timeAt: scheduled = (share) => share } = problem;
      const timeAt = (step: number): number =>
        scheduled(Math.min(LAST_TIME, lastTime) * shifted(step / Math.max(1, steps - 1), shift));
      let state = firstState(problem, timeAt(0));
      for (let step = 0; step < steps - 1; step++) {
        const time = timeAt(step);
        const stride = timeAt(step + 1) - timeAt(step);
        // The drift is (1+s)·v − x, with the velocity v = (estimate − x)/(1−s).
        const pull = stride * (1 + time) / (1 - time);
        const estimate = await denoise(state, time, time + stride);
        state = weightedSum([1 - pull - stride, pull, Math.sqrt(2 * (1 - time) * stride)], [state, estimate, noise()]);
      }
      return denoise(state, timeAt(steps - 1), 1);
    },
  };
}
