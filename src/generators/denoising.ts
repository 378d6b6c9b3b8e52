/** Hands a batch to a continuous sampler, which may be a user's own, and checks what it gives. */
import { PixloomError, quote } from "../errors.ts";
import { batchNoise, mixedSeed, Random } from "../math/random.ts";
import { allFinite } from "../math/tensor.ts";
import type { Sampler, SamplingProblem } from "../samplers/sampler.ts";
import type { GenerationJob } from "./generator.ts";

export interface Sampling {
  readonly sampler: Sampler;
  readonly shift: number;
  readonly noiseScale?: number | undefined;
  /** Whether it only ever forms weighted sums. */
  readonly linear?: boolean;
  /** Of a model with noise levels of its own, all of which it was trained on. */
  readonly timeAt?: (share: number) => number;
  readonly skippedSteps?: number;
}

/** The starter models are not trained nearer to the data than this. */
const LAST_TIME = 0.95;

/** Each call for noise draws `size` numbers for each picture, further along the pictures' random streams. */
export function problemOf(
  { shift, noiseScale = 1, timeAt, skippedSteps }: Sampling,
  { pictures, steps }: GenerationJob,
  size: number,
): Omit<SamplingProblem, "denoise"> {
  const streams = pictures.map(({ seed }) => new Random(seed));
  const others = pictures.map(({ seed, variation }) => variation > 0 && new Random(mixedSeed(seed, variation)));

  const drawn = (from: readonly Random[]): Float64Array => {
    const noise = batchNoise(from, size);
    return noiseScale === 1 ? noise : noise.map((value) => value * noiseScale);
  };

  function variedNoise(): Float64Array {
    // The seed's stream moves on all the same, so that what is drawn next stays as it was.
    const noise = drawn(streams);
    others.forEach((stream, picture) => stream && noise.set(drawn([stream]), picture * size));
    return noise;
  }

  const schedule = timeAt ? { timeAt, skippedSteps, lastTime: 1 } : { lastTime: LAST_TIME };
  return { steps, shift, ...schedule, noise: () => drawn(streams), variedNoise };
}

/** Each call of the result is one draw of `size` numbers for each picture. */
export function denoising(
  sampling: Sampling,
  job: GenerationJob,
  size: number,
): (denoise: SamplingProblem["denoise"]) => Promise<Float32Array> {
  const { sampler } = sampling;
  const problem = problemOf(sampling, job, size);
  const who = `The sampler ${quote(sampler.name)}`;

  function checked(values: Float64Array): Float64Array {
    if (values?.length !== job.pictures.length * size) {
      throw new PixloomError("invalid-option", `${who} must give arrays as long as its noise.`);
    }
    if (allFinite(values)) return values;
    throw new PixloomError("non-finite-output", `${who} gave NaN or infinity.`);
  }

  return async (denoise) => {
    const sample = await sampler.sample({
      ...problem,
      denoise: async (noisy, time, nextTime) => await denoise(checked(noisy), time, nextTime),
    });
    return new Float32Array(checked(sample));
  };
}
