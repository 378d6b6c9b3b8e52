/** Settles a chain's methods and their options, and makes what draws. */
import { type GuidanceName, namesFor, type SamplerName } from "../../zoo/catalog.ts";
import type { GeneratorManifest, HelperManifest, TokenizerManifest } from "../../zoo/manifest.ts";
import { hasSteps } from "../../zoo/requirements.ts";
import { PixloomError, quote } from "../errors.ts";
import type { ImageGenerator } from "../generators/generator.ts";
import type { Size } from "../image/resize.ts";
import type { MultiScaleQuantizer } from "../quantizers/multi_scale.ts";
import type { PromptReader } from "../text/prompt.ts";
import type { Chain } from "./chain.ts";
import type { ModelFiles } from "../loading/model_files.ts";
import { type GeneratorIngredients, GENERATORS, GUIDANCE, type GuidanceMaker, isContinuous } from "./makers.ts";

export interface LoadedGenerator {
  readonly manifests: readonly [GeneratorManifest, ...(HelperManifest | GeneratorManifest)[]];
  readonly size: Size;
  readonly vocabulary: PromptReader;
  readonly generator: ImageGenerator;
  readonly guidance: GuidanceMaker;
  readonly sampler: string;
  /** Absent where their number is fixed. */
  readonly steps: number | undefined;
  /** Whether the sampler has noise that variations can redraw. */
  readonly varies: boolean;
  /** Whether pictures of different calls may share a batch, with no trace in what each call gives. */
  readonly batchable: boolean;
  /** Whether guidance has a scale that a call can set. */
  readonly scales: boolean;
  /** The one that holds where a call sets none. */
  readonly scale: number;
}

/** With fewer, a step overshoots, and adds more noise than the next time has. */
const MIN_SDE_STEPS = 20;

async function readerOf(files: ModelFiles<GeneratorManifest>): Promise<PromptReader> {
  if (["janus", "diffusion"].includes(files.manifest.generator)) {
    return (await import("./foreign_generating.ts")).foreignReader(files);
  }
  const json = await files.json("vocabulary");
  const hasClasses = Object.hasOwn(Object(json), "classes");
  if (hasClasses) return (await import("../text/classes.ts")).classReader(json);
  return new (await import("../text/prompt.ts")).Vocabulary(json);
}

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

export async function makeGenerating(given: GeneratorIngredients): Promise<LoadedGenerator> {
  const { files: { manifest }, helper, chain, size } = given;
  checkShapes(given);
  const names = { ...chain.names, generator: manifest.generator };
  const sampler = (names.sampler ?? namesFor("sampler", names)[0]) as SamplerName;
  const guidance = (names.guidance ?? namesFor("guidance", names)[0]) as GuidanceName;
  const own = { ...chain.generatorOptions, ...chain.samplerOptions, ...chain.guidanceOptions };
  const ofSampler = sampler === "sde" && !chain.customSampler &&
    { steps: Math.max(MIN_SDE_STEPS, manifest.defaults.steps!) };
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
    sampler: chain.customSampler?.name ?? sampler,
    steps: hasSteps(manifest.generator) ? options.steps : undefined,
    varies: chain.customSampler ? isContinuous(sampler) : sampler === "tada" && options.states !== 1,
    batchable: !chain.customSampler && sampler !== "lantern",
    scales,
    scale: options.scale ?? 1,
  };
}

export function fixedScale(context: string): PixloomError {
  const message = 'the mode "fast" has the scale that its weak network learnt, and takes no other.';
  return new PixloomError("invalid-option", `${context}: ${message}`);
}
