import type { Manifest } from "../../zoo/manifest.ts";
import type { Size } from "../image/resize.ts";
import type { Latents } from "../tokens/latents.ts";
import type { Tokens } from "../tokens/tokens.ts";
import { draw, type Generation, type Orders, ordersOf, type Parts, type Preview, resultOf } from "./drawing.ts";
import type { EditOptions, InvertOptions } from "./edit_options.ts";
import type { Edit } from "./editing.ts";
import { Gathering } from "./gathering.ts";
import { checkGenerateOptions, type GenerateOptions } from "./generate_options.ts";
import type { Inversion } from "./inverting.ts";
import { TokenizerPipeline } from "./tokenizer_pipeline.ts";

/** One of any chain, whether it draws tokens or latents. */
export type AnyGeneratorPipeline = GeneratorPipeline<Tokens | Latents>;

/** Also draws pictures from prompts, and edits them. */
export class GeneratorPipeline<Result extends Tokens | Latents = Tokens> extends TokenizerPipeline<Result> {
  readonly #parts: Parts;
  readonly #gathering: Gathering<Result>;

  /** Use a builder's `load()`. */
  constructor(parts: Parts) {
    super(parts);
    this.#parts = parts;
    this.#gathering = new Gathering(parts);
  }

  override get models(): readonly Manifest[] {
    return [...super.models, ...structuredClone(this.#parts.generating.manifests)];
  }

  /** Of the pictures that it draws. */
  get size(): Size {
    return { ...this.#parts.generating.size };
  }

  /** Every word or class that the generator knows. Empty where it reads any text. */
  get vocabulary(): readonly string[] {
    return this.#parts.generating.vocabulary.words;
  }

  /** Small calls that overlap are drawn as one batch, which does not change their pictures. */
  async generate(options: GenerateOptions): Promise<Generation<Result>> {
    checkGenerateOptions(options, this.#parts.generating, "generate()");
    const orders = ordersOf(options, this.#parts.generating.vocabulary);
    if (options.onProgress || !this.#gathering.takes(orders)) {
      return await resultOf(this.#previews(orders, options, false));
    }
    return await this.lifetime.run(options.signal, (signal) => this.#gathering.draw(orders, { ...options, signal }));
  }

  /** As `generate`, with a preview after each patch, scale or step. Leaving the loop stops the work. */
  async *stream(options: GenerateOptions): AsyncGenerator<Preview<Result>> {
    checkGenerateOptions(options, this.#parts.generating, "stream()");
    yield* this.#previews(ordersOf(options, this.#parts.generating.vocabulary), options, true);
  }

  /** Redraws part of a picture, or changes it by prompts. It needs the generator `maskgit` or `imagebart`. */
  async edit(options: EditOptions): Promise<Edit> {
    return await (await import("./editing.ts")).edit(this.#parts, this.lifetime, options);
  }

  /** The half of an edit by inversion that needs no new prompt. Pass the result to `edit` any number of times. */
  async invert(options: InvertOptions): Promise<Inversion> {
    return await (await import("./inverting.ts")).invert(this.#parts, this.lifetime, options);
  }

  #previews(orders: Orders, options: GenerateOptions, withPreviews: boolean): AsyncGenerator<Preview<Result>> {
    return this.lifetime.stream(
      options.signal,
      (signal) => draw<Result>(this.#parts, orders, { ...options, withPreviews, signal }),
    );
  }
}
