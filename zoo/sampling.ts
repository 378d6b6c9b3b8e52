/** The options of generators, samplers and guidance methods. A manifest may give a default for any of them. */
import * as z from "zod/mini";
import type { CfgOptions } from "../src/guidance/cfg.ts";
import type { Core2Options } from "../src/guidance/core2.ts";
import type { SsgOptions } from "../src/guidance/ssg.ts";
import type { DiffusionOptions } from "../src/generators/diffusion.ts";
import type { ImageBartOptions } from "../src/generators/imagebart.ts";
import type { MaskGitOptions } from "../src/generators/maskgit.ts";
import type { TensorArOptions } from "../src/generators/tensor_ar.ts";
import type { LanternOptions } from "../src/samplers/lantern.ts";
import type { LsrsOptions } from "../src/samplers/lsrs.ts";
import type { TadaOptions } from "../src/samplers/tada.ts";
import { numberBetween, oneOf, trueOrFalse, wholeNumber } from "../src/validation.ts";

export type SamplingOptions =
  & TensorArOptions
  & MaskGitOptions
  & ImageBartOptions
  & DiffusionOptions
  & TadaOptions
  & LanternOptions
  & LsrsOptions
  & CfgOptions
  & SsgOptions
  & Core2Options;

const share = numberBetween(0, 1);
const candidates = wholeNumber(1, 1024);

export const SAMPLING_FIELDS = {
  renoise: trueOrFalse,
  randomness: numberBetween(0, 100),
  refinements: wholeNumber(0, 64),
  width: wholeNumber(8, 2048),
  height: wholeNumber(8, 2048),
  steps: wholeNumber(1, 1000),
  shift: numberBetween(0.01, 100),
  grid: oneOf(["uniform", "quadratic"]),
  order: z.literal([1, 2, 3], { error: "must be 1, 2 or 3" }),
  states: z.literal([1, 2, 3, 4], { error: "must be 1, 2, 3 or 4" }),
  detail: numberBetween(0.001, 1000),
  temperature: numberBetween(0, 10),
  topK: wholeNumber(1, 2 ** 24),
  topP: share,
  delta: share,
  ratio: numberBetween(0, 1000),
  neighbours: wholeNumber(1, 2 ** 24),
  draft: oneOf(["chain", "tree"]),
  depth: wholeNumber(1, 16),
  breadth: wholeNumber(1, 16),
  nodes: wholeNumber(1, 128),
  drafter: z.string({ error: "must name a model" }).check(z.minLength(1, { error: "must name a model" })),
  candidates: z.union([candidates, z.array(candidates).check(z.minLength(1))], {
    error: "must be a whole number from 1 to 1024, or a list of them",
  }),
  firstScale: wholeNumber(1, 256),
  scale: numberBetween(0, 50),
  ramp: oneOf(["constant", "linear", "power-cosine"]),
  power: numberBetween(0.01, 20),
  interval: z.tuple([share, share], { error: "must be two numbers from 0 to 1" })
    .check(z.refine(([from, to]) => from <= to, { error: "must not end before it starts" })),
  strength: numberBetween(0, 20),
  prior: oneOf(["interpolated", "zero-padded"]),
  keepAmplitude: trueOrFalse,
  mode: oneOf(["slow", "fast", "mixed", "zigzag"]),
  slowSteps: wholeNumber(0, 2 ** 20),
} as const satisfies { [Name in keyof SamplingOptions]-?: z.ZodMiniType<SamplingOptions[Name]> };

export type SamplingOption = keyof typeof SAMPLING_FIELDS;

/** An object of these options, none of them required. */
export function samplingSchema(names: readonly SamplingOption[]): z.ZodMiniType<SamplingOptions> {
  return z.strictObject(Object.fromEntries(names.map((name) => [name, z.optional(SAMPLING_FIELDS[name])])));
}
