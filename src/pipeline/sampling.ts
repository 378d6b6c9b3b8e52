/** Which options each generator, sampler and guidance method takes. */
import type { GeneratorName, GuidanceName, SamplerName } from "../../zoo/catalog.ts";
import { type SamplingOption, type SamplingOptions, samplingSchema } from "../../zoo/sampling.ts";
import { PixloomError } from "../errors.ts";
import type { DiffusionOptions } from "../generators/diffusion.ts";
import type { ImageBartOptions } from "../generators/imagebart.ts";
import type { MaskGitOptions } from "../generators/maskgit.ts";
import type { TensorArOptions } from "../generators/tensor_ar.ts";
import type { CfgOptions } from "../guidance/cfg.ts";
import type { Core2Options } from "../guidance/core2.ts";
import type { SsgOptions } from "../guidance/ssg.ts";
import type { CategoricalOptions } from "../samplers/categorical.ts";
import type { LanternOptions } from "../samplers/lantern.ts";
import type { LsrsOptions } from "../samplers/lsrs.ts";
import type { MultistepOptions } from "../samplers/multistep.ts";
import type { GridOptions, SamplerOptions } from "../samplers/sampler.ts";
import type { TadaOptions } from "../samplers/tada.ts";
import { validate } from "../validation.ts";
import type { NoOptions } from "./methods.ts";

export type GeneratorOptionsFor<Name> = [Name] extends ["tensor-ar"] ? TensorArOptions
  : [Name] extends ["maskgit"] ? MaskGitOptions
  : [Name] extends ["imagebart"] ? ImageBartOptions
  : [Name] extends ["diffusion"] ? DiffusionOptions
  : NoOptions;

export interface SamplerOptionsByName extends Record<SamplerName, object> {
  tada: TadaOptions;
  euler: GridOptions;
  multistep: MultistepOptions;
  sde: SamplerOptions;
  categorical: CategoricalOptions;
  lantern: LanternOptions;
  lsrs: LsrsOptions;
}

export interface GuidanceOptionsByName extends Record<GuidanceName, object> {
  cfg: CfgOptions;
  ssg: SsgOptions;
  core2: Core2Options;
}

const CONTINUOUS = ["steps", "shift"] as const;
const CATEGORICAL = ["temperature", "topK", "topP"] as const;
const CFG = ["scale", "ramp", "power", "interval"] as const;

export const OPTIONS_OF: Partial<Record<GeneratorName | SamplerName | GuidanceName, readonly SamplingOption[]>> = {
  "tensor-ar": ["renoise"],
  maskgit: ["steps", "randomness"],
  imagebart: ["refinements"],
  diffusion: ["width", "height"],
  tada: [...CONTINUOUS, "grid", "order", "states", "detail"],
  euler: [...CONTINUOUS, "grid"],
  multistep: [...CONTINUOUS, "grid", "order"],
  sde: CONTINUOUS,
  categorical: CATEGORICAL,
  lantern: [...CATEGORICAL, "delta", "ratio", "neighbours", "draft", "depth", "breadth", "nodes", "drafter"],
  lsrs: [...CATEGORICAL, "candidates", "firstScale"],
  cfg: CFG,
  ssg: [...CFG, "strength", "prior", "keepAmplitude"],
  core2: ["scale", "mode", "strength", "slowSteps"],
};

/** Pairs in which the first option would have no effect beside the given value of another. */
function checkEffect(options: SamplingOptions, context: string): void {
  const { mode = "mixed", ramp = "power-cosine", draft = "tree", ratio } = options;
  const idle: [SamplingOption, boolean, string][] = [
    ["slowSteps", mode !== "mixed", 'is for the mode "mixed"'],
    ["strength", mode === "fast", 'has no effect in the mode "fast"'],
    ["power", ramp !== "power-cosine", 'is for the ramp "power-cosine"'],
    ["breadth", draft !== "tree", 'is for the draft "tree"'],
    ["nodes", draft !== "tree", 'is for the draft "tree"'],
    ["delta", ratio !== undefined, 'cannot be given with "ratio"'],
  ];
  const [name, , fault] = idle.find(([name, unused]) => unused && options[name] !== undefined) ?? [];
  if (name) throw new PixloomError("invalid-option", `${context}: "${name}" ${fault}.`);
}

/** A checked copy, without the options that are undefined, so that it can be laid over defaults. */
export function samplingOptions(
  names: readonly SamplingOption[] | undefined,
  given: unknown = {},
  context: string,
): SamplingOptions {
  const options = validate(samplingSchema(names ?? []), given, context);
  checkEffect(options, context);
  const implied: SamplingOptions = {
    ...options.power !== undefined && { ramp: "power-cosine" },
    ...options.slowSteps !== undefined && { mode: "mixed" },
    ...(options.breadth ?? options.nodes) !== undefined && { draft: "tree" },
  };
  return { ...implied, ...Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) };
}
