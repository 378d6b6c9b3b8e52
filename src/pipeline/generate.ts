/** Runs a call's requests in batches, and decodes the results. */
import type { GenerationJob, ImageGenerator, StepResult } from "../generators/generator.ts";
import { CallCounter, type Statistics } from "../generators/statistics.ts";
import type { Guidance, Guide } from "../guidance/guidance.ts";
import type { Picture } from "../image/picture.ts";
import type { Size } from "../image/resize.ts";
import type { Tensor } from "../math/tensor.ts";
import type { Frame } from "../tokenizers/tokenizer.ts";
import type { Latents } from "../tokens/latents.ts";
import type { Tokens } from "../tokens/tokens.ts";
import type { LoadedGenerator } from "./components.ts";
import type { GenerateOptions } from "./generate_options.ts";
import type { PictureParameters } from "./parameters.ts";
import type { ImageRequest, ImageRequests, PromptNotes } from "./requests.ts";
import type { TokenizerComponents } from "./tokenizer_pipeline.ts";

export interface GeneratedPicture<Result extends Tokens | Latents = Tokens> extends Picture, ImageRequest {
  /** What `decode` turns into this picture. A flow gives latents. */
  readonly tokens: Result;
  /** What draws it again, and goes into its PNG file. An edit has none. */
  readonly parameters?: PictureParameters;
}

export interface Generation<Result extends Tokens | Latents = Tokens> extends PromptNotes {
  /** Never empty. */
  readonly images: [GeneratedPicture<Result>, ...GeneratedPicture<Result>[]];
  /** The first picture's seed. */
  readonly seed: number;
  readonly statistics: Statistics;
}

/** The pictures begun so far, transparent where nothing has been drawn. The last preview is the result. */
export interface Preview<Result extends Tokens | Latents = Tokens> extends Generation<Result> {
  readonly done: number;
  readonly total: number;
}

export type Components = TokenizerComponents & { readonly drawer: LoadedGenerator };

/** The largest batch. A larger one is no faster, and its key/value cache takes more memory. */
const MAX_PICTURES = 32;
const MAX_PIXELS = 2 ** 16;

export function batchSizeFor({ width, height }: Size): number {
  return Math.min(MAX_PICTURES, Math.ceil(MAX_PIXELS / width / height));
}

export function batchSize({ generator, size }: Pick<LoadedGenerator, "generator" | "size">): number {
  return generator.batch ?? batchSizeFor(size);
}

export function frameOf({ drawer }: Components): Frame {
  return { ...drawer.size, opaque: false };
}

function hideUndrawn({ data, width }: Picture, drawn: Uint8Array): void {
  const stride = width / Math.sqrt(drawn.length);
  for (let pixel = 0; pixel < data.length / 4; pixel++) {
    const row = Math.floor(pixel / width / stride);
    const column = Math.floor(pixel % width / stride);
    if (!drawn[row * width / stride + column]) data.fill(0, 4 * pixel, 4 * pixel + 4);
  }
}

/** Cells that have not been drawn are zero, which disturbs their neighbours least. */
export async function latentsOf(components: Components, ids: Uint32Array, drawn?: Uint8Array): Promise<Tensor> {
  const shape = components.tokenizer.latentShape(frameOf(components));
  const data = await components.quantizing!.quantizer.dequantize(ids, shape);
  return { data: drawn ? data.map((value, index) => value * drawn[Math.floor(index / shape[2]!)]!) : data, shape };
}

async function render<Result extends Tokens | Latents>(
  components: Components,
  result: StepResult,
  requests: readonly ImageRequest[],
  signal: AbortSignal,
): Promise<GeneratedPicture<Result>[]> {
  const { tokenizer, metadata } = components;
  const frame = frameOf(components);
  const ids = result.ids?.map((own) => own.slice());
  const latents = result.latents ?? await Promise.all(ids!.map((own) => latentsOf(components, own, result.drawn)));
  const pictures = await (tokenizer.decodeAll?.(latents, frame, { signal }) ??
    Promise.all(latents.map((own) => tokenizer.decode(own, frame, { signal }))));
  return pictures.map((picture, index) => {
    if (result.drawn) hideUndrawn(picture, result.drawn);
    const tokens = (ids ? metadata.tokens(ids[index]!, frame) : metadata.latents(latents[index]!, frame)) as Result;
    return Object.assign(picture, requests[index]!, { tokens });
  });
}

export interface GenerationSettings
  extends
    Pick<GenerateOptions, "negativePrompt" | "steps" | "scale" | "onProgress">,
    Pick<GenerationJob, "source" | "signal"> {
  /** Defaults to the chain's. */
  readonly generator?: ImageGenerator;
  /** Otherwise only finished batches are decoded and given. */
  readonly withPreviews?: boolean;
}

/** Frees the batch's guides however it ends, so that no generator has to. */
async function* runBatch(generator: ImageGenerator, job: GenerationJob): AsyncGenerator<StepResult> {
  const guides: Guide[] = [];
  const guidance: Guidance = (condition) => {
    const guide = job.guidance(condition);
    guides.push(guide);
    return guide;
  };
  try {
    yield* generator.run({ ...job, guidance });
  } finally {
    for (const guide of guides) guide.release?.();
  }
}

export function parametersOf(
  { prompt, seed, variation, understood }: ImageRequest,
  drawer: LoadedGenerator,
  { negativePrompt, steps, scale }: Pick<GenerateOptions, "negativePrompt" | "steps" | "scale">,
): PictureParameters {
  return {
    prompt,
    seed,
    ...negativePrompt?.trim() && { negativePrompt },
    ...understood?.style && { style: understood.style },
    ...variation > 0 && { variation },
    ...drawer.steps !== undefined && { steps: steps ?? drawer.steps },
    ...!drawer.fixedScale && { scale: scale ?? drawer.scale },
    ...drawer.parameters,
  };
}

export async function* generate<Result extends Tokens | Latents>(
  components: Components,
  { requests, seed, unknownWords, warnings: ofPrompts }: ImageRequests,
  settings: GenerationSettings,
): AsyncGenerator<Preview<Result>> {
  const { drawer: { prompts, size }, drawer } = components;
  const { generator = drawer.generator, steps = drawer.steps ?? 0, source, scale, signal } = settings;
  const { negativePrompt } = settings;
  const negative = negativePrompt?.trim()
    ? { ...await prompts.read(negativePrompt, { signal }), prompt: negativePrompt }
    : undefined;
  const warnings = [...ofPrompts, ...negative?.warnings ?? []];
  const most = batchSize({ generator, size });
  const job = { steps, scale: scale ?? drawer.scale, negative, source, signal, counter: new CallCounter() };
  const stepCount = generator.stepCount(steps, source);
  const total = Math.ceil(requests.length / most) * stepCount;
  const finished: GeneratedPicture<Result>[] = [];
  for (let start = 0; start < requests.length; start += most) {
    const batch = requests.slice(start, start + most);
    for await (
      const result of runBatch(generator, { ...job, pictures: batch, guidance: drawer.guidance(scale, job) })
    ) {
      const done = start / most * stepCount + result.done;
      settings.onProgress?.({ stage: "generate", done, total });
      if (result.done < stepCount && !settings.withPreviews) continue;
      const rendered = await render<Result>(components, result, batch, signal);
      if (!source) {
        for (const each of rendered) Object.assign(each, { parameters: parametersOf(each, drawer, settings) });
      }
      const images = [...finished, ...rendered] as Generation<Result>["images"];
      yield { images, seed, unknownWords, warnings, statistics: job.counter.meansOver(images.length), done, total };
      if (result.done === stepCount) finished.push(...rendered);
    }
  }
}

export async function resultOf<Result extends Tokens | Latents>(
  previews: AsyncIterable<Preview<Result>>,
): Promise<Generation<Result>> {
  let last: Preview<Result> | undefined;
  for await (last of previews);
  const { images, seed, unknownWords, warnings, statistics } = last!;
  return { images, seed, unknownWords, warnings, statistics };
}
