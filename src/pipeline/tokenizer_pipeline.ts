/// <reference lib="esnext.disposable" preserve="true" />
import * as z from "zod/mini";
import type { Manifest } from "../catalog/manifest.ts";
import { invalidChain, PixloomError, quote } from "../errors.ts";
import { isOpaque, Picture } from "../image/picture.ts";
import { allFinite, sizeOf, type Tensor } from "../math/tensor.ts";
import type { Quantizer } from "../quantizers/quantizer.ts";
import type { Search } from "../quantizers/search.ts";
import type { Engine, Fallback } from "../runtime/engine.ts";
import type { Device } from "../runtime/runtime.ts";
import type { TaskOptions } from "../tasks.ts";
import type { Frame, Tokenizer } from "../tokenizers/tokenizer.ts";
import { type BareLatents, type BareTokens, isBare, isLatentData, readPxl, toEncoded } from "../tokens/encoded.ts";
import { type LatentData, Latents } from "../tokens/latents.ts";
import { isNpy } from "../tokens/npy.ts";
import type { TokenData, Tokens } from "../tokens/tokens.ts";
import { isA } from "../typed_arrays.ts";
import { taskFields, validate } from "../validation.ts";
import { CallRunner } from "./call_runner.ts";
import type { LoadedQuantizer } from "./components.ts";
import { type FileInput, type ImageInput, isFile, type Reader, readFile, readImage } from "./inputs.ts";
import type { TokenMetadata } from "./token_metadata.ts";

export interface TokenizerComponents extends Reader {
  readonly engine: Engine;
  readonly manifests: readonly Manifest[];
  readonly tokenizer: Tokenizer;
  readonly quantizing: LoadedQuantizer | undefined;
  readonly metadata: TokenMetadata;
  readonly search: Search;
}

type Decodable = TokenData | LatentData | BareTokens | BareLatents | FileInput;
type Task = TaskOptions & { signal: AbortSignal };

/** Only padding takes a picture within the pixel limit past this many numbers. */
const MAX_LATENTS = 2 ** 28;
const taskOptions = z.strictObject(taskFields);

/** A thin picture is padded to whole blocks, and may then cost many times what a square of its area does. */
function isMostlyPadding(frame: Frame, tokenizer: Tokenizer): boolean {
  const side = Math.ceil(Math.sqrt(Math.max(2 ** 20, frame.width * frame.height)));
  const usual = sizeOf(tokenizer.latentShape({ ...frame, width: side, height: side }));
  return sizeOf(tokenizer.latentShape(frame)) > Math.min(MAX_LATENTS, 2 * usual);
}

/** Turns pictures into tokens, or into continuous latents, and back. Calls may overlap. */
export class TokenizerPipeline<Result extends Tokens | Latents = Tokens> {
  readonly #components: TokenizerComponents;
  protected readonly runner: CallRunner;

  /** Use a builder's `load()`. */
  constructor(components: TokenizerComponents) {
    this.#components = components;
    this.runner = new CallRunner(components.engine);
  }

  /** The device that the graphs really run on. */
  get backend(): Device {
    return this.#components.engine.device;
  }

  /** The devices that `auto` passed over or left, with the reasons. */
  get fallbacks(): readonly Fallback[] {
    return [...this.#components.engine.fallbacks];
  }

  /** The manifests of the loaded models, the tokenizer's first. */
  get models(): readonly Manifest[] {
    return structuredClone(this.#components.manifests);
  }

  /** The chain's quantizer, for any vectors. It picks each one's nearest code, with no noise shaping. */
  get quantizer(): Result extends Tokens ? Quantizer : undefined {
    return this.#components.quantizing?.quantizer as Result extends Tokens ? Quantizer : undefined;
  }

  /** Nearest-code search on the pipeline's device, for the functions of `pixloom/quantizers`: `vq(codes, search)`. */
  get search(): Search {
    return (vectors, codebook, signal) =>
      this.runner.run(signal, (own) => this.#components.search(vectors, codebook, own));
  }

  /** A picture's pixels, as `encode` sees them. */
  read(image: ImageInput, options: TaskOptions = {}): Promise<Picture> {
    return this.#run(
      "read()",
      options,
      async ({ signal }) => new Picture(await readImage(image, this.#components, signal)),
    );
  }

  /** A picture's latents before any quantizer. `encode` and `decode` both take them. */
  latents(image: ImageInput, options: TaskOptions = {}): Promise<Latents> {
    return this.#run("latents()", options, (task) => this.#latentsOf(image, task));
  }

  encode(image: ImageInput | LatentData, options: TaskOptions = {}): Promise<Result> {
    const { quantizing, metadata } = this.#components;
    return this.#run("encode()", options, async (task) => {
      const latents = await this.#latentsOf(image, task);
      if (!quantizing) return latents as Result;
      const { data, shape } = latents;
      return metadata.tokens(await quantizing.forPictures.quantize({ data, shape }, task), latents) as Result;
    });
  }

  /** Takes tokens, latents or a `.pxl` file, and refuses another model's. `{ ids, shape }` and `.npy` count as its own. */
  decode(input: Decodable, options: TaskOptions = {}): Promise<Picture> {
    return this.#run("decode()", options, async (task) => {
      const encoded = await this.#encodedOf(input, task);
      this.#components.metadata.check(encoded);
      const latents = encoded instanceof Latents ? encoded : await this.#dequantize(encoded);
      return this.#components.tokenizer.decode(latents, encoded, task);
    });
  }

  /** With `fae`: the pretrained backbone's features [rows, columns, channels], as restored from the latents. */
  features(image: ImageInput | LatentData, options: TaskOptions = {}): Promise<Tensor> {
    const { tokenizer } = this.#components;
    return this.#run("features()", options, async (task) => {
      if (!tokenizer.features) throw invalidChain('This tokenizer has no features. Use tokenizer("fae").');
      const latents = await this.#latentsOf(image, task);
      return tokenizer.features(latents, latents, task);
    });
  }

  /** Frees the models. Calls in progress, and later ones, reject with the code `disposed`. */
  dispose(): Promise<void> {
    return this.runner.dispose();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  async #run<T>(method: string, options: TaskOptions, work: (task: Task) => Promise<T>): Promise<T> {
    validate(taskOptions, options, method);
    return await this.runner.run(options.signal, (signal) => work({ ...options, signal }));
  }

  async #encodedOf(input: Decodable, { signal }: Task): Promise<Tokens | Latents> {
    const components = this.#components;
    if (!isFile(input)) {
      return isBare(input) ? (await import("./bare_numbers.ts")).labelled(input, components) : toEncoded(input);
    }
    const file = await readFile(input, components, signal);
    return isNpy(file) ? (await import("./bare_numbers.ts")).labelledNpy(file, components) : readPxl(file);
  }

  async #latentsOf(input: ImageInput | LatentData, task: Task): Promise<Latents> {
    const { tokenizer, metadata } = this.#components;
    if (isLatentData(input)) {
      const latents = new Latents(input);
      metadata.check(latents);
      return latents;
    }
    const pixels = await readImage(input, this.#components, task.signal);
    const frame = { width: pixels.width, height: pixels.height, opaque: isOpaque(pixels) };
    if (isMostlyPadding(frame, tokenizer)) {
      const message = `The picture is ${frame.width}×${frame.height}, too long and thin for this tokenizer's blocks.`;
      throw new PixloomError("invalid-image", `${message} Cut it into shorter parts.`);
    }
    return metadata.latents(await tokenizer.encode(pixels, task), frame);
  }

  async #dequantize(tokens: Tokens): Promise<Tensor> {
    const { quantizer } = this.#components.quantizing!;
    const shape = this.#components.tokenizer.latentShape(tokens);
    const data = await quantizer.dequantize(tokens.ids, shape);
    if (isA(data, Float32Array) && data.length === sizeOf(shape) && allFinite(data)) return { data, shape };
    const message = `The quantizer ${quote(quantizer.name)} must give a Float32Array of ${
      sizeOf(shape)
    } finite numbers.`;
    throw new PixloomError("invalid-tokens", message);
  }
}
