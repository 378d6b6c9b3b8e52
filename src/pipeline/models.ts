/** Finds the models that a chain needs, and checks that they fit it and each other. */
import { modelsFor } from "../../zoo/catalog.ts";
import {
  fingerprintOf,
  type GeneratorManifest,
  type Manifest,
  type QuantizerManifest,
  type TokenizerManifest,
} from "../../zoo/manifest.ts";
import { alternatives, hasCode, PixloomError, quote } from "../errors.ts";
import type { Host } from "../runtime/host.ts";
import { isZooId, type ModelSource, resolveSource, siblingSource } from "../store/source.ts";
import type { Store } from "../store/store.ts";
import { type Chain, invalidChain, withoutAny } from "./chain.ts";
import type { LoadOptions } from "./load_options.ts";

export interface Model<Kind extends Manifest = Manifest> {
  readonly source: ModelSource;
  readonly manifest: Kind;
}

export interface Models {
  readonly tokenizer: Model<TokenizerManifest>;
  readonly quantizer: Model<QuantizerManifest> | undefined;
  readonly generator: Model<GeneratorManifest> | undefined;
}

export interface Lookup {
  readonly host: Host;
  readonly store: Store;
  readonly options: LoadOptions;
}

type Fitted = QuantizerManifest | GeneratorManifest;

const isTokenizer = (model: Model): model is Model<TokenizerManifest> => model.manifest.kind === "tokenizer";
const isQuantizer = (model: Model): model is Model<QuantizerManifest> => model.manifest.kind === "quantizer";
const isGenerator = (model: Model): model is Model<GeneratorManifest> => model.manifest.kind === "generator";

export async function findModel(reference: string | URL, { host, store, options }: Lookup): Promise<Model> {
  const source = resolveSource(reference, host, options);
  try {
    return { source, manifest: await store.manifest(source, options.signal) };
  } catch (cause) {
    if (!hasCode(cause, "not-found") || isZooId(reference) || /[/\\:]/.test(String(reference))) throw cause;
    const ids = alternatives(modelsFor({}).map(({ id }) => id));
    const message = `${quote(String(reference))} is neither a folder with a model.json nor a zoo id. Use ${ids}.`;
    throw new PixloomError("not-found", message, { cause });
  }
}

/** The model that another stands on is in the zoo, or else in the folder of its id beside the other's own. */
async function findBase({ source, manifest }: Model<Fitted>, lookup: Lookup): Promise<Model> {
  const { id } = manifest.fits;
  if (isZooId(id)) return findModel(id, lookup);
  const sibling = siblingSource(source, id);
  try {
    return { source: sibling, manifest: await lookup.store.manifest(sibling, lookup.options.signal) };
  } catch (cause) {
    if (!hasCode(cause, "not-found")) throw cause;
    const message = `${quote(manifest.id)} needs the model ${quote(id)}, which is not in a folder beside it.`;
    throw new PixloomError("not-found", `${message} Name that too, with a second .model() or --model.`, { cause });
  }
}

function checkFit({ id, fits, kind }: Fitted, base: Manifest): void {
  if (fits.fingerprint === fingerprintOf(base) && base.kind !== kind && base.kind !== "generator") return;
  const [wanted, found] = [
    `${quote(fits.id)} (${quote(fits.fingerprint)})`,
    `${quote(base.id)} (${fingerprintOf(base)})`,
  ];
  const message = `${quote(id)} was trained on the model ${wanted}, not ${found}. Name models that belong together.`;
  throw new PixloomError("model-mismatch", message);
}

/** `model`, and then each that it stands on, down to a tokenizer. Those in `named` go before any search. */
export async function withBases(model: Model, lookup: Lookup, named: readonly Model[] = []): Promise<Model[]> {
  if (isTokenizer(model)) return [model];
  const fitted = model as Model<Fitted>;
  const candidates = named.filter((each) =>
    isGenerator(model) ? each.manifest.quantizer === model.manifest.quantizer : isTokenizer(each)
  );
  const base = candidates.findLast((each) => !isGenerator(each)) ?? await findBase(fitted, lookup);
  checkFit(fitted.manifest, base.manifest);
  return [model, ...await withBases(base, lookup, named)];
}

/** The model of the chain's last step: a named one, or else the first starter model that fits the named ones. */
async function findTop(chain: Chain, named: readonly Model[], lookup: Lookup): Promise<Model> {
  const [tokenizer, quantizer, generator] = [isTokenizer, isQuantizer, isGenerator].map((is) => named.findLast(is));
  const given = generator ?? quantizer ?? tokenizer;
  const names = { ...chain.names };
  names.tokenizer ??= given?.manifest.tokenizer;
  names.quantizer ??= given?.manifest.quantizer;
  const enough = generator ?? (chain.generates ? undefined : quantizer);
  if (enough) return enough;
  if (tokenizer && !chain.generates && tokenizer.manifest.quantizer === names.quantizer) return tokenizer;
  const starter = modelsFor(names).find((model) => (model.generator !== undefined) === chain.generates);
  if (!starter) throw invalidChain(withoutAny(chain.generates ? "generator" : "quantizer", names));
  return await findModel(starter.id, lookup);
}

export async function resolveModels(chain: Chain, lookup: Lookup): Promise<Models> {
  if (chain.wantedModel !== undefined && chain.models.length === 0) {
    const message = `This needs the model ${quote(chain.wantedModel)}, which is not in the zoo.`;
    throw new PixloomError("not-found", `${message} Give it with .model() or --model.`);
  }
  const named: Model[] = [];
  for (const reference of chain.models) named.push(await findModel(reference, lookup));
  for (const { manifest } of named) {
    for (const step of ["tokenizer", "quantizer"] as const) {
      // A tokenizer may carry another quantizer than its own.
      if (
        [undefined, manifest[step]].includes(chain.names[step] as never) ||
        step === "quantizer" && manifest.kind === "tokenizer"
      ) continue;
      throw invalidChain(`The model ${quote(manifest.id)} does not fit the ${step} ${quote(chain.names[step]!)}.`);
    }
  }
  const stack = await withBases(await findTop(chain, named, lookup), lookup, named);
  const unused = [isTokenizer, isQuantizer].map((is) => named.findLast(is)).find((model) =>
    model && !stack.includes(model)
  );
  if (unused) {
    throw invalidChain(`The model ${quote(unused.manifest.id)} does not fit ${quote(stack[0]!.manifest.id)}.`);
  }
  return {
    tokenizer: stack.find(isTokenizer)!,
    quantizer: chain.ownQuantizer ? undefined : stack.find(isQuantizer),
    generator: chain.generates ? stack.find(isGenerator) : undefined,
  };
}
