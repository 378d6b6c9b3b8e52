/** Turns a chain into a pipeline. */
import { bytesOf, type FileEntry, type GeneratorManifest, type TokenizerManifest } from "../../zoo/manifest.ts";
import { namesFor, type SamplerName } from "../../zoo/catalog.ts";
import { bitdance, type BitDanceModel } from "../generators/bitdance.ts";
import { cacheOutputs } from "../generators/key_value_cache.ts";
import { codebookQuantizer } from "../quantizers/codebook.ts";
import { groupVqCodebook } from "../quantizers/group_vq.ts";
import type { Quantizer } from "../quantizers/quantizer.ts";
import { Engine } from "../runtime/engine.ts";
import type { Graph } from "../runtime/graph.ts";
import type { Host } from "../runtime/host.ts";
import { toUrl } from "../store/source.ts";
import { DownloadProgress } from "../store/progress.ts";
import { Store } from "../store/store.ts";
import { type TaskOptions, throwIfAborted } from "../tasks.ts";
import { Vocabulary } from "../text/prompt.ts";
import { convTokenizer } from "../tokenizers/conv.ts";
import type { Tokenizer } from "../tokenizers/tokenizer.ts";
import type { Chain } from "./chain.ts";
import { GeneratorPipeline } from "./generator_pipeline.ts";
import { checkLoadOptions, type LoadOptions } from "./load_options.ts";
import { chooseSampler } from "./methods.ts";
import { type Model, resolveModels } from "./models.ts";
import { TokenizerPipeline } from "./tokenizer_pipeline.ts";

class Loader {
  readonly #engine: Engine;
  readonly #store: Store;
  readonly #options: LoadOptions;
  readonly #progress: DownloadProgress;

  constructor(engine: Engine, store: Store, options: LoadOptions, models: readonly Model[]) {
    this.#engine = engine;
    this.#store = store;
    this.#options = options;
    this.#progress = new DownloadProgress(bytesOf(...models.map(({ manifest }) => manifest)));
  }

  graph({ source, manifest }: Model, entry: FileEntry, resident: readonly string[] = []): Graph {
    const weights = (task: TaskOptions): Promise<Uint8Array | URL> =>
      this.#progress.track(entry, task, (tracked) => this.#store.file(source, entry, tracked));
    return this.#engine.add({ label: `${manifest.id}/${entry.name}`, bytes: entry.bytes, resident, weights });
  }

  json({ source }: Model, entry: FileEntry): Promise<unknown> {
    return this.#progress.track(entry, this.#options, (tracked) => this.#store.json(source, entry, tracked));
  }
}

function declareTokenizer(
  loader: Loader,
  model: Model<TokenizerManifest>,
): { tokenizer: Tokenizer; readQuantizer(): Promise<Quantizer> } {
  const { files, shapes, quantizer } = model.manifest;
  const search = loader.graph(model, files.search);
  return {
    tokenizer: convTokenizer(loader.graph(model, files.encoder), loader.graph(model, files.decoder), shapes),
    readQuantizer: async (): Promise<Quantizer> =>
      codebookQuantizer(quantizer, groupVqCodebook(await loader.json(model, files.codebook)), search),
  };
}

function declareGenerator(loader: Loader, model: Model<GeneratorManifest>): BitDanceModel["graphs"] {
  const { files, shapes } = model.manifest;
  return {
    prompt: loader.graph(model, files.prompt),
    backbone: loader.graph(model, files.backbone, cacheOutputs(shapes)),
    head: loader.graph(model, files.head),
    posterior: loader.graph(model, files.posterior),
  };
}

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
  const { tokenizer, readQuantizer } = declareTokenizer(loader, models.tokenizer);
  const graphs = models.generator && declareGenerator(loader, models.generator);

  await engine.start(options);
  try {
    const trained = await readQuantizer();
    const quantizer = chain.ownQuantizer ?? trained;
    const parts = { host, store, engine, tokenizer, quantizer, manifest: models.tokenizer.manifest };
    const vocabulary = models.generator &&
      new Vocabulary(await loader.json(models.generator, models.generator.manifest.files.vocabulary));
    for (const { source, manifest } of used) await store.remember(source, manifest);
    throwIfAborted(signal);
    if (!models.generator || !graphs || !vocabulary) return new TokenizerPipeline(parts);

    const { manifest } = models.generator;
    const { shapes } = manifest;
    const latentShape = tokenizer.latentShape({ width: shapes.size, height: shapes.size });
    return new GeneratorPipeline(parts, {
      manifest,
      vocabulary,
      generator: bitdance({ graphs, quantizer, shapes, latentShape }),
      sampler: chain.sampler ?? chooseSampler(namesFor("sampler", { generator: manifest.generator })[0] as SamplerName),
      guidance: chain.guidance ?? {},
    });
  } catch (error) {
    await engine.dispose();
    throw error;
  }
}
