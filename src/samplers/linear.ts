/** Reads off what a linear sampler does, by running it on unit vectors. */
import type { Sampler, SamplingProblem } from "./sampler.ts";

/** Each list of weights has one for the model's input at each step, and a last for the result. */
export interface LinearPlan {
  readonly times: readonly number[];
  /** In the order of drawing. */
  readonly noises: readonly { readonly kind: "noise" | "variedNoise"; readonly weights: readonly number[] }[];
  /** The weights of each step's estimate. */
  readonly estimates: readonly (readonly number[])[];
}

/** Beside one for each step. */
const MAX_NOISES = 4;

export async function linearPlan(
  sampler: Sampler,
  problem: Omit<SamplingProblem, "denoise" | "noise" | "variedNoise">,
): Promise<LinearPlan> {
  const times: number[] = [];
  const sums: Float64Array[] = [];
  const kinds: ("noise" | "variedNoise" | "estimate")[] = [];

  function unit(kind: (typeof kinds)[number]): Float64Array {
    const vector = new Float64Array(2 * problem.steps + MAX_NOISES);
    vector[kinds.length] = 1;
    kinds.push(kind);
    return vector;
  }

  const result = await sampler.sample({
    ...problem,
    noise: () => unit("noise"),
    variedNoise: () => unit("variedNoise"),
    denoise(input, time) {
      times.push(time);
      sums.push(input);
      return Promise.resolve(unit("estimate"));
    },
  });
  const terms = kinds.map((kind, term) => ({ kind, weights: [...sums, result].map((sum) => sum[term]!) }));
  return {
    times,
    noises: terms.filter(({ kind }) => kind !== "estimate") as LinearPlan["noises"],
    estimates: terms.filter(({ kind }) => kind === "estimate").map(({ weights }) => weights),
  };
}
