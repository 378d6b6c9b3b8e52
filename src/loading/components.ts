/** Calls the factories of a chain's tokenizer and quantizer. */
import { CATALOG, tokenizerEntry } from "../catalog/catalog.ts";
import type { Chain } from "../catalog/chain.ts";
import type { QuantizerManifest, TokenizerManifest } from "../catalog/manifest.ts";
import { mergeOptions } from "../catalog/options.ts";
import { PixloomError, quote } from "../errors.ts";
import type { LoadedQuantizer } from "../pipeline/components.ts";
import type { Search } from "../quantizers/search.ts";
import type { Tokenizer } from "../tokenizers/tokenizer.ts";
import type { OpenModel } from "./model_files.ts";

export async function createTokenizer(model: OpenModel<TokenizerManifest>, chain: Chain): Promise<Tokenizer> {
  const entry = tokenizerEntry(model.manifest);
  const create = await entry.load();
  return await create({
    ...model,
    shapes: model.manifest.shapes,
    options: mergeOptions(entry, chain.options.tokenizer),
  });
}

/** `model` is the one that holds the quantizer, which may be the tokenizer. */
export async function createQuantizer(
  model: OpenModel<TokenizerManifest | QuantizerManifest>,
  tokenizer: OpenModel<TokenizerManifest>,
  search: Search,
  { custom, options, generates }: Chain,
): Promise<LoadedQuantizer | undefined> {
  if (custom.quantizer) return { quantizer: custom.quantizer, forPictures: custom.quantizer, settings: {} };
  const { id, kind, quantizer: name } = model.manifest;
  if (name === undefined) return undefined;
  const { shapes } = tokenizer.manifest;
  const standIn = await tokenizerEntry(tokenizer.manifest).loadQuantizer?.(shapes);
  if (standIn) return { quantizer: standIn, forPictures: standIn, trained: standIn, settings: {} };

  const entry = CATALOG.quantizer[name]!;
  const { dimensions } = shapes!;
  const created = (await entry.load())({
    graph: model.graph,
    codebook: await model.json("codebook"),
    search,
    dimensions,
    options: mergeOptions(entry, options.quantizer),
    isBuiltIn: kind === "tokenizer",
    generates,
  });
  const { quantizer, settings = {} } = created;
  if (quantizer.dimensions !== dimensions) {
    const fault = `have ${quantizer.dimensions} dimensions, but its latents have ${dimensions}`;
    throw new PixloomError("invalid-model", `The codes of ${quote(id)} ${fault}.`);
  }
  const forPictures = tokenizer.has("feedback") && !created.codesWholeWindows
    ? (await import("../quantizers/feedback.ts")).withFeedback(quantizer, tokenizer.graph("feedback"))
    : quantizer;
  return { trained: quantizer, ...created, settings, forPictures };
}
