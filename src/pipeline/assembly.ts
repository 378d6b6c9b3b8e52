/**
 * Joins a model's files into methods. Graphs are declared first, and the rest is read once a device has taken them,
 * so that a model which cannot run is refused before any download.
 */
import { namesFor, type SamplerName } from "../../zoo/catalog.ts";
import type { GeneratorManifest, TokenizerManifest } from "../../zoo/manifest.ts";
import { bitdance } from "../generators/bitdance.ts";
import { cacheOutputs } from "../generators/key_value_cache.ts";
import { codebookQuantizer } from "../quantizers/codebook.ts";
import { withFeedback } from "../quantizers/feedback.ts";
import { groupVqCodebook } from "../quantizers/group_vq.ts";
import type { Quantizer } from "../quantizers/quantizer.ts";
import { Vocabulary } from "../text/prompt.ts";
import { convTokenizer } from "../tokenizers/conv.ts";
import type { Tokenizer } from "../tokenizers/tokenizer.ts";
import type { Chain } from "./chain.ts";
import type { GeneratorParts } from "./generator_pipeline.ts";
import type { Loader } from "./loader.ts";
import { chooseSampler } from "./methods.ts";
import type { Model } from "./models.ts";

export interface TrainedTokenizer {
  readonly tokenizer: Tokenizer;
  /** For pictures. */
  readonly quantizer: Quantizer;
  /** Plain nearest-code search, for vectors that are meant to be codes already. */
  readonly codebook: Quantizer;
}

export function declareTokenizer(loader: Loader, model: Model<TokenizerManifest>): () => Promise<TrainedTokenizer> {
  const { files, shapes, quantizer } = model.manifest;
  const tokenizer = convTokenizer(loader.graph(model, files.encoder), loader.graph(model, files.decoder), shapes);
  const [search, feedback] = [loader.graph(model, files.search), loader.graph(model, files.feedback)];
  return async () => {
    const codebook = codebookQuantizer(quantizer, groupVqCodebook(await loader.json(model, files.codebook)), search);
    return { tokenizer, codebook, quantizer: withFeedback(codebook, feedback) };
  };
}

export function declareGenerator(
  loader: Loader,
  model: Model<GeneratorManifest>,
  chain: Chain,
): (trained: TrainedTokenizer) => Promise<GeneratorParts> {
  const { manifest } = model;
  const { files, shapes } = manifest;
  const graphs = {
    prompt: loader.graph(model, files.prompt),
    backbone: loader.graph(model, files.backbone, cacheOutputs(shapes)),
    head: loader.graph(model, files.head),
  };
  return async ({ tokenizer, codebook }) => {
    const latentShape = tokenizer.latentShape({ width: shapes.size, height: shapes.size });
    return {
      manifest,
      vocabulary: new Vocabulary(await loader.json(model, files.vocabulary)),
      generator: bitdance({ graphs, quantizer: codebook, shapes, latentShape }),
      sampler: chain.sampler ?? chooseSampler(namesFor("sampler", { generator: manifest.generator })[0] as SamplerName),
      guidance: chain.guidance ?? {},
    };
  };
}
