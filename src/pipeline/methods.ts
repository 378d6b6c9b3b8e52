/** The options of each named method, and how to make it from them. */
import * as z from "zod";
import type { GuidanceName, QuantizerName, SamplerName, TokenizerName } from "../../zoo/catalog.ts";
import type { CfgOptions } from "../guidance/cfg.ts";
import { type GroupVqOptions, groupVqOptions } from "../quantizers/group_vq.ts";
import type { RqOptions } from "../quantizers/rq.ts";
import { euler } from "../samplers/euler.ts";
import { multistep, type MultistepOptions } from "../samplers/multistep.ts";
import type { GridOptions, Sampler, SamplerOptions } from "../samplers/sampler.ts";
import { sde } from "../samplers/sde.ts";
import { tada, type TadaOptions } from "../samplers/tada.ts";
import type { WaveletOptions } from "../tokenizers/wavelet.ts";
import { numberBetween, oneOf, validate, wholeNumber } from "../validation.ts";

export type NoOptions = Record<string, never>;
export type TokenizerOptionsFor<Name> = Name extends "wavelet" ? WaveletOptions : NoOptions;
export type QuantizerOptionsFor<Name> = Name extends "group-vq" ? GroupVqOptions
  : Name extends "rq" ? RqOptions
  : NoOptions;
export type QuantizerOptions = GroupVqOptions & RqOptions;

export interface SamplerOptionsByName extends Record<SamplerName, SamplerOptions> {
  tada: TadaOptions;
  euler: GridOptions;
  multistep: MultistepOptions;
  sde: SamplerOptions;
}

export interface GuidanceOptionsByName extends Record<GuidanceName, object> {
  cfg: CfgOptions;
}

export interface ChosenSampler extends SamplerOptions {
  readonly sampler: Sampler;
}

export const stepsOption = wholeNumber(1, 1000).optional();
export const scaleOption = numberBetween(0, 50).optional();

const grid = oneOf(["uniform", "quadratic"]).optional();
const order = z.literal([1, 2, 3], { error: "must be 1, 2 or 3" }).optional();
const states = z.literal([1, 2, 3, 4], { error: "must be 1, 2, 3 or 4" }).optional();
const stepsOnly = z.strictObject({ steps: stepsOption });

function samplerMethod<Options extends SamplerOptions>(
  schema: z.ZodType<Options>,
  make: (options: Options) => Sampler,
) {
  return (given: unknown, context: string): ChosenSampler => {
    const options = validate(schema, given, context);
    return { sampler: make(options), steps: options.steps };
  };
}

const SAMPLERS: Record<SamplerName, (options: unknown, context: string) => ChosenSampler> = {
  tada: samplerMethod(stepsOnly.extend({ order, grid, states, detail: numberBetween(0.001, 1000).optional() }), tada),
  euler: samplerMethod(stepsOnly.extend({ grid }), euler),
  multistep: samplerMethod(stepsOnly.extend({ order, grid }), multistep),
  sde: samplerMethod(stepsOnly, sde),
};

export function chooseSampler(sampler: SamplerName | Sampler, options: unknown = {}): ChosenSampler {
  if (typeof sampler === "string") return SAMPLERS[sampler](options, `.sampler("${sampler}")`);
  return samplerMethod(stepsOnly, () => sampler)(options, ".sampler()");
}

export function chooseGuidance(name: GuidanceName, options: unknown = {}): CfgOptions {
  const schema = z.strictObject({ scale: scaleOption, ramp: oneOf(["constant", "linear"]).optional() });
  return validate(schema, options, `.guidance("${name}")`);
}

const noOptions = z.strictObject({});
const waveletOptions = z.strictObject({
  filter: oneOf(["haar", "coif1"]).optional(),
  levels: wholeNumber(2, 6).optional(),
  sparsity: numberBetween(0, 1).optional(),
  projection: z.boolean({ error: "must be true or false" }).optional(),
});
const rqOptions = z.strictObject({ rounds: wholeNumber(1, 256).optional() });

export function tokenizerOptions(name: TokenizerName | undefined, options: unknown = {}): WaveletOptions {
  return validate(name === "wavelet" ? waveletOptions : noOptions, options, `tokenizer(${name ? `"${name}"` : ""})`);
}

export function quantizerOptions(name: QuantizerName | undefined, options: unknown = {}): QuantizerOptions {
  const schema = name === "group-vq" ? groupVqOptions : name === "rq" ? rqOptions : noOptions;
  return validate<QuantizerOptions>(schema, options, `.quantizer(${name ? `"${name}"` : ""})`);
}

/** For the steps that take no options yet. */
export function rejectOptions(options: unknown, context: string): void {
  validate(noOptions.optional(), options, context);
}
