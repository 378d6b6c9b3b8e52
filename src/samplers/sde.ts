import { weightedSum } from "../math/tensor.ts";
import type { Sampler } from "./sampler.ts";

const LAST_TIME = 0.95;

/** The stochastic sampler of BitDance's released code: Euler–Maruyama steps up to time 0.95, then the estimate. */
export function sde(): Sampler {
  return {
    name: "sde",
    async sample({ denoise, noise, steps, lastTime }) {
      const stride = Math.min(LAST_TIME, lastTime) / Math.max(1, steps - 1);
      let state = noise();
      for (let step = 0; step < steps - 1; step++) {
        const time = step * stride;
        // The drift is (1+s)·v − x, with the velocity v = (estimate − x)/(1−s).
        const pull = stride * (1 + time) / (1 - time);
        const estimate = await denoise(state, time);
        state = weightedSum([1 - pull - stride, pull, Math.sqrt(2 * (1 - time) * stride)], [state, estimate, noise()]);
      }
      return denoise(state, (steps - 1) * stride);
    },
  };
}
