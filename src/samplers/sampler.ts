/**
 * One draw from a continuous model. Time runs from 0 to 1, and a sample at time s is s·data + (1−s)·noise.
 * Arrays hold a whole batch; treat each element alike.
 */
export interface SamplingProblem {
  /** The model's estimate of the clean data, with guidance applied. */
  denoise(noisy: Float64Array, time: number): Promise<Float64Array>;
  /** Fresh standard normal noise, shaped like the data, from the seeded stream. */
  noise(): Float64Array;
  /** How many times to call `denoise`. */
  readonly steps: number;
  /** The latest time at which the model was trained. */
  readonly lastTime: number;
}

/** Turns noise into data. Pass your own to `.sampler()`. */
export interface Sampler {
  readonly name: string;
  sample(problem: SamplingProblem): Promise<Float64Array>;
}

export interface SamplerOptions {
  /** Model calls for each patch. Defaults to the model's own setting. */
  steps?: number | undefined;
}

export interface GridOptions extends SamplerOptions {
  /** `quadratic` spends more of the calls near the data. Defaults to `uniform`. */
  grid?: "uniform" | "quadratic" | undefined;
}

/** The times of the model calls, from 0, squeezed where they would pass `lastTime`. */
export function timeGrid({ steps, lastTime }: SamplingProblem, grid: GridOptions["grid"] = "uniform"): number[] {
  const times = Array.from({ length: steps }, (_, step) => step / steps)
    .map((time) => grid === "quadratic" ? 1 - (1 - time) ** 2 : time);
  const squeeze = Math.min(1, lastTime / times.at(-1)!);
  return times.map((time) => time * squeeze);
}
