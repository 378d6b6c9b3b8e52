import { weightedSum } from "../math/tensor.ts";
import { type Sampler, type SamplingProblem, timeGrid } from "./sampler.ts";

/** Latent consistency models are distilled on every twentieth timestep. */
const DISTILLED_LEVELS = 50;

function onDistilledLevels(problem: SamplingProblem): SamplingProblem {
  const { timeAt, steps, skippedSteps = 0 } = problem;
  if (!timeAt || skippedSteps + steps > DISTILLED_LEVELS) return problem;
  const start = skippedSteps / (skippedSteps + steps);
  const rounded = (share: number): number =>
    Math.floor(DISTILLED_LEVELS * (start + share * (1 - start)) + 1e-9) / DISTILLED_LEVELS;
  return { ...problem, timeAt: (share) => timeAt((rounded(share) - start) / (1 - start)) };
}

/** Consistency sampling (Luo et al., arXiv 2310.04378): each step adds fresh noise to the last estimate. */
export function lcm(): Sampler {
  return {
    name: "lcm",
    async sample(problem) {
      const [first, ...later] = timeGrid(onDistilledLevels(problem));
      // Such a model is trained to start from noise of variance 1, with nothing set aside for the data.
      const weight = problem.skippedSteps === undefined ? Math.hypot(first!, 1 - first!) : 1 - first!;
      let estimate = await problem.denoise(weightedSum([weight], [problem.noise()]), first!, later[0] ?? 1);
      for (const [step, time] of later.entries()) {
        const state = weightedSum([time, 1 - time], [estimate, problem.noise()]);
        estimate = await problem.denoise(state, time, later[step + 1] ?? 1);
      }
      return estimate;
    },
  };
}
