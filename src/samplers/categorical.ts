import type { Step } from "../guidance/guidance.ts";
import { argmax, nthLargest } from "../math/select.ts";

/** Says how likely each code is to be drawn. Pass your own to `.sampler()`. */
export interface TokenSampler {
  readonly name: string;
  /** From one token's logits after guidance. The result need not sum to 1. */
  probabilities(logits: Float32Array, step: Step): Float32Array;
}

/** Each defaults to the model's own setting. */
export interface CategoricalOptions {
  /** Divides the logits. Lower is tidier and less varied; 0 always takes the likeliest code. */
  temperature?: number | undefined;
  /** Keeps this many of the likeliest codes, and any that tie with the last. */
  topK?: number | undefined;
  /** Then keeps the fewest likeliest codes that hold this share of the probability. */
  topP?: number | undefined;
}

/** It is the same at every step. */
export interface Categorical extends TokenSampler {
  probabilities(logits: Float32Array, step?: Step): Float32Array;
}

/** e to this power vanishes beside 1 in float32, even summed over a large codebook. */
const NEGLIGIBLE = -30;

export function sumOf(values: Float32Array): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index]!;
  return sum;
}

export function normalise(weights: Float32Array): Float32Array {
  const share = 1 / sumOf(weights);
  for (let index = 0; index < weights.length; index++) weights[index]! *= share;
  return weights;
}

function keepNucleus(probabilities: Float32Array, topP: number): void {
  // All the codes under this floor together hold less than what is cut, so they need no sorting.
  const floor = Math.fround((1 - topP) / (probabilities.length + 1));
  const sorted = probabilities.filter((each) => each >= floor).sort();
  let last = sorted.length - 1;
  for (let held = sorted[last]!; held < topP && last > 0;) held += sorted[--last]!;
  for (let index = 0; index < probabilities.length; index++) {
    if (probabilities[index]! < sorted[last]!) probabilities[index] = 0;
  }
}

export function categorical({ temperature = 1, topK = Infinity, topP = 1 }: CategoricalOptions = {}): Categorical {
  return {
    name: "categorical",
    probabilities(logits) {
      const best = argmax(logits);
      const weights = new Float32Array(logits.length);
      if (temperature === 0) return weights.fill(1, best, best + 1);
      const top = logits[best]!;
      const least = Math.max(
        top + NEGLIGIBLE * temperature,
        topK < logits.length ? nthLargest(logits, topK) : -Infinity,
      );
      for (let index = 0; index < logits.length; index++) {
        if (logits[index]! >= least) weights[index] = Math.exp((logits[index]! - top) / temperature);
      }
      if (topP < 1) keepNucleus(normalise(weights), topP);
      return normalise(weights);
    },
  };
}

/** The index that `uniform`, in [0, 1), falls on. It never has weight 0. */
export function pick(weights: Float32Array, uniform: number): number {
  let left = uniform * sumOf(weights);
  let last = 0;
  for (let index = 0; index < weights.length && left >= 0; index++) {
    if (weights[index] === 0) continue;
    left -= weights[index]!;
    last = index;
  }
  return last;
}

/** The probabilities of each row of `codes` logits. */
export function rowProbabilities(
  sampler: TokenSampler,
  logits: Float32Array,
  codes: number,
  step: Step,
): Float32Array[] {
  return Array.from(
    { length: logits.length / codes },
    (_, row) => sampler.probabilities(logits.subarray(row * codes, (row + 1) * codes), step),
  );
}
