/**
 * Image-to-image and inpainting for a flow, with any sampler. The sampler draws the difference from the source: at time
 * t that is the state less t·source, so it may begin with noise alone, as it always does. What is kept has no difference.
 */
import type { Sampling } from "../generators/denoising.ts";
import type { EditSource } from "../generators/generator.ts";

export interface Redrawing {
  readonly sampling: Sampling;
  readonly steps: number;
  /** The model's input, for the sampler's state at its call number `call`. */
  stateOf(difference: Float64Array, time: number, call: number): Float64Array;
  differenceOf(estimate: Float64Array): Float64Array;
  sampleOf(difference: Float32Array): Float32Array;
}

/** As in diffusers, `strength` is the share of the steps that are run. Where that would be none, one is. */
export function stepsAt(steps: number, { strength = 1 }: EditSource): number {
  return Math.max(1, Math.floor(steps * strength + 1e-9));
}

/** `latents` are the source's, standardised. */
export function redrawing(sampling: Sampling, allSteps: number, source: EditSource, latents: Float32Array): Redrawing {
  const { cells, strength = 1, inpaints } = source;
  const steps = stepsAt(allSteps, source);
  const start = 1 - (allSteps * strength < 1 ? strength : steps / allSteps);
  const { timeAt = (share) => share } = sampling;
  const width = latents.length / cells.length;
  const isKept = (index: number): boolean => strength === 0 || !cells[Math.floor(index % latents.length / width)];
  const isFromNoise = inpaints && strength === 1;
  const centre = latents.map((value, index) => isFromNoise && !isKept(index) ? 0 : value);
  const centreAt = (index: number): number => centre[index % centre.length]!;
  return {
    steps,
    sampling: {
      ...sampling,
      // No model is trained without any noise.
      timeAt: (share) => timeAt(Math.min(0.999, start + share * (1 - start))),
      skippedSteps: steps * start / Math.max(1e-9, 1 - start),
    },
    stateOf: (difference, time, call) =>
      isFromNoise && call === 0 ? difference : difference.map((value, index) => value + time * centreAt(index)),
    differenceOf: (estimate) => estimate.map((value, index) => isKept(index) ? 0 : value - centreAt(index)),
    sampleOf: (difference) => difference.map((value, index) => centreAt(index) + (isKept(index) ? 0 : value)),
  };
}
