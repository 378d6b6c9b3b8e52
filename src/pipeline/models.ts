/** Finds the models that a chain needs, and checks that they fit it and each other. */
import { modelsFor } from "../../zoo/catalog.ts";
import { fingerprintOf, type GeneratorManifest, type Manifest, type TokenizerManifest } from "../../zoo/manifest.ts";
import { alternatives, hasCode, PixloomError, quote } from "../errors.ts";
import type { Host } from "../runtime/host.ts";
import { isZooId, type ModelSource, resolveSource, siblingSource } from "../store/source.ts";
import type { Store } from "../store/store.ts";
import { type Chain, invalidChain } from "./chain.ts";
import type { LoadOptions } from "./load_options.ts";

export interface Model<Kind extends Manifest = Manifest> {
  readonly source: ModelSource;
  readonly manifest: Kind;
}

export interface Models {
  readonly tokenizer: Model<TokenizerManifest>;
  readonly generator: Model<GeneratorManifest> | undefined;
}

export interface Lookup {
  readonly host: Host;
  readonly store: Store;
  readonly options: LoadOptions;
}

const isTokenizer = (model: Model): model is Model<TokenizerManifest> => model.manifest.kind === "tokenizer";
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

/** A generator's tokenizer is in the zoo, or else in the folder of its id beside the generator's own. */
export async function findTokenizerOf({ source, manifest }: Model<GeneratorManifest>, lookup: Lookup): Promise<Model> {
  const { id } = manifest.fits;
  if (isZooId(id)) return findModel(id, lookup);
  const sibling = siblingSource(source, id);
  try {
    return { source: sibling, manifest: await lookup.store.manifest(sibling, lookup.options.signal) };
  } catch (cause) {
    if (!hasCode(cause, "not-found")) throw cause;
    const message = `${quote(manifest.id)} needs the tokenizer ${quote(id)}, which is not in a folder beside it.`;
    throw new PixloomError("not-found", `${message} Name that too, with a second .model() or --model.`, { cause });
  }
}

export async function resolveModels(chain: Chain, lookup: Lookup): Promise<Models> {
  const named: Model[] = [];
  for (const reference of chain.models) named.push(await findModel(reference, lookup));
  const starter = (generates: boolean): Promise<Model> =>
    findModel(modelsFor(chain.names).find(({ generator }) => (generator !== undefined) === generates)!.id, lookup);

  const generator = named.findLast(isGenerator) ??
    (chain.generates ? await starter(true) as Model<GeneratorManifest> : undefined);
  const tokenizer = named.findLast(isTokenizer) ??
    await (generator ? findTokenizerOf(generator, lookup) : starter(false));
  if (!isTokenizer(tokenizer)) throw invalidChain(`${quote(tokenizer.manifest.id)} is not a tokenizer.`);
  if (generator && generator.manifest.fits.fingerprint !== fingerprintOf(tokenizer.manifest)) {
    const { id, fits } = generator.manifest;
    const found = `${quote(tokenizer.manifest.id)} (${fingerprintOf(tokenizer.manifest)})`;
    const message = `${quote(id)} was trained on the tokenizer ${quote(fits.id)} (${
      quote(fits.fingerprint)
    }), not ${found}.`;
    throw new PixloomError("model-mismatch", `${message} Name a generator and a tokenizer that belong together.`);
  }
  return { tokenizer, generator: chain.generates ? generator : undefined };
}
