/** Holds the pipeline, so that the page stays responsive. */
import {
  type EditOptions,
  type GeneratorPipeline,
  type Latents,
  type LoadOptions,
  PixloomError,
  type Preview,
  type Stage,
  type TaskOptions,
  tokenizer,
  type TokenizerPipeline,
  type Tokens,
} from "pixloom";
import type { Drawing, Job, News, Order, Settings } from "./messages.ts";
import { describe, tokenMap } from "./token_map.ts";

type Pipeline = GeneratorPipeline<Tokens | Latents> | TokenizerPipeline<Tokens | Latents>;
/** The names come from pickers, so the builder checks them at run time. This is it without its compile errors. */
type Unchecked =
  & { load(options: LoadOptions): Promise<Pipeline> }
  & { [Name in Stage]: (name: string | undefined, options?: object) => Unchecked };
type Task = TaskOptions & { tell(news: News): void };

const running = new Map<number, AbortController>();
let loaded: { key: string; pipeline: Pipeline } | undefined;
/** Jobs take turns, so that none loses its pipeline to a change of chain. */
let lastJob: Promise<void> = Promise.resolve();

async function pipelineFor(settings: Settings, { signal, onProgress }: Task): Promise<Pipeline> {
  const key = JSON.stringify(settings);
  if (loaded?.key === key) return loaded.pipeline;
  await loaded?.pipeline.dispose();
  loaded = undefined;
  const { quantizer, generator, sampler, guidance, options, size } = settings;
  let chain = (tokenizer as unknown as Unchecked["tokenizer"])(settings.tokenizer || undefined);
  if (quantizer) chain = chain.quantizer(quantizer);
  if (generator) {
    chain = chain.generator(generator, { size }).sampler(sampler, options.sampler).guidance(guidance, options.guidance);
  }
  const pipeline = await chain.load({ device: settings.device, signal, onProgress });
  loaded = { key, pipeline };
  return pipeline;
}

async function draw(pipeline: Pipeline, drawing: Drawing, { signal, tell }: Task): Promise<News> {
  if (!("stream" in pipeline)) {
    return { kind: "failed", message: "This chain has no generator. Pick another, or try it on a photo." };
  }
  const started = performance.now();
  let last!: Preview<Tokens | Latents>;
  for await (last of pipeline.stream({ ...drawing, signal })) {
    tell({ kind: "preview", images: last.images.map(({ width, height, data }) => ({ width, height, data })) });
  }
  const milliseconds = performance.now() - started;
  const files = await Promise.all(
    last.images.map(async (image) => {
      const { seed, variation, words } = image;
      return { png: await image.blob(), seed, variation, words: words.join(" ") };
    }),
  );
  const { unknownWords, warnings, statistics } = last;
  return { kind: "drawn", files, unknownWords, warnings, statistics, milliseconds };
}

async function tokenize(pipeline: Pipeline, file: Blob, { signal, onProgress }: Task): Promise<News> {
  const tokens = await pipeline.encode(file, { signal, onProgress });
  const rebuilt = await pipeline.decode(tokens, { signal, onProgress });
  const { width, height } = tokens;
  const files = { pxl: new Blob([tokens.pxl()]), png: await rebuilt.blob() };
  return { kind: "tokenized", map: tokenMap(tokens), width, height, summary: describe(tokens), ...files };
}

async function edit(pipeline: Pipeline, editing: EditOptions, { signal, onProgress }: Task): Promise<News> {
  const started = performance.now();
  const { images, method, editedAt, unknownWords } = await (pipeline as GeneratorPipeline).edit({
    ...editing,
    signal,
    onProgress,
  });
  const milliseconds = performance.now() - started;
  const files = await Promise.all(images.map(async (image) => ({ png: await image.blob(), seed: image.seed })));
  return { kind: "edited", files, method, editedAt, unknownWords, milliseconds };
}

async function work(pipeline: Pipeline, job: Job, task: Task): Promise<News> {
  if (job.kind === "draw") return draw(pipeline, job.drawing, task);
  if (job.kind === "edit") return edit(pipeline, job.editing, task);
  return job.kind === "read"
    ? { kind: "read", picture: await pipeline.read(job.file) }
    : tokenize(pipeline, job.file, task);
}

addEventListener("message", ({ data: order }: MessageEvent<Order>) => {
  if ("stop" in order) return running.get(order.id)?.abort();
  const { id, settings, job } = order;
  const stop = new AbortController();
  const tell = (news: News): void => postMessage({ id, news });
  const task: Task = { signal: stop.signal, tell, onProgress: (progress) => tell({ kind: "progress", progress }) };
  running.set(id, stop);
  lastJob = lastJob.then(async () => {
    try {
      const pipeline = await pipelineFor(settings, task);
      const examples = pipeline.models.flatMap((model) => model.kind === "generator" ? model.examples : []);
      tell({ kind: "loaded", backend: pipeline.backend, examples });
      tell(await work(pipeline, job, task));
    } catch (error) {
      const stopped = error instanceof PixloomError && error.code === "aborted";
      tell(stopped ? { kind: "stopped" } : { kind: "failed", message: (error as Error).message });
    } finally {
      running.delete(id);
    }
  });
});
