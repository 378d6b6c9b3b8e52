/** Makes a chain's generator, sampler and guidance. Methods that the default chain lacks are imported when needed. */
import {
  type CONTINUOUS_SAMPLERS,
  type GeneratorName,
  type GuidanceName,
  namesFor,
  type SamplerName,
} from "../../zoo/catalog.ts";
import type { GeneratorManifest, HelperManifest, TokenizerManifest } from "../../zoo/manifest.ts";
import { hasSteps } from "../../zoo/requirements.ts";
import type { SamplingOptions } from "../../zoo/sampling.ts";
import { PixloomError, quote } from "../errors.ts";
import { bitdance } from "../generators/bitdance.ts";
import { solvingHead, steppedHead } from "../generators/bitdance_head.ts";
import type { Sampling } from "../generators/denoising.ts";
import type { GenerationJob, Generator } from "../generators/generator.ts";
import type { NextTokenModel, SequenceShapes } from "../generators/next_token.ts";
import { cfg } from "../guidance/cfg.ts";
import type { Guidance } from "../guidance/guidance.ts";
import type { Size } from "../image/resize.ts";
import type { Tensor } from "../math/tensor.ts";
import type { MultiScaleQuantizer } from "../quantizers/multi_scale.ts";
import type { CheckedQuantizer } from "../quantizers/quantizer.ts";
import type { TokenSampler } from "../samplers/categorical.ts";
import { euler } from "../samplers/euler.ts";
import { multistep } from "../samplers/multistep.ts";
import type { Sampler } from "../samplers/sampler.ts";
import { LEAST_SDE_STEPS, sde } from "../samplers/sde.ts";
import { tada } from "../samplers/tada.ts";
import { type PromptReader, Vocabulary } from "../text/prompt.ts";
import { type Chain, invalidChain } from "./chain.ts";
import type { ModelFiles } from "./loader.ts";

/** `scale` is the call's own, if it has one. */
type GuidanceMaker = (scale: number | undefined, job: Pick<GenerationJob, "tally" | "signal">) => Guidance;

export interface Generating {
  readonly manifests: readonly [GeneratorManifest, ...(HelperManifest | GeneratorManifest)[]];
  readonly size: Size;
  readonly vocabulary: PromptReader;
  readonly generator: Generator;
  readonly guidance: GuidanceMaker;
  readonly sampler: string;
  /** Absent where their number is fixed. */
  readonly steps: number | undefined;
  /** Whether the sampler has noise that variations can redraw. */
  readonly varies: boolean;
  /** Whether pictures of different calls may share a batch, with no trace in what each call gives. */
  readonly gathers: boolean;
  /** Whether guidance has a scale that a call can set. */
  readonly scales: boolean;
  /** The one that holds where a call sets none. */
  readonly scale: number;
}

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

const CONTINUOUS: Record<ContinuousName, (options: SamplingOptions) => Sampler> = { tada, euler, multistep, sde };
const isContinuous = (name: string): name is ContinuousName => Object.hasOwn(CONTINUOUS, name);

function continuous({ sampler, options, chain }: Ingredients): Sampling {
  const own = chain.ownSampler as Sampler | undefined;
  return { sampler: own ?? CONTINUOUS[sampler as ContinuousName](options), shift: options.shift ?? 1, linear: !own };
}

async function overTokens({ options, chain }: Ingredients): Promise<TokenSampler> {
  const { categorical, checkedSampler } = await import("../samplers/categorical.ts");
  return chain.ownSampler ? checkedSampler(chain.ownSampler as TokenSampler) : categorical(options);
}

function nextToken({ files: { graph, manifest }, quantizer, latentShape }: Ingredients): NextTokenModel {
  const graphs = { prompt: graph("prompt"), step: graph("step") };
  return { graphs, shapes: manifest.shapes as never, side: latentShape[0]!, codes: quantizer!.codebookSize! };
}

export async function codebookOf(quantizer: CheckedQuantizer): Promise<Tensor> {
  const shape = [quantizer.codebookSize!, quantizer.dimensions];
  return { data: await quantizer.dequantize(new Uint32Array(shape[0]!).map((_, id) => id), shape), shape };
}

async function autoregressive(each: Ingredients): Promise<Generator> {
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

async function readerOf(files: ModelFiles<GeneratorManifest>): Promise<PromptReader> {
  if (["janus", "diffusion"].includes(files.manifest.generator)) return (await foreign()).foreignReader(files);
  const json = await files.json("vocabulary");
  const hasClasses = Object.hasOwn(Object(json), "classes");
  return hasClasses ? (await import("../text/classes.ts")).classReader(json) : new Vocabulary(json);
}

// The manifest's schema has checked that each generator's shapes and quantizer are those that it takes.
const GENERATORS: Record<GeneratorName, (ingredients: Ingredients) => Generator | Promise<Generator>> = {
  bitdance(each) {
    const { files: { graph, manifest }, quantizer, latentShape } = each;
    const graphs = { prompt: graph("prompt"), backbone: graph("backbone") };
    const head = manifest.files.solver
      ? solvingHead(graph("solver"), continuous(each))
      : steppedHead(graph("head"), continuous(each));
    return bitdance(
      { graphs, quantizer: quantizer!, shapes: manifest.shapes as never, side: latentShape[0]! },
      head,
    );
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
    const [graphs, idShape] = [
      { prompt: graph("prompt"), denoiser: graph("denoiser") },
      latentShape.with(2, latentShape[2]! / quantizer!.dimensions),
    ];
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
    return (await import("../generators/flow.ts")).flow(model, continuous(each));
  },
  janus: async (each) => (await foreign()).makeJanus(each, each.quantizer!.codebookSize!, await overTokens(each)),
  diffusion: async (each) => (await foreign()).makeDiffusion(each, continuous(each)),
};

const GUIDANCE: Record<GuidanceName, (ingredients: Ingredients) => GuidanceMaker | Promise<GuidanceMaker>> = {
  cfg: ({ options }) => (scale = options.scale) => () => cfg({ ...options, scale }),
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

function checkShapes({ files: { manifest: { id, shapes } }, latentShape, quantizer }: GeneratorIngredients): void {
  const window = (quantizer as MultiScaleQuantizer | undefined)?.sides?.at(-1);
  const fitting = window === undefined ? latentShape[0]! % (shapes.patch ?? 1) === 0 : window === latentShape[0];
  if (fitting && [shapes.mean, shapes.deviation].every((each) => !each || each.length === latentShape[2])) return;
  throw new PixloomError("invalid-model", `The shapes of ${quote(id)} do not fit latents of [${latentShape}].`);
}

export function pictureSize({ shapes }: GeneratorManifest, tokenizer: TokenizerManifest, chain: Chain): Size {
  const { width, height } = chain.generatorOptions ?? {};
  const unit = Math.max(2, shapes.patch ?? 1) * (tokenizer.shapes?.stride ?? 1);
  if ([width, height].every((length = 0) => length % unit === 0)) {
    return { width: width ?? shapes.size, height: height ?? shapes.size };
  }
  throw new PixloomError(
    "invalid-option",
    `.generator(): "width" and "height" must be multiples of ${unit} for this model.`,
  );
}

export async function makeGenerating(given: GeneratorIngredients): Promise<Generating> {
  const { files: { manifest }, helper, chain, size } = given;
  checkShapes(given);
  const names = { ...chain.names, generator: manifest.generator };
  const sampler = (names.sampler ?? namesFor("sampler", names)[0]) as SamplerName;
  const guidance = (names.guidance ?? namesFor("guidance", names)[0]) as GuidanceName;
  const own = { ...chain.generatorOptions, ...chain.samplerOptions, ...chain.guidanceOptions };
  const ofSampler = sampler === "sde" && !chain.ownSampler &&
    { steps: Math.max(LEAST_SDE_STEPS, manifest.defaults.steps!) };
  const ofHelper = helper?.manifest.kind === "helper" && helper.manifest.defaults;
  const options = { ...manifest.defaults, ...ofSampler, ...ofHelper, ...own };
  const scales = guidance !== "core2" || options.mode !== "fast";
  if (!scales && own.scale !== undefined) throw fixedScale('.guidance("core2")');
  const vocabulary = await readerOf(given.files);
  const ingredients = { ...given, sampler, options, vocabulary };
  return {
    manifests: helper ? [manifest, helper.manifest] : [manifest],
    size,
    vocabulary,
    generator: await GENERATORS[manifest.generator](ingredients),
    guidance: await GUIDANCE[guidance](ingredients),
    sampler: chain.ownSampler?.name ?? sampler,
    steps: hasSteps(manifest.generator) ? options.steps : undefined,
    varies: chain.ownSampler ? isContinuous(sampler) : sampler === "tada" && options.states !== 1,
    gathers: !chain.ownSampler && sampler !== "lantern",
    scales,
    scale: options.scale ?? 1,
  };
}

export function fixedScale(context: string): PixloomError {
  const message = 'the mode "fast" has the scale that its weak network learnt, and takes no other.';
  return new PixloomError("invalid-option", `${context}: ${message}`);
}
