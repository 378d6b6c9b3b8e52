/** How each generator, sampler and guidance method is made from a model. Each is imported when a chain first names it. */
import type { CONTINUOUS_SAMPLERS, GeneratorName, GuidanceName, SamplerName } from "../../zoo/catalog.ts";
import type { GeneratorManifest, HelperManifest } from "../../zoo/manifest.ts";
import type { SamplingOptions } from "../../zoo/sampling.ts";
import type { Sampling } from "../generators/denoising.ts";
import type { GenerationJob, ImageGenerator } from "../generators/generator.ts";
import type { NextTokenModel, SequenceShapes } from "../generators/next_token.ts";
import type { Guidance } from "../guidance/guidance.ts";
import type { Size } from "../image/resize.ts";
import type { Tensor } from "../math/tensor.ts";
import type { MultiScaleQuantizer } from "../quantizers/multi_scale.ts";
import type { CheckedQuantizer } from "../quantizers/quantizer.ts";
import type { TokenSampler } from "../samplers/categorical.ts";
import type { Sampler } from "../samplers/sampler.ts";
import type { PromptReader } from "../text/prompt.ts";
import { type Chain, invalidChain } from "./chain.ts";
import type { ModelFiles } from "../loading/model_files.ts";

/** `scale` is the call's own, if it has one. */
export type GuidanceMaker = (scale: number | undefined, job: Pick<GenerationJob, "tally" | "signal">) => Guidance;

export interface GeneratorIngredients {
  readonly files: ModelFiles<GeneratorManifest>;
  readonly helper: ModelFiles<HelperManifest | GeneratorManifest> | undefined;
  /** The codes that the generator learnt. */
  readonly quantizer: CheckedQuantizer | undefined;
  readonly size: Size;
  readonly latentShape: readonly number[];
  readonly chain: Chain;
}

interface Ingredients extends GeneratorIngredients {
  readonly sampler: SamplerName;
  readonly vocabulary: PromptReader;
  /** The chain's own, over the models' defaults. */
  readonly options: SamplingOptions;
}

type ContinuousName = (typeof CONTINUOUS_SAMPLERS)[number];

const CONTINUOUS: Record<ContinuousName, (options: SamplingOptions) => Promise<Sampler>> = {
  tada: async (options) => (await import("../samplers/tada.ts")).tada(options),
  euler: async (options) => (await import("../samplers/euler.ts")).euler(options),
  multistep: async (options) => (await import("../samplers/multistep.ts")).multistep(options),
  sde: async () => (await import("../samplers/sde.ts")).sde(),
};
export const isContinuous = (name: string): name is ContinuousName => Object.hasOwn(CONTINUOUS, name);

async function continuous({ sampler, options, chain }: Ingredients): Promise<Sampling> {
  const own = chain.customSampler as Sampler | undefined;
  return {
    sampler: own ?? await CONTINUOUS[sampler as ContinuousName](options),
    shift: options.shift ?? 1,
    linear: !own,
  };
}

async function overTokens({ options, chain }: Ingredients): Promise<TokenSampler> {
  const { categorical, checkedSampler } = await import("../samplers/categorical.ts");
  return chain.customSampler ? checkedSampler(chain.customSampler as TokenSampler) : categorical(options);
}

function nextToken({ files: { graph, manifest }, quantizer, latentShape }: Ingredients): NextTokenModel {
  const graphs = { prompt: graph("prompt"), step: graph("step") };
  return { graphs, shapes: manifest.shapes as never, side: latentShape[0]!, codes: quantizer!.codebookSize! };
}

export async function codebookOf(quantizer: CheckedQuantizer): Promise<Tensor> {
  const shape = [quantizer.codebookSize!, quantizer.dimensions];
  return { data: await quantizer.dequantize(new Uint32Array(shape[0]!).map((_, id) => id), shape), shape };
}

async function autoregressive(each: Ingredients): Promise<ImageGenerator> {
  if (each.sampler !== "lantern") {
    return (await import("../generators/ar.ts")).ar(nextToken(each), await overTokens(each));
  }
  const { speculative } = await import("../generators/speculative.ts");
  const { graph, manifest: { kind, shapes } } = each.helper!;
  const drafter = {
    graph: graph("step"),
    shapes: shapes as SequenceShapes,
    prompt: kind === "generator" ? graph("prompt") : undefined,
  };
  return speculative({ ...nextToken(each), drafter, codebook: await codebookOf(each.quantizer!) }, each.options);
}

const foreign = (): Promise<typeof import("./foreign_generating.ts")> => import("./foreign_generating.ts");

// The manifest's schema has checked that each generator's shapes and quantizer are those that it takes.
export const GENERATORS: Record<GeneratorName, (ingredients: Ingredients) => Promise<ImageGenerator>> = {
  async bitdance(each) {
    const { solvingHead, steppedHead } = await import("../generators/bitdance_head.ts");
    const { files: { graph, manifest }, quantizer, latentShape } = each;
    const graphs = { prompt: graph("prompt"), backbone: graph("backbone") };
    const head = manifest.files.solver
      ? solvingHead(graph("solver"), await continuous(each))
      : steppedHead(graph("head"), await continuous(each));
    const model = { graphs, quantizer: quantizer!, shapes: manifest.shapes as never, side: latentShape[0]! };
    return (await import("../generators/bitdance.ts")).bitdance(model, head);
  },
  ar: autoregressive,
  rear: autoregressive,
  async "tensor-ar"(each) {
    const model = { ...nextToken(each), noise: each.files.manifest.shapes.noise! };
    return (await import("../generators/tensor_ar.ts")).tensorAr(model, await overTokens(each), each.options);
  },
  async var(each) {
    const { files: { graph, manifest }, helper, quantizer, options } = each;
    const graphs = { prompt: graph("prompt"), step: graph("step"), scorer: helper?.graph("scorer") };
    const model = { graphs, quantizer: quantizer as MultiScaleQuantizer, shapes: manifest.shapes as never };
    return (await import("../generators/var.ts")).nextScale(model, await overTokens(each), helper ? options : {});
  },
  async maskgit(each) {
    const { files: { graph }, quantizer, latentShape, options } = each;
    const graphs = { prompt: graph("prompt"), denoiser: graph("denoiser") };
    const idShape = latentShape.with(2, latentShape[2]! / quantizer!.dimensions);
    const model = { graphs, idShape, codes: quantizer!.codebookSize! };
    return (await import("../generators/maskgit.ts")).maskGit(model, await overTokens(each), options);
  },
  async imagebart(each) {
    const { files: { graph, manifest: { shapes } }, quantizer, latentShape, options } = each;
    const levels = shapes.noise!.map((rate, level, { length }) => ({
      rate,
      step: graph(`step${level}`),
      encoder: level < length - 1 ? graph(`encoder${level}`) : undefined,
    }));
    const model = {
      prompt: graph("prompt"),
      levels,
      shapes: shapes as never,
      side: latentShape[0]!,
      codes: quantizer!.codebookSize!,
    };
    return (await import("../generators/imagebart.ts")).imageBart(model, await overTokens(each), options);
  },
  async flow(each) {
    const { files: { graph, manifest }, latentShape } = each;
    const graphs = { prompt: graph("prompt"), denoiser: graph("denoiser") };
    const model = { graphs, shapes: manifest.shapes as never, latentShape };
    return (await import("../generators/flow.ts")).flow(model, await continuous(each));
  },
  janus: async (each) => (await foreign()).makeJanus(each, each.quantizer!.codebookSize!, await overTokens(each)),
  diffusion: async (each) => (await foreign()).makeDiffusion(each, await continuous(each)),
};

export const GUIDANCE: Record<GuidanceName, (ingredients: Ingredients) => Promise<GuidanceMaker>> = {
  async cfg({ options }) {
    const { cfg } = await import("../guidance/cfg.ts");
    return (scale = options.scale) => () => cfg({ ...options, scale });
  },
  async ssg({ options }) {
    const { ssg } = await import("../guidance/ssg.ts");
    return (scale = options.scale) => (condition) => ssg({ ...options, scale }, condition.shape[0]!);
  },
  async core2({ files, helper, latentShape, options }) {
    const { core2 } = await import("../guidance/core2.ts");
    const { weakFlow, weakLogits } = await import("../generators/weak_models.ts");
    const isFlow = files.manifest.generator === "flow";
    if (options.mode === "zigzag" && !isFlow) {
      throw invalidChain('The mode "zigzag" takes steps back, which only the generator "flow" can do.');
    }
    const graph = helper!.graph("weak");
    const weak = isFlow ? weakFlow(graph, latentShape) : weakLogits(graph, helper!.manifest.shapes as never);
    return (scale = options.scale, job) => (condition) => core2({ ...options, scale }, weak(condition, job));
  },
};
