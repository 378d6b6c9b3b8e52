/** Turns a chain into a pipeline. */
import { Engine } from "../runtime/engine.ts";
import type { Host } from "../runtime/host.ts";
import { toUrl } from "../store/source.ts";
import { Store } from "../store/store.ts";
import { throwIfAborted } from "../tasks.ts";
import { makeGenerator, makeTokenizer } from "./assembly.ts";
import type { Chain } from "./chain.ts";
import { GeneratorPipeline } from "./generator_pipeline.ts";
import { Labels } from "./labels.ts";
import { checkLoadOptions, type LoadOptions } from "./load_options.ts";
import { Loader } from "./loader.ts";
import { resolveModels } from "./models.ts";
import { makeQuantizing } from "./quantizing.ts";
import { TokenizerPipeline } from "./tokenizer_pipeline.ts";

export async function load(host: Host, chain: Chain, given: LoadOptions | undefined): Promise<TokenizerPipeline> {
  const options = checkLoadOptions(given);
  const { device = "auto", threads, fetch, wasmFolder, signal } = options;
  throwIfAborted(signal);
  const store = new Store(host, options);
  const models = await resolveModels(chain, { host, store, options });
  const used = [models.tokenizer, models.quantizer, models.generator].filter((model) => model !== undefined);
  const engine = new Engine(host, device, {
    threads,
    fetch,
    wasmFolder: wasmFolder ? toUrl(wasmFolder, host) : undefined,
  });
  const loader = new Loader(store, options, used);
  const tokenizerFiles = loader.declare(models.tokenizer, engine);
  const quantizerFiles = models.quantizer && loader.declare(models.quantizer, engine);
  const generatorFiles = models.generator && loader.declare(models.generator, engine);

  await engine.start(options);
  try {
    const tokenizer = await makeTokenizer(tokenizerFiles, chain);
    const quantizing = await makeQuantizing(quantizerFiles ?? tokenizerFiles, tokenizerFiles, chain);
    const generating = generatorFiles && await makeGenerator(generatorFiles, tokenizer, quantizing!, chain);
    await loader.complete(used.filter(({ source }) => !source.manifest));
    throwIfAborted(signal);
    const manifests = [tokenizerFiles.manifest, ...quantizerFiles ? [quantizerFiles.manifest] : []];
    const parts = {
      host,
      store,
      engine,
      manifests,
      tokenizer,
      quantizing,
      labels: new Labels(manifests, tokenizer, quantizing),
    };
    return generating ? new GeneratorPipeline(parts, generating) : new TokenizerPipeline(parts);
  } catch (error) {
    await engine.dispose();
    throw error;
  }
}
