/** Settles a chain's generator, sampler and guidance and their options, and calls their factories. */
import { entryOf, modelOptionOf, type SAMPLING_STAGES, type SamplingOptions, type Stage } from "../catalog/catalog.ts";
import { type Chain, checkGuidance } from "../catalog/chain.ts";
import { drawsLatents, entryForModel, fittingNames, generatorEntry } from "../catalog/compatibility.ts";
import type { EntryOfStage, PromptEncoderEntry } from "../catalog/entry.ts";
import type { GeneratorManifest, HelperManifest, TokenizerManifest } from "../catalog/manifest.ts";
import { mergeOptions, type OptionValues } from "../catalog/options.ts";
import { promptEncoderEntry } from "../catalog/prompt_encoders.ts";
import { STEP_OPTIONS } from "../catalog/samplers.ts";
import { invalidChain, PixloomError, quote } from "../errors.ts";
import type { HelperModel, SamplerKind, SamplerOfKind } from "../generators/factory.ts";
import type { Size } from "../image/resize.ts";
import { Random } from "../math/random.ts";
import type { LoadedGenerator } from "../pipeline/components.ts";
import type { ChainParameters, MethodParameters } from "../pipeline/parameters.ts";
import type { MultiScaleQuantizer } from "../quantizers/multi_scale.ts";
import type { CheckedQuantizer } from "../quantizers/quantizer.ts";
import type { Engine } from "../runtime/engine.ts";
import type { TokenSampler } from "../samplers/categorical.ts";
import type { Sampler } from "../samplers/sampler.ts";
import type { PromptEncoder } from "../text/prompt_encoder.ts";
import { describeValue } from "../validation.ts";
import { checkedGenerator, checkedGuide, checkedSampler, requireMethods } from "./custom_checks.ts";
import { lateEnlarger } from "./enlarger.ts";
import type { OpenModel } from "./model_files.ts";
import { findModel, type Lookup } from "./model_lookup.ts";

export interface GeneratorSources {
  readonly model: OpenModel<GeneratorManifest>;
  /** Holds the prompt encoder. It is usually `model`. */
  readonly promptModel: OpenModel<GeneratorManifest>;
  readonly helper: OpenModel<HelperManifest | GeneratorManifest> | undefined;
  /** The codes that the generator learnt. */
  readonly quantizer: CheckedQuantizer | undefined;
  readonly size: Size;
  readonly latentShape: readonly number[];
  readonly chain: Chain;
  readonly lookup: Lookup;
  readonly engine: Engine;
}

function checkShapes({ model: { manifest: { id, shapes } }, latentShape, quantizer }: GeneratorSources): void {
  const window = (quantizer as MultiScaleQuantizer | undefined)?.sides?.at(-1);
  const fitting = window === undefined ? latentShape[0]! % (shapes.patch ?? 1) === 0 : window === latentShape[0];
  if (fitting && [shapes.mean, shapes.deviation].every((each) => !each || each.length === latentShape[2])) return;
  throw new PixloomError("invalid-model", `The shapes of ${quote(id)} do not fit latents of [${latentShape}].`);
}

export function pictureSize({ shapes }: GeneratorManifest, tokenizer: TokenizerManifest, chain: Chain): Size {
  const { width, height }: SamplingOptions = chain.options.generator ?? {};
  const unit = Math.max(2, shapes.patch ?? 1) * (tokenizer.shapes?.stride ?? 1);
  if ([width, height].every((length = 0) => length % unit === 0)) {
    return { width: width ?? shapes.size, height: height ?? shapes.size };
  }
  const message = `.generator(): "width" and "height" must be multiples of ${unit} for this model.`;
  throw new PixloomError("invalid-option", message);
}

type SamplingStage = (typeof SAMPLING_STAGES)[number];

interface Settled<Name extends Stage> {
  readonly name: string;
  readonly entry: EntryOfStage[Name];
  readonly options: OptionValues & SamplingOptions;
}

/** The stage's method: the user's own, the named one, or else the default. Its options are merged here alone. */
function settle<Name extends SamplingStage>(
  stage: Name,
  { model, helper, chain }: GeneratorSources,
): Settled<Name> {
  const { generator, defaults } = model.manifest;
  const { sampler, guidance } = chain.names;
  const names = { generator, sampler, guidance };
  const custom = chain.custom[stage];
  const fitting = fittingNames(stage, names, chain.custom);
  const name = custom?.name ?? names[stage] ?? fitting.find((each) => each === model.manifest.sampler) ?? fitting[0]!;
  const builtIn = stage === "generator" ? entryForModel(model.manifest) : entryOf(stage, name);
  const entry = (custom ?? builtIn) as EntryOfStage[Name];
  const raised = "minDefaultSteps" in entry
    ? { steps: Math.max(entry.minDefaultSteps!, defaults.steps ?? 0) }
    : undefined;
  const ofHelper = helper?.manifest.kind === "helper" ? helper.manifest.defaults : undefined;
  return { name, entry, options: mergeOptions(entry, defaults, raised, ofHelper, chain.options[stage]) };
}

export function encoderOf({ manifest }: OpenModel<GeneratorManifest>, { custom }: Chain): PromptEncoderEntry {
  return promptEncoderEntry(manifest, generatorEntry(manifest.generator, custom));
}

/** It runs within a later call, so that call's signal holds, and not the load's. */
export async function starterJson(lookup: Lookup, id: string, role: string, signal?: AbortSignal): Promise<unknown> {
  const { source, manifest } = await findModel(id, { ...lookup, options: { ...lookup.options, signal } });
  const entry = manifest.files[role];
  if (entry) return await lookup.store.json(source, entry, { signal });
  throw new PixloomError("invalid-model", `${quote(id)} has no file in the role ${quote(role)}.`);
}

async function createPrompts(
  model: OpenModel<GeneratorManifest>,
  { chain, lookup }: GeneratorSources,
): Promise<PromptEncoder> {
  const create = await encoderOf(model, chain).load();
  return await create({ ...model, starterJson: (...file) => starterJson(lookup, ...file) });
}

async function openHelper(sources: GeneratorSources): Promise<HelperModel | undefined> {
  const { helper } = sources;
  if (!helper) return undefined;
  const { manifest } = helper;
  const prompts = manifest.kind === "generator" ? await createPrompts({ ...helper, manifest }, sources) : undefined;
  return { ...helper, shapes: manifest.shapes, prompts };
}

/** A user's entry may give anything from `load`. */
async function factoryOf<Factory>(name: string, entry: { load(): Factory | Promise<Factory> }): Promise<Factory> {
  const factory = await entry.load();
  if (typeof factory === "function") return factory;
  throw invalidChain(`load() of ${quote(name)} must give a function, but gave ${describeValue(factory)}.`);
}

async function createSampler(
  { name, entry, options }: Settled<"sampler">,
  { custom }: Chain,
): Promise<SamplerOfKind[SamplerKind]> {
  const sampler = (await factoryOf(name, entry))(options);
  const isContinuous = entry.kind === "continuous";
  if (custom.sampler) requireMethods("sampler", name, sampler, [isContinuous ? "sample" : "probabilities"]);
  if (isContinuous) {
    const { shift = 1 } = options;
    // A sampler of the user's own may mean something else by this name.
    const noiseScale = entry.options?.noiseScale === STEP_OPTIONS.noiseScale ? options.noiseScale : undefined;
    return { sampler: sampler as Sampler, shift, noiseScale, linear: entry.traits?.(options).linear ?? false };
  }
  return custom.sampler ? checkedSampler(sampler as TokenSampler) : sampler as SamplerOfKind[SamplerKind];
}

function parametersOf(
  { model, helper, chain }: GeneratorSources,
  names: Record<SamplingStage, string>,
): ChainParameters {
  const method = (stage: SamplingStage): MethodParameters => {
    const given = Object.entries(chain.options[stage] ?? {}).filter(([, value]) => value !== undefined)
      .map(([name, value]) => [name, name === modelOptionOf(stage, names[stage]) ? helper?.manifest.id : value]);
    // A method of the user's own may take anything.
    return { ...!chain.custom[stage] && Object.fromEntries(given), name: names[stage] };
  };
  const { id, fits } = model.manifest;
  return {
    models: [fits.id, id],
    generator: method("generator"),
    sampler: method("sampler"),
    guidance: method("guidance"),
  };
}

export async function createGenerator(sources: GeneratorSources): Promise<LoadedGenerator> {
  checkShapes(sources);
  const { model, chain, size, latentShape, quantizer } = sources;
  const generator = settle("generator", sources);
  const sampler = settle("sampler", sources);
  const guidance = settle("guidance", sources);
  const samplerTraits = sampler.entry.traits?.(sampler.options) ?? {};
  const guidanceTraits = guidance.entry.traits?.(guidance.options) ?? {};
  const { linear = false, batchable, fixedScale } = guidanceTraits;
  const latents = drawsLatents(generator.entry);
  checkGuidance(guidance.name, guidanceTraits, chain, latents);

  const prompts = await createPrompts(sources.promptModel, sources);
  const helper = await openHelper(sources);
  const created = await (await factoryOf(generator.name, generator.entry))({
    ...model,
    shapes: model.manifest.shapes,
    latentShape,
    quantizer,
    prompts,
    helper,
    sampler: await createSampler(sampler, chain),
    options: generator.options,
    linearGuidance: linear,
    createRandom: (seed) => new Random(seed),
  });
  const createGuide = await factoryOf(guidance.name, guidance.entry);
  return {
    name: generator.name,
    entry: generator.entry,
    manifests: sources.helper ? [model.manifest, sources.helper.manifest] : [model.manifest],
    parameters: parametersOf(sources, { generator: generator.name, sampler: sampler.name, guidance: guidance.name }),
    size,
    resizes: encoderOf(sources.promptModel, chain).drawsFlat ?? false,
    side: chain.side,
    enlarge: lateEnlarger(sources.lookup, sources.engine),
    prompts,
    needsPrompt: !encoderOf(sources.promptModel, chain).needsNoPrompt,
    generator: chain.custom.generator ? checkedGenerator(generator.name, created, latentShape, latents) : created,
    guidance: (scale, { counter, signal }) => (condition) => {
      const options = mergeOptions(guidance.entry, guidance.options, { scale });
      const guide = createGuide(options, { condition, latentShape, drawsLatents: latents, helper, counter, signal });
      return chain.custom.guidance ? checkedGuide(guidance.name, guide) : guide;
    },
    steps: generator.options.steps ?? sampler.options.steps,
    varies: samplerTraits.varies ?? false,
    batchable: Boolean(generator.entry.batchable && samplerTraits.batchable && batchable),
    fixedScale,
    scale: guidance.options.scale ?? 1,
  };
}
