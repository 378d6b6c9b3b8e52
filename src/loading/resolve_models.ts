/** Picks the models that a chain needs, and checks that they fit it. */
import { HELPER_NAMES, HELPERS, JANUS, type MethodNames, modelsFor, namesFor, STAGES } from "../../zoo/catalog.ts";
import {
  fingerprintOf,
  type GeneratorManifest,
  type HelperManifest,
  type Manifest,
  type QuantizerManifest,
  type TokenizerManifest,
} from "../../zoo/manifest.ts";
import { alternatives, PixloomError, quote } from "../errors.ts";
import { type Chain, invalidChain, ownSamplerMisfit, withoutAny } from "../pipeline/chain.ts";
import { findModel, type Lookup, type Model, namesOf, withBases } from "./model_lookup.ts";

export interface Models {
  readonly tokenizer: Model<TokenizerManifest>;
  readonly quantizer: Model<QuantizerManifest> | undefined;
  readonly generator: Model<GeneratorManifest> | undefined;
  /** A generator here drafts for the other. */
  readonly helper: Model<HelperManifest | GeneratorManifest> | undefined;
}

type Kind = Manifest["kind"];

/** Of each kind, the one that was named last counts. */
function last<K extends Kind>(models: readonly Model[], kind: K): Model<Extract<Manifest, { kind: K }>> | undefined {
  return models.findLast(({ manifest }) => manifest.kind === kind) as never;
}

function checkAgainstChain(manifest: Manifest, { names, customSampler }: Chain): void {
  const misfit = (stage: keyof MethodNames): PixloomError =>
    invalidChain(`The model ${quote(manifest.id)} does not fit the ${stage} ${quote(names[stage]!)}.`);
  if (manifest.kind === "judge") throw invalidChain(`${quote(manifest.id)} is a judge, and no stage of a chain.`);
  // A tokenizer may carry another quantizer than its own.
  const steps = STAGES.slice(0, { tokenizer: 1, quantizer: 2, generator: 3, helper: 3 }[manifest.kind]);
  const own = namesOf(manifest);
  const differing = steps.find((stage) => ![undefined, own[stage]].includes(names[stage]));
  if (differing) throw misfit(differing);
  for (const stage of own.generator ? ["sampler", "guidance"] as const : []) {
    const fitting = namesFor(stage, { generator: own.generator });
    if (names[stage] === undefined || fitting.includes(names[stage])) continue;
    if (stage === "sampler" && customSampler) throw ownSamplerMisfit(names[stage]);
    throw invalidChain(`${misfit(stage).message} Use ${alternatives(fitting)}.`);
  }
}

/** The model of the chain's last step: a named one, or else the first starter model that fits the named ones. */
async function findTop(chain: Chain, named: readonly Model[], lookup: Lookup): Promise<Model> {
  const top = last(named, "helper") ?? last(named, "generator") ?? last(named, "quantizer") ?? last(named, "tokenizer");
  const own = namesOf(top?.manifest);
  const { tokenizer = own.tokenizer, quantizer = own.quantizer } = chain.names;
  if (top && (own.generator || !chain.generates && own.quantizer === quantizer)) return top;
  const names = { ...chain.names, tokenizer, quantizer };
  const starter = modelsFor(names).find((model) => (model.generator !== undefined) === chain.generates);
  if (starter?.id) return await findModel(starter.id, lookup);
  if (starter?.generator === "janus" && names.generator && !top) return await findModel(JANUS, lookup);
  if (starter) {
    const kind = starter.generator === "diffusion" ? "Stable Diffusion as ONNX" : "a converted LlamaGen, or Janus";
    throw invalidChain(`The package has no weights for this chain. Name some with .model() or --model: ${kind}.`);
  }
  const fitting = namesFor("generator", { tokenizer, quantizer });
  if (!chain.generates || fitting.length === 0) {
    throw invalidChain(withoutAny(chain.generates ? "generator" : "quantizer", names));
  }
  throw invalidChain(
    `The model ${quote(top!.manifest.id)} fits only chains with the generator ${alternatives(fitting)}.`,
  );
}

/** It must draw the same tokens in the same order, from the same prompts. */
async function findDrafter(reference: string, target: GeneratorManifest, lookup: Lookup): Promise<Models["helper"]> {
  const drafter = await findModel(reference, lookup);
  const traitsOf = ({ generator, fits, shapes, files }: GeneratorManifest): Record<string, unknown> => ({
    "a next-token generator": namesFor("sampler", { generator }).includes("lantern"),
    "on the same tokenizer": fits.fingerprint,
    "of the same size": `${shapes.size} ${shapes.patch}`,
    "for the same prompts": files.vocabulary!.sha256,
  });
  const own = drafter.manifest.kind === "generator" ? traitsOf(drafter.manifest) : {};
  const fault = Object.entries(traitsOf(target)).find(([trait, value]) => own[trait] !== value)?.[0];
  if (!fault) return drafter as Model<GeneratorManifest>;
  const message = `${quote(drafter.manifest.id)} cannot draft for ${quote(target.id)}: it is not ${fault}.`;
  throw new PixloomError("model-mismatch", message);
}

/** The named helper, or else the zoo's, if the sampler or the guidance needs one. */
async function findHelper(chain: Chain, stack: readonly Model[], lookup: Lookup): Promise<Models["helper"]> {
  const { names } = chain;
  const generator = last(stack, "generator")!.manifest;
  const named = last(stack, "helper");
  if (chain.samplerOptions?.drafter) return await findDrafter(chain.samplerOptions.drafter, generator, lookup);
  const needed = HELPER_NAMES.find((name) => name === names.sampler || name === names.guidance);
  if (named?.manifest.helper === needed) return named;
  if (named) {
    throw invalidChain(`${quote(named.manifest.id)} serves "${named.manifest.helper}", which this chain does not use.`);
  }
  const starter = HELPERS.find(({ helper, serves }) => helper === needed && serves === generator.id);
  const found = starter && await findModel(starter.id, lookup) as Model<HelperManifest>;
  if (found?.manifest.fits.fingerprint === fingerprintOf(generator)) return found;
  const message = `"${needed}" needs a helper network that was trained for ${
    quote(generator.id)
  }, and the zoo has none.`;
  const advice = needed === "lantern" ? ' Or name a smaller generator with the option "drafter".' : "";
  throw invalidChain(
    `${message} Make one with the recipe train_helper, and name it with a second .model() or --model.${advice}`,
  );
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
  return {
    tokenizer: last(stack, "tokenizer")!,
    quantizer: chain.customQuantizer ? undefined : last(stack, "quantizer"),
    generator: chain.generates ? last(stack, "generator") : undefined,
    helper: chain.generates ? await findHelper(chain, stack, lookup) : undefined,
  };
}
