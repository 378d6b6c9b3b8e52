import { weightedSum } from "../math/tensor.ts";
import { firstState, type Sampler, shifted } from "./sampler.ts";

const LAST_TIME = 0.95;

/** The weights of the state, the estimate and fresh noise in one step of dx = ((1+s)·v − x)·ds + √(2(1−s))·dw. */
function stepWeights(time: number, next: number): number[] {
  const stride = next - time;
  const fresh = Math.sqrt(2 * (1 - time) * stride);
  if (fresh <= 1 - next) {
    // Euler–Maruyama, with the velocity v = (estimate − x)/(1−s).
    const pull = stride * (1 + time) / (1 - time);
    return [1 - pull - stride, pull, fresh];
  }
  // That would add more noise than the next time has. This solves the same equation exactly, for a fixed estimate.
  const kept = ((1 - next) / (1 - time)) ** 2;
  return [kept, next - kept * time, (1 - next) * Math.sqrt(1 - kept)];
}

/** The stochastic sampler of BitDance's released code: steps up to time 0.95, then the estimate. */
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
        const next = timeAt(step + 1);
        const estimate = await denoise(state, time, next);
        state = weightedSum(stepWeights(time, next), [state, estimate, noise()]);
      }
      return denoise(state, timeAt(steps - 1), 1);
    },
  };
}
