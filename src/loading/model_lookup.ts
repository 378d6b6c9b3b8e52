/** Finds a model by its reference, and those that it stands on. */
import { FAMILY_NAMES, MODEL_IDS } from "../../zoo/starters.ts";
import type { MethodNames } from "../catalog/compatibility.ts";
import type { GeneratorManifest, Manifest } from "../catalog/manifest.ts";
import { alternatives, hasCode, PixloomError, quote } from "../errors.ts";
import { didYouMean } from "../misspelling.ts";
import type { Host } from "../runtime/host.ts";
import { fingerprintOf, type Fits } from "../store/manifest.ts";
import { isZooId, locateModel, type ModelSource, siblingSource } from "../store/source.ts";
import type { Store } from "../store/store.ts";
import type { LoadOptions } from "./load_options.ts";

export interface Model<Kind extends Manifest = Manifest> {
  readonly source: ModelSource;
  readonly manifest: Kind;
  /** The model that it stands on, where one repository holds both. */
  readonly base?: Model | undefined;
}

export interface Lookup {
  readonly host: Host;
  readonly store: Store<Manifest>;
  readonly options: LoadOptions;
  readonly generates?: boolean;
}

type Fitted = Extract<Manifest, { fits: object }>;

const BASE_KINDS: Record<Fitted["kind"], readonly Manifest["kind"][]> = {
  quantizer: ["tokenizer"],
  generator: ["tokenizer", "quantizer"],
  helper: ["generator"],
};

export function namesOf(manifest: Manifest | undefined): MethodNames {
  const { tokenizer, quantizer, generator } = (manifest ?? {}) as MethodNames;
  return { tokenizer, quantizer, generator };
}

export async function findModel(reference: string | URL, lookup: Lookup): Promise<Model> {
  const { host, store, options } = lookup;
  const source = await locateModel(reference, host, options);
  const withManifest = async (): Promise<Model> => ({ source, manifest: await store.manifest(source, options.signal) });
  try {
    if (isZooId(reference)) return await withManifest();
    return await (await import("./pretrained/find.ts")).findAnyModel(source, lookup, withManifest);
  } catch (cause) {
    if (!hasCode(cause, "not-found") || isZooId(reference) || /[/\\:]/.test(String(reference))) throw cause;
    const known = [...FAMILY_NAMES, ...MODEL_IDS];
    const message = `${quote(String(reference))} is neither a folder with a model.json nor a zoo id.${
      didYouMean(reference, known)
    } Use ${alternatives(known)}.`;
    throw new PixloomError("not-found", message, { cause });
  }
}

/** The model that another stands on is in the zoo, or else in the folder of its id beside the other's own. */
async function findBase({ source, manifest }: Model, { id }: Fits, lookup: Lookup): Promise<Model> {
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

/** Whether `base` is of a kind and a method that `model` could stand on. */
function couldBear(base: Manifest, model: Fitted): boolean {
  if (!BASE_KINDS[model.kind].includes(base.kind)) return false;
  const { tokenizer, quantizer } = namesOf(base);
  // A generator of latents takes them unrounded, whichever quantizer their tokenizer has.
  const passesItBy = base.kind === "tokenizer" && !model.quantizer && tokenizer === model.tokenizer;
  return model.kind === "quantizer" || quantizer === model.quantizer || passesItBy;
}

function checkFit(id: string, fits: Fits, base: Manifest, isOfRightKind: boolean): void {
  if (fits.fingerprint === fingerprintOf(base) && isOfRightKind) return;
  const wanted = `${quote(fits.id)} (${quote(fits.fingerprint)})`;
  const found = `${quote(base.id)} (${fingerprintOf(base)})`;
  const message = `${quote(id)} was trained on the model ${wanted}, not ${found}. Name models that belong together.`;
  throw new PixloomError("model-mismatch", message);
}

/** `model`, and then each that it stands on, down to a tokenizer. Those in `named` go before any search. */
export async function withBases(model: Model, lookup: Lookup, named: readonly Model[] = []): Promise<Model[]> {
  const { manifest } = model;
  if (!("fits" in manifest)) return [model];
  const base = model.base ?? named.findLast((each) => couldBear(each.manifest, manifest)) ??
    await findBase(model, manifest.fits, lookup);
  checkFit(manifest.id, manifest.fits, base.manifest, couldBear(base.manifest, manifest));
  return [model, ...await withBases(base, lookup, named)];
}

/** The generator whose prompt encoder `model` uses, if it has none of its own. */
export async function findPromptSource(model: Model, lookup: Lookup): Promise<Model<GeneratorManifest> | undefined> {
  const { manifest } = model;
  if (manifest.kind !== "generator" || !manifest.promptsFrom) return undefined;
  const found = await findBase(model, manifest.promptsFrom, lookup);
  const hasPrompts = found.manifest.kind === "generator" && !found.manifest.promptsFrom;
  checkFit(manifest.id, manifest.promptsFrom, found.manifest, hasPrompts);
  return found as Model<GeneratorManifest>;
}
