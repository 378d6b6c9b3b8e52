/** Turns a chain into a pipeline. */
import { Engine } from "../runtime/engine.ts";
import type { Host } from "../runtime/host.ts";
import { toUrl } from "../store/source.ts";
import { Store } from "../store/store.ts";
import { throwIfAborted } from "../tasks.ts";
import { declareGenerator, declareTokenizer } from "./assembly.ts";
import type { Chain } from "./chain.ts";
import { GeneratorPipeline } from "./generator_pipeline.ts";
import { checkLoadOptions, type LoadOptions } from "./load_options.ts";
import { Loader } from "./loader.ts";
import { resolveModels } from "./models.ts";
import { TokenizerPipeline } from "./tokenizer_pipeline.ts";

export async function load(host: Host, chain: Chain, given: LoadOptions | undefined): Promise<TokenizerPipeline> {
  const options = checkLoadOptions(given);
  const { device = "auto", threads, fetch, wasmFolder, signal } = options;
  throwIfAborted(signal);
  const store = new Store(host, options);
  const models = await resolveModels(chain, { host, store, options });
  const used = [models.tokenizer, ...models.generator ? [models.generator] : []];
  const engine = new Engine(host, device, {
    threads,
    fetch,
    wasmFolder: wasmFolder ? toUrl(wasmFolder, host) : undefined,
  });
  const loader = new Loader(engine, store, options, used);
  const finishTokenizer = declareTokenizer(loader, models.tokenizer);
  const finishGenerator = models.generator && declareGenerator(loader, models.generator, chain);

  await engine.start(options);
  try {
    const trained = await finishTokenizer();
    const generating = await finishGenerator?.(trained);
    for (const { source, manifest } of used) await store.remember(source, manifest);
    throwIfAborted(signal);
    const quantizer = chain.ownQuantizer ?? trained.quantizer;
    const parts = { host, store, engine, tokenizer: trained.tokenizer, quantizer, manifest: models.tokenizer.manifest };
    return generating ? new GeneratorPipeline(parts, generating) : new TokenizerPipeline(parts);
  } catch (error) {
    await engine.dispose();
    throw error;
  }
}
