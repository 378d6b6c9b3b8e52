/** The options of each named method, and how to make it from them. */
import * as z from "zod";
import type { GuidanceName, SamplerName } from "../../zoo/catalog.ts";
import type { CfgOptions } from "../guidance/cfg.ts";
import { euler } from "../samplers/euler.ts";
import { multistep, type MultistepOptions } from "../samplers/multistep.ts";
import type { GridOptions, Sampler, SamplerOptions } from "../samplers/sampler.ts";
import { sde } from "../samplers/sde.ts";
import { tada, type TadaOptions } from "../samplers/tada.ts";
import { numberBetween, oneOf, validate, wholeNumber } from "../validation.ts";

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

/** For the steps that take no options yet. */
export function rejectOptions(options: unknown, context: string): void {
  validate(z.strictObject({}).optional(), options, context);
}
