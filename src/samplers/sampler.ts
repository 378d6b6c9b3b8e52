import { weightedSum } from "../math/tensor.ts";

/**
 * One draw from a continuous model. Time runs from 0 to 1, and a sample at time s is s·data + (1−s)·noise.
 * Arrays hold a whole batch; treat each element alike.
 */
export interface SamplingProblem {
  /** The model's estimate of the clean data, with guidance applied. Zigzag guidance wants to know the `nextTime`. */
  denoise(noisy: Float64Array, time: number, nextTime?: number): Promise<Float64Array>;
  /** Fresh standard normal noise, shaped like the data, from the seeded stream. */
  noise(): Float64Array;
  /** The same, but different for each `variation` of a seed. */
  variedNoise(): Float64Array;
  /** How many times to call `denoise`. */
  readonly steps: number;
  /** The latest time at which the model was trained. */
  readonly lastTime: number;
  /** The time shift that was asked for: see `SamplerOptions`. */
  readonly shift: number;
  /** Where a model has noise levels of its own: the time at a share of them. The first is then later than 0. */
  timeAt?(share: number): number;
  /** In an edit that starts part-way: the steps that are left out. `timeAt(0)` is then the time after those. */
  readonly skippedSteps?: number | undefined;
}

/** Turns noise into data. Pass your own to `.sampler()`. */
export interface Sampler {
  readonly name: string;
  sample(problem: SamplingProblem): Promise<Float64Array>;
}

export interface SamplerOptions {
  /** Model calls for each patch, or for a flow's whole picture. Defaults to the model's own setting. */
  steps?: number | undefined;
  /** Multiplies the odds of each time. Below 1, more calls are made at high noise. Defaults to the model's own. */
  shift?: number | undefined;
  /** In place of `shift`, as diffusers has it: `flowShift: 2.5` is `shift: 0.4`. */
  flowShift?: number | undefined;
  /** Multiplies the noise. Below 1 is tidier and less varied, as with a temperature. Defaults to the model's own. */
  noiseScale?: number | undefined;
}

export interface GridOptions extends SamplerOptions {
  /** `quadratic` spends more of the calls near the data. Defaults to `uniform`. */
  grid?: "uniform" | "quadratic" | undefined;
}

export function shifted(time: number, shift: number): number {
  return shift * time / (1 + (shift - 1) * time);
}

/** Leaves out the little of the data that a sample at the first time would hold. */
export function firstState({ noise }: SamplingProblem, time: number): Float64Array {
  return weightedSum([1 - time], [noise()]);
}

/** The times of the model calls, squeezed where they would pass `lastTime`. */
export function timeGrid(problem: SamplingProblem, grid: GridOptions["grid"] = "uniform"): number[] {
  const { steps, lastTime, shift, timeAt = (share) => share } = problem;
  const times = Array.from({ length: steps }, (_, step) => step / steps)
    .map((share) => timeAt(shifted(grid === "quadratic" ? 1 - (1 - share) ** 2 : share, shift)));
  const squeeze = Math.min(1, lastTime / times.at(-1)!);
  return times.map((time) => time * squeeze);
}
