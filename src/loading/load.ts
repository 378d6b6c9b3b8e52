/** Turns a chain into a pipeline. */
import { ANCHORS } from "../../zoo/starters.ts";
import type { Chain } from "../catalog/chain.ts";
import { manifestParser } from "../catalog/manifest.ts";
import { TokenMetadata } from "../pipeline/token_metadata.ts";
import { TokenizerPipeline } from "../pipeline/tokenizer_pipeline.ts";
import type { Host } from "../runtime/host.ts";
import { Store } from "../store/store.ts";
import { declareExactSearch, declareSearch } from "./code_search.ts";
import { createQuantizer, createTokenizer } from "./components.ts";
import { checkLoadOptions, engineOn, type LoadOptions } from "./load_options.ts";
import { Loader } from "./model_files.ts";
import { resolveModels } from "./resolve_models.ts";

export async function load(host: Host, chain: Chain, given: LoadOptions | undefined): Promise<TokenizerPipeline> {
  const options = checkLoadOptions(given);
  const store = new Store(host, options, manifestParser(chain.custom));
  const lookup = { host, store, options, generates: chain.generates };
  const models = await resolveModels(chain, lookup);
  const size = models.generator &&
    (await import("./generator_components.ts")).pictureSize(
      models.generator.manifest,
      models.tokenizer.manifest,
      chain,
    );
  const loader = new Loader(store, options, Object.values(models).filter((model) => model !== undefined), chain);
  const engine = engineOn(host, options);
  const tokenizerModel = loader.declare(models.tokenizer, engine);
  const search = declareSearch(tokenizerModel, engine);
  const exactSearch = declareExactSearch(tokenizerModel, engine);
  const quantizerModel = models.quantizer && loader.declare(models.quantizer, engine);
  const generatorModel = models.generator && loader.declare(models.generator, engine);
  const promptModel = models.prompts && loader.declare(models.prompts, engine);
  const helper = models.helper && loader.declare(models.helper, engine);

  return await loader.open(engine, async () => {
    const tokenizer = await createTokenizer(tokenizerModel, chain);
    const quantizing = generatorModel && !generatorModel.manifest.quantizer
      ? undefined
      : await createQuantizer(quantizerModel ?? tokenizerModel, tokenizerModel, search, chain);
    const manifests = [tokenizerModel.manifest, ...quantizerModel ? [quantizerModel.manifest] : []];
    const metadata = new TokenMetadata(manifests, tokenizer, quantizing);
    const components = { host, store, engine, manifests, tokenizer, quantizing, metadata, search: exactSearch };
    if (!generatorModel) return new TokenizerPipeline(components);
    const [{ createGenerator, encoderOf, starterJson }, { GeneratorPipeline }] = await Promise.all([
      import("./generator_components.ts"),
      import("../pipeline/generator_pipeline.ts"),
    ]);
    const drawer = await createGenerator({
      model: generatorModel,
      promptModel: promptModel ?? generatorModel,
      helper,
      quantizer: quantizing?.trained,
      size: size!,
      latentShape: tokenizer.latentShape({ ...size!, opaque: false }),
      chain,
      lookup,
      engine,
    });
    if (!encoderOf(promptModel ?? generatorModel, chain).drawsParts) {
      return new GeneratorPipeline({ ...components, drawer });
    }
    const { StickerPipeline } = await import("../stickers/sticker_pipeline.ts");
    return new StickerPipeline(
      { ...components, drawer },
      (signal) => starterJson(lookup, ANCHORS, "anchors", signal),
    );
  });
}
