/** Turns a chain into a pipeline. */
import type { Host } from "../runtime/host.ts";
import { Store } from "../store/store.ts";
import type { Chain } from "../pipeline/chain.ts";
import { TokenMetadata } from "../pipeline/token_metadata.ts";
import { checkLoadOptions, engineOn, type LoadOptions } from "./load_options.ts";
import { Loader } from "./model_files.ts";
import { resolveModels } from "./resolve_models.ts";
import { makeQuantizing } from "../pipeline/quantizing.ts";
import { declareSearch } from "./code_search.ts";
import { TokenizerPipeline } from "../pipeline/tokenizer_pipeline.ts";
import { makeTokenizer } from "../pipeline/tokenizing.ts";

export async function load(host: Host, chain: Chain, given: LoadOptions | undefined): Promise<TokenizerPipeline> {
  const options = checkLoadOptions(given);
  const store = new Store(host, options);
  const models = await resolveModels(chain, { host, store, options, generates: chain.generates });
  const size = models.generator &&
    (await import("../pipeline/generating.ts")).pictureSize(
      models.generator.manifest,
      models.tokenizer.manifest,
      chain,
    );
  const loader = new Loader(store, options, Object.values(models).filter((model) => model !== undefined));
  const engine = engineOn(host, options);
  const tokenizerFiles = loader.declare(models.tokenizer, engine);
  const search = declareSearch(tokenizerFiles, engine);
  const quantizerFiles = models.quantizer && loader.declare(models.quantizer, engine);
  const generatorFiles = models.generator && loader.declare(models.generator, engine);
  const helper = models.helper && loader.declare(models.helper, engine);

  return await loader.open(engine, async () => {
    const tokenizer = await makeTokenizer(tokenizerFiles, chain);
    const quantizing = await makeQuantizing(quantizerFiles ?? tokenizerFiles, tokenizerFiles, search, chain);
    const manifests = [tokenizerFiles.manifest, ...quantizerFiles ? [quantizerFiles.manifest] : []];
    const metadata = new TokenMetadata(manifests, tokenizer, quantizing);
    const components = { host, store, engine, manifests, tokenizer, quantizing, metadata, search };
    if (!generatorFiles) return new TokenizerPipeline(components);
    const latentShape = tokenizer.latentShape({ ...size!, opaque: false });
    const ingredients = {
      files: generatorFiles,
      helper,
      quantizer: quantizing?.trained,
      size: size!,
      latentShape,
      chain,
    };
    const [{ makeGenerating }, { GeneratorPipeline }] = await Promise.all([
      import("../pipeline/generating.ts"),
      import("../pipeline/generator_pipeline.ts"),
    ]);
    return new GeneratorPipeline({ ...components, generating: await makeGenerating(ingredients) });
  });
}
