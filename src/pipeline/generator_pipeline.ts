import * as z from "zod/mini";
import type { Manifest } from "../catalog/manifest.ts";
import { type Enlarger, withLongerSide } from "../enlarging/enlarger.ts";
import { invalidChain } from "../errors.ts";
import { Picture } from "../image/picture.ts";
import type { Size } from "../image/resize.ts";
import type { Suggestion, SuggestOptions } from "../text/prompt_encoder.ts";
import type { Latents } from "../tokens/latents.ts";
import type { Tokens } from "../tokens/tokens.ts";
import { taskFields, validate, wholeNumber } from "../validation.ts";
import { Batcher } from "./batcher.ts";
import type { Edit } from "./edit.ts";
import type { EditOptions, Inversion, InvertOptions } from "./edit_options.ts";
import { framerOf } from "./framer.ts";
import { type Components, generate, type Generation, type Preview, resultOf } from "./generate.ts";
import {
  checkGenerateOptions,
  type EnlargeOptions,
  type GenerateOptions,
  promptText,
  sideField,
} from "./generate_options.ts";
import { type ImageInput, readImage } from "./inputs.ts";
import { type ImageRequests, readPrompts, requestsOf } from "./requests.ts";
import { atSide, roughly } from "./sizing.ts";
import { TokenizerPipeline } from "./tokenizer_pipeline.ts";

/** One of any chain, whether it draws tokens or latents. */
export type AnyGeneratorPipeline = GeneratorPipeline<Tokens | Latents>;

const suggestOptions = z.strictObject({ count: z.optional(wholeNumber(1, 100)), signal: taskFields.signal });
const enlargeOptions = z.strictObject({ size: sideField, ...taskFields }, {
  error: "must be an object such as { size: 512 }",
});

/** Also draws pictures from prompts, and edits them. */
export class GeneratorPipeline<Result extends Tokens | Latents = Tokens> extends TokenizerPipeline<Result> {
  readonly #components: Components;
  readonly #batcher: Batcher<Result>;

  /** Use a builder's `load()`. */
  constructor(components: Components) {
    super(components);
    this.#components = components;
    this.#batcher = new Batcher(components);
  }

  override get models(): readonly Manifest[] {
    return [...super.models, ...structuredClone(this.#components.drawer.manifests)];
  }

  /** Of the pictures that it draws. */
  get size(): Size {
    const { size, side } = this.#components.drawer;
    return side ? { width: side, height: side } : { ...size };
  }

  /** Every word or class that the generator knows. Empty where it reads any text. */
  get vocabulary(): readonly string[] {
    return this.#components.drawer.prompts.words;
  }

  /** What `style` may be. Empty for all but the 128 px models. */
  get styles(): readonly string[] {
    return [...this.#components.drawer.prompts.styles ?? []];
  }

  /** Small calls that overlap are drawn as one batch, which does not change their pictures. */
  async generate(given: GenerateOptions): Promise<Generation<Result>> {
    const options = checkGenerateOptions(given, this.#components.drawer, "generate()");
    const frame = await framerOf(options, "generate()");
    return frame(await this.draw(await this.#requests(options), options));
  }

  /** As `generate`, with a preview after each patch, scale or step. Leaving the loop stops the work. */
  async *stream(given: GenerateOptions): AsyncGenerator<Preview<Result>> {
    const options = checkGenerateOptions(given, this.#components.drawer, "stream()");
    const frame = await framerOf(options, "stream()");
    for await (const preview of this.drafts(await this.#requests(options), options)) yield frame(preview);
  }

  /** Any flat icon or drawing at another size, with crisp edges. It is not for photos. */
  async enlarge(image: ImageInput, options: EnlargeOptions): Promise<Picture> {
    const { size } = validate(enlargeOptions, options, "enlarge()");
    return await this.runner.run(options.signal, async (signal) => {
      const picture = await readImage(image, this.#components, signal);
      return new Picture(await this.#components.drawer.enlarge(picture, withLongerSide(picture, size), { signal }));
    });
  }

  /** With the 128 px icon models: the things that best fit a text, the best first, without drawing. There may be none. */
  async suggest(text: string, options: SuggestOptions = {}): Promise<Suggestion[]> {
    validate(z.object({ text: promptText }), { text }, "suggest()");
    const { count } = validate(suggestOptions, options, "suggest()");
    const { prompts } = this.#components.drawer;
    if (!prompts.suggest) {
      throw invalidChain(
        'This model has no things to suggest. Use .generator("bitdance", { size: 128 }), the icon model.',
      );
    }
    return await this.runner.run(options.signal, (signal) => prompts.suggest!(text, { count, signal }));
  }

  /** Redraws part of a picture, or changes it by prompts. It needs `maskgit`, `imagebart` or `diffusion`. */
  async edit(options: EditOptions): Promise<Edit<Result>> {
    return await (await import("./edit.ts")).edit(this.#components, this.runner, options) as Edit<Result>;
  }

  /** The half of an edit by inversion that needs no new prompt. Pass the result to `edit` any number of times. */
  async invert(options: InvertOptions): Promise<Inversion> {
    return await (await import("./invert.ts")).invert(this.#components, this.runner, options);
  }

  protected async draw(requests: ImageRequests, options: GenerateOptions): Promise<Generation<Result>> {
    const drawn = options.onProgress || options.negativePrompt || !this.#batcher.takes(requests)
      ? await resultOf(this.#previews(requests, options, false))
      : await this.runner.run(options.signal, (signal) => this.#batcher.generate(requests, { ...options, signal }));
    return await this.#sized(drawn, options, this.#components.drawer.enlarge);
  }

  protected async *drafts(requests: ImageRequests, options: GenerateOptions): AsyncGenerator<Preview<Result>> {
    for await (const preview of this.#previews(requests, options, true)) {
      const enlarge = preview.done < preview.total ? roughly : this.#components.drawer.enlarge;
      yield await this.#sized(preview, options, enlarge);
    }
  }

  async #sized<Drawn extends Generation<Result>>(
    drawn: Drawn,
    options: GenerateOptions,
    enlarge: Enlarger,
  ): Promise<Drawn> {
    const { drawer } = this.#components;
    const { size = drawer.side } = options;
    if (size === undefined || size === drawer.size.width) return drawn;
    return await this.runner.run(options.signal, (signal) => atSide(drawn, size, enlarge, { signal }));
  }

  async #requests(options: GenerateOptions): Promise<ImageRequests> {
    const { prompt, style, fallback } = options;
    const { prompts } = this.#components.drawer;
    const readings = await this.runner.run(
      options.signal,
      (signal) => readPrompts(prompt, prompts, { style, fallback, signal }),
    );
    return requestsOf(readings, options);
  }

  #previews(requests: ImageRequests, options: GenerateOptions, withPreviews: boolean): AsyncGenerator<Preview<Result>> {
    return this.runner.stream(
      options.signal,
      (signal) => generate<Result>(this.#components, requests, { ...options, withPreviews, signal }),
    );
  }
}
