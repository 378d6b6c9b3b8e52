/** DPM-Solver++ (Lu et al., arXiv 2211.01095), in its multistep form. */
import { advance, exactMoments, midpointMoments, type Point } from "./log_snr.ts";
import { firstState, type GridOptions, type Sampler, timeGrid } from "./sampler.ts";

export interface DpmSolverOptions extends GridOptions {
  /** How many of the latest estimates a step uses. At 1 it is DDIM, which is `euler`. Defaults to 2. */
  order?: 1 | 2 | 3 | undefined;
  /**
   * Clamps each estimate to between −1 and 1, which tames strong guidance. It suits data in that range, such as bits,
   * and harms wider latents, such as Stable Diffusion's. Defaults to false.
   */
  threshold?: boolean | undefined;
}

/** In a shorter run, the step before the last is too long for a parabola. The limit is the same in diffusers. */
const MIN_STEPS_FOR_LATE_PARABOLA = 15;

/**
 * The paper stops at order 2. At order 3 diffusers gives the curvature half of its exact weight, and so do we, for the
 * same pictures. The error then still falls with the square of the step.
 */
function parabolaMoments(span: number): number[] {
  const [constant, linear, quadratic] = exactMoments(span);
  return [constant, linear, quadratic / 2];
}

function clamped(values: Float64Array): Float64Array {
  return values.map((value) => Math.max(-1, Math.min(1, value)));
}

/** Linear unless it thresholds. */
export function dpmSolver({ order = 2, threshold = false, grid }: DpmSolverOptions = {}): Sampler {
  return {
    name: "dpm-solver",
    async sample(problem) {
      const times = timeGrid(problem, grid);
      let state: Point = { time: times[0]!, values: firstState(problem, times[0]!) };
      let estimates: Point[] = [];
      for (const [step, time] of times.entries()) {
        const next = times[step + 1];
        const estimate = await problem.denoise(state.values, time, next ?? 1);
        estimates = [{ time, values: threshold ? clamped(estimate) : estimate }, ...estimates].slice(0, order);
        // The last step is infinitely long in log-SNR. Only order 1 stays finite, and it lands on the estimate.
        if (next === undefined) break;
        const tooLong = step === times.length - 2 && times.length < MIN_STEPS_FOR_LATE_PARABOLA;
        const used = tooLong ? estimates.slice(0, 2) : estimates;
        state = advance(state, next, used, used.length === 3 ? parabolaMoments : midpointMoments);
      }
      return estimates[0]!.values;
    },
  };
}
