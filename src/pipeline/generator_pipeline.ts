import type { GeneratorManifest, Manifest } from "../../zoo/manifest.ts";
import type { Draft, Generator } from "../generators/generator.ts";
import { cfg, type CfgOptions } from "../guidance/cfg.ts";
import type { Picture } from "../image/picture.ts";
import { randomSeed, SEEDS } from "../math/random.ts";
import type { Reading, UnknownWord, Vocabulary } from "../text/prompt.ts";
import type { Tokens } from "../tokens/tokens.ts";
import { checkGenerateOptions, type GenerateOptions } from "./generate_options.ts";
import type { ChosenSampler } from "./methods.ts";
import { type TokenizerParts, TokenizerPipeline } from "./tokenizer_pipeline.ts";

export interface GeneratorParts {
  readonly manifest: GeneratorManifest;
  readonly vocabulary: Vocabulary;
  readonly generator: Generator;
  readonly sampler: ChosenSampler;
  readonly guidance: CfgOptions;
}

interface Order {
  readonly prompt: string;
  /** The words of the prompt that the model read. */
  readonly words: readonly string[];
  /** Gives this picture again, alone or in any batch. */
  readonly seed: number;
}

export interface GeneratedPicture extends Picture, Order {
  readonly tokens: Tokens;
}

export interface Generation {
  /** Never empty. */
  readonly images: [GeneratedPicture, ...GeneratedPicture[]];
  /** The first picture's seed. */
  readonly seed: number;
  /** Words that the model does not know, and left out. */
  readonly unknownWords: readonly UnknownWord[];
}

/** The pictures begun so far, transparent where nothing has been drawn. The last preview is the result. */
export interface Preview extends Generation {
  readonly done: number;
  readonly total: number;
}

/** Larger batches gain no speed, and their caches take memory. */
const BATCH = 32;

function hideUndrawn({ data, width }: Picture, drawn: Uint8Array, stride: number): void {
  for (let pixel = 0; pixel < data.length / 4; pixel++) {
    const [row, column] = [Math.floor(pixel / width / stride), Math.floor(pixel % width / stride)];
    if (!drawn[row * width / stride + column]) data.fill(0, 4 * pixel, 4 * pixel + 4);
  }
}

/** Also draws pictures from prompts. */
export class GeneratorPipeline extends TokenizerPipeline {
  readonly #tokenizing: TokenizerParts;
  readonly #parts: GeneratorParts;

  /** Use a builder's `load()`. */
  constructor(tokenizing: TokenizerParts, parts: GeneratorParts) {
    super(tokenizing);
    this.#tokenizing = tokenizing;
    this.#parts = parts;
  }

  override get models(): readonly Manifest[] {
    return [...super.models, structuredClone(this.#parts.manifest)];
  }

  /** Every word that the generator knows. */
  get vocabulary(): readonly string[] {
    return this.#parts.vocabulary.words;
  }

  async generate(options: GenerateOptions): Promise<Generation> {
    checkGenerateOptions(options, "generate()");
    let last: Preview | undefined;
    for await (last of this.#previews(options, false));
    const { images, seed, unknownWords } = last!;
    return { images, seed, unknownWords };
  }

  /** As `generate`, with a preview after each patch. Leaving the loop stops the work. */
  async *stream(options: GenerateOptions): AsyncGenerator<Preview> {
    checkGenerateOptions(options, "stream()");
    yield* this.#previews(options, true);
  }

  #previews(options: GenerateOptions, showDrafts: boolean): AsyncGenerator<Preview> {
    const { prompt, count = 1, seed = randomSeed(), onProgress } = options;
    const { manifest: { defaults }, vocabulary, generator, sampler, guidance } = this.#parts;
    const prompts = [prompt].flat();
    const readings: Reading[] = prompts.map((text) => vocabulary.read(text));
    const unknownWords = [
      ...new Map(readings.flatMap((read) => read.unknownWords).map((each) => [each.word, each])).values(),
    ];
    const orders = Array.from({ length: prompts.length * count }, (_, index): Order => {
      const which = Math.floor(index / count);
      return { prompt: prompts[which]!, words: readings[which]!.words, seed: (seed + index) % SEEDS };
    });
    const settings = {
      sampler: sampler.sampler,
      steps: options.steps ?? sampler.steps ?? defaults.steps,
      guidance: cfg(options.scale ?? guidance.scale ?? defaults.scale, guidance.ramp),
    };
    const total = Math.ceil(orders.length / BATCH) * generator.drafts;
    const render = this.#render.bind(this);

    return this.lifetime.stream(options.signal, async function* (signal) {
      const finished: GeneratedPicture[] = [];
      let done = 0;
      for (let start = 0; start < orders.length; start += BATCH) {
        const batch = orders.slice(start, start + BATCH);
        const pictures = batch.map(({ words, seed }) => ({ words: vocabulary.ids(words), seed }));
        for await (const draft of generator.run({ ...settings, pictures, signal })) {
          done++;
          onProgress?.({ stage: "generate", done, total });
          const complete = draft.done === generator.drafts;
          if (!complete && !showDrafts) continue;
          const rendered = await render(draft, batch, signal);
          yield { images: [...finished, ...rendered] as Generation["images"], seed, unknownWords, done, total };
          if (complete) finished.push(...rendered);
        }
      }
    });
  }

  async #render(
    { ids, latents, drawn }: Draft,
    orders: readonly Order[],
    signal: AbortSignal,
  ): Promise<GeneratedPicture[]> {
    const { size } = this.#parts.manifest.shapes;
    const frame = { width: size, height: size, opaque: false };
    const pictures: GeneratedPicture[] = [];
    for (const [index, order] of orders.entries()) {
      const picture = await this.#tokenizing.tokenizer.decode(latents[index]!, frame, { signal });
      if (drawn.includes(0)) hideUndrawn(picture, drawn, size / latents[index]!.shape[1]!);
      pictures.push(
        Object.assign(picture, order, { tokens: this.#tokenizing.labels.tokens(ids[index]!.slice(), frame) }),
      );
    }
    return pictures;
  }
}
