/** Picks the models that a chain needs, and checks that they fit it. */
import { entryOf, type Stage, STAGES } from "../catalog/catalog.ts";
import { type Chain, customSamplerMisfit, withoutAny } from "../catalog/chain.ts";
import { fittingNames, generatorEntry, type ModelRow, modelsFor, namesFor } from "../catalog/compatibility.ts";
import type {
  GeneratorManifest,
  HelperManifest,
  Manifest,
  QuantizerManifest,
  TokenizerManifest,
} from "../catalog/manifest.ts";
import { alternatives, hasCode, invalidChain, PixloomError, quote } from "../errors.ts";
import { fingerprintOf } from "../store/manifest.ts";
import { findModel, findPromptSource, type Lookup, type Model, namesOf, withBases } from "./model_lookup.ts";

export interface Models {
  readonly tokenizer: Model<TokenizerManifest>;
  readonly quantizer: Model<QuantizerManifest> | undefined;
  readonly generator: Model<GeneratorManifest> | undefined;
  /** Holds the generator's prompt encoder, where that is another model. */
  readonly prompts: Model<GeneratorManifest> | undefined;
  /** A generator here drafts for the other. */
  readonly helper: Model<HelperManifest | GeneratorManifest> | undefined;
}

type Kind = Manifest["kind"];

/** Of each kind, the one that was named last counts. */
function last<K extends Kind>(models: readonly Model[], kind: K): Model<Extract<Manifest, { kind: K }>> | undefined {
  return models.findLast(({ manifest }) => manifest.kind === kind) as Model<Extract<Manifest, { kind: K }>> | undefined;
}

function checkAgainstChain(manifest: Manifest, { names, custom }: Chain): void {
  const misfit = (stage: Stage): PixloomError =>
    invalidChain(`The model ${quote(manifest.id)} does not fit the ${stage} ${quote(names[stage]!)}.`);
  if (!("tokenizer" in manifest)) {
    throw invalidChain(`${quote(manifest.id)} is a ${manifest.kind}, and no stage of a chain.`);
  }
  // A tokenizer may carry another quantizer than its own.
  const steps = STAGES.slice(0, { tokenizer: 1, quantizer: 2, generator: 3, helper: 3 }[manifest.kind]);
  const own = namesOf(manifest);
  const differing = steps.find((stage) => ![undefined, own[stage]].includes(names[stage]));
  if (differing) throw misfit(differing);
  if (manifest.kind === "generator" && ![undefined, manifest.shapes.size].includes(names.size)) {
    throw invalidChain(`The model ${quote(manifest.id)} has the size ${manifest.shapes.size}, not ${names.size}.`);
  }
  if (!own.generator) return;
  if (custom.sampler && !generatorEntry(own.generator, custom).samplers.includes(custom.sampler.kind)) {
    throw customSamplerMisfit(custom.sampler.kind);
  }
  for (const stage of ["sampler", "guidance"] as const) {
    const fitting = fittingNames(stage, { generator: own.generator }, custom);
    if (names[stage] === undefined || fitting.includes(names[stage])) continue;
    throw invalidChain(`${misfit(stage).message} Use ${alternatives(fitting)}.`);
  }
}

/** The first that was trained on the named model. Failing that the first of all, whose misfit is then reported. */
async function findStarter(ids: readonly string[], base: Model | undefined, lookup: Lookup): Promise<Model> {
  for (const id of base ? ids : []) {
    const starter = await findModel(id, lookup);
    const [, ...bases] = await withBases(starter, lookup);
    if (bases.some(({ manifest }) => fingerprintOf(manifest) === fingerprintOf(base!.manifest))) return starter;
  }
  return await findModel(ids[0]!, lookup);
}

/** Without the hub, a cache from before the default was fixed to a commit will do. */
async function findDefault({ source, formerSource }: ModelRow, lookup: Lookup): Promise<Model> {
  try {
    return await findModel(source!, lookup);
  } catch (error) {
    if (!formerSource || !hasCode(error, "offline", "download-failed", "not-found", "unauthorized")) throw error;
    return await findModel(formerSource, lookup).catch(() => Promise.reject(error));
  }
}

/** The model of the chain's last step: a named one, or else the first starter model that fits the named ones. */
async function findTop(chain: Chain, named: readonly Model[], lookup: Lookup): Promise<Model> {
  const top = last(named, "helper") ?? last(named, "generator") ?? last(named, "quantizer") ?? last(named, "tokenizer");
  const own = namesOf(top?.manifest);
  const { tokenizer = own.tokenizer, quantizer = own.quantizer } = chain.names;
  if (top && (own.generator || !chain.generates && own.quantizer === quantizer)) return top;
  const names = { ...chain.names, tokenizer, quantizer };
  const rows = modelsFor(names, chain.custom).filter((row) => (row.generator !== undefined) === chain.generates);
  const starters = rows.flatMap(({ id }) => id ?? []);
  if (starters.length > 0) return await findStarter(starters, starters.length > 1 ? top : undefined, lookup);
  const [row] = rows;
  if (row?.source && names.generator && !top) return await findDefault(row, lookup);
  if (row) {
    const wanted = row.weights ?? `a model whose manifest has the generator ${quote(row.generator!)}`;
    throw invalidChain(`The package has no weights for this chain. Name some with .model() or --model: ${wanted}.`);
  }
  const fitting = namesFor("generator", { tokenizer, quantizer, family: names.family });
  if (!chain.generates || fitting.length === 0) {
    throw invalidChain(withoutAny(chain.generates ? "generator" : "quantizer", names));
  }
  throw invalidChain(
    `The model ${quote(top!.manifest.id)} fits only chains with the generator ${alternatives(fitting)}.`,
  );
}

/** The named helper, or else the zoo's, if the sampler or the guidance needs one. */
async function findHelper(chain: Chain, stack: readonly Model[], lookup: Lookup): Promise<Models["helper"]> {
  const named = last(stack, "helper");
  const stage = (["sampler", "guidance"] as const).find((stage) => entryOf(stage, chain.names[stage])?.helper);
  if (!named && !stage) return undefined;
  const { helperFor } = await import("./helpers.ts");
  return await helperFor({ chain, stage, named, generator: last(stack, "generator")!.manifest }, lookup);
}

export async function resolveModels(chain: Chain, lookup: Lookup): Promise<Models> {
  if (chain.wantedModel !== undefined && chain.models.length === 0) {
    const message = `This needs the model ${quote(chain.wantedModel)}, which is not in the zoo.`;
    throw new PixloomError("not-found", `${message} Give it with .model() or --model.`);
  }
  const named: Model[] = [];
  for (const reference of chain.models) named.push(await findModel(reference, lookup));
  for (const { manifest } of named) checkAgainstChain(manifest, chain);
  const stack = await withBases(await findTop(chain, named, lookup), lookup, named);
  const unused = (["tokenizer", "quantizer", "generator"] as const).map((kind): Model | undefined => last(named, kind))
    .find((model) => model && !stack.includes(model));
  if (unused) {
    throw invalidChain(`The model ${quote(unused.manifest.id)} does not fit ${quote(stack[0]!.manifest.id)}.`);
  }
  if (lookup.options.dtype !== undefined && !last(stack, "tokenizer")!.manifest.layout) {
    const message = `"dtype" is for Janus and Stable Diffusion. ${
      quote(stack[0]!.manifest.id)
    } comes in one precision.`;
    throw new PixloomError("invalid-option", message);
  }
  const generator = chain.generates ? last(stack, "generator") : undefined;
  return {
    tokenizer: last(stack, "tokenizer")!,
    quantizer: chain.custom.quantizer ? undefined : last(stack, "quantizer"),
    generator,
    prompts: generator && await findPromptSource(generator, lookup),
    helper: chain.generates ? await findHelper(chain, stack, lookup) : undefined,
  };
}
