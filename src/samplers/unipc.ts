/** UniPC (Zhao et al., arXiv 2302.04867), on estimates of the data, with the paper's B₂(h): diffusers' `bh2`. */
import { advance, exactMoments, midpointMoments, type Point } from "./log_snr.ts";
import { firstState, type GridOptions, type Sampler, timeGrid } from "./sampler.ts";

export interface UniPcOptions extends GridOptions {
  /** How many of the latest estimates predict a step. The corrector adds one, at no extra model call. Defaults to 2. */
  order?: 1 | 2 | 3 | undefined;
}

/**
 * The paper's linear system asks for weights that are exact on polynomials, and B(h) cancels out of those. It remains
 * only with two estimates, where the paper fixes the weight at ½: with B₂, that is the midpoint rule.
 */
function stepThrough(state: Point, time: number, estimates: readonly Point[]): Point {
  return advance(state, time, estimates, estimates.length > 2 ? exactMoments : midpointMoments);
}

/** Predicts each step, calls the model there, and takes the step again with what the model said. */
export function unipc({ order = 2, grid }: UniPcOptions = {}): Sampler {
  return {
    name: "unipc",
    async sample(problem) {
      const times = timeGrid(problem, grid);
      let state: Point = { time: times[0]!, values: firstState(problem, times[0]!) };
      let estimates: Point[] = [];
      for (const [step, time] of times.entries()) {
        const predicted = step === 0 ? state : stepThrough(state, time, estimates);
        const values = await problem.denoise(predicted.values, time, times[step + 1] ?? 1);
        estimates = [{ time, values }, ...estimates];
        const stepsLeft = times.length - step;
        // The last step is infinitely long in log-SNR. Only order 1 stays finite, and it lands on the estimate.
        if (stepsLeft === 1) break;
        if (step > 0) state = stepThrough(state, time, estimates);
        // Steps grow long near the data, so the order falls towards the end.
        estimates = estimates.slice(0, Math.min(order, stepsLeft));
      }
      return estimates[0]!.values;
    },
  };
}
