/// <reference lib="esnext.disposable" preserve="true" />
import * as z from "zod";
import { fingerprintOf, type Manifest, type TokenizerManifest } from "../../zoo/manifest.ts";
import { PixloomError, quote } from "../errors.ts";
import { isOpaque, type Picture } from "../image/picture.ts";
import { allFinite, sizeOf } from "../math/tensor.ts";
import type { Quantizer } from "../quantizers/quantizer.ts";
import type { Engine, Fallback } from "../runtime/engine.ts";
import type { Device } from "../runtime/runtime.ts";
import type { TaskOptions } from "../tasks.ts";
import type { Frame, Tokenizer } from "../tokenizers/tokenizer.ts";
import type { TokenData } from "../tokens/pxl.ts";
import { Tokens } from "../tokens/tokens.ts";
import { taskFields, validate } from "../validation.ts";
import { type FileInput, type ImageInput, isFile, type Reader, readFile, readImage } from "./inputs.ts";
import { Lifetime } from "./lifetime.ts";

export interface TokenizerParts extends Reader {
  readonly engine: Engine;
  readonly manifest: TokenizerManifest;
  readonly tokenizer: Tokenizer;
  readonly quantizer: Quantizer;
}

const taskOptions = z.strictObject(taskFields);

/** Labels ids with all that `decode` needs to know of them. */
export function labelTokens(
  ids: Uint32Array,
  frame: Frame,
  { manifest, tokenizer, quantizer }: TokenizerParts,
): Tokens {
  return new Tokens({
    ...frame,
    model: manifest.id,
    fingerprint: fingerprintOf(manifest),
    quantizer: quantizer.name,
    codebookId: quantizer.codebookId ?? "",
    bits: quantizer.bits,
    latentShape: tokenizer.latentShape(frame),
    ids,
  });
}

function checkOrigin(tokens: Tokens, { manifest, tokenizer, quantizer }: TokenizerParts): void {
  const mismatch = (part: string, theirs: string[], ours: string[]): PixloomError => {
    const [made, loaded] = [theirs, ours].map((names) => quote(names.join(" ").trim()));
    return new PixloomError(
      "model-mismatch",
      `The tokens need the ${part} ${made}, but ${loaded} is loaded. Load that one.`,
    );
  };
  const [fingerprint, codebookId] = [fingerprintOf(manifest), quantizer.codebookId ?? ""];
  if (tokens.fingerprint !== fingerprint) {
    throw mismatch("model", [tokens.model, tokens.fingerprint], [manifest.id, fingerprint]);
  }
  if (tokens.quantizer !== quantizer.name || tokens.codebookId !== codebookId || tokens.bits !== quantizer.bits) {
    throw mismatch("quantizer", [tokens.quantizer, tokens.codebookId], [quantizer.name, codebookId]);
  }
  if (tokens.latentShape.join() !== tokenizer.latentShape(tokens).join()) {
    const message =
      `Latents of shape [${tokens.latentShape}] do not make a picture of ${tokens.width}×${tokens.height}.`;
    throw new PixloomError("invalid-tokens", message);
  }
}

/** Turns pictures into tokens and back. Calls may overlap. */
export class TokenizerPipeline {
  readonly #parts: TokenizerParts;
  protected readonly lifetime: Lifetime;

  /** Use a builder's `load()`. */
  constructor(parts: TokenizerParts) {
    this.#parts = parts;
    this.lifetime = new Lifetime(parts.engine);
  }

  /** The device that the graphs really run on. */
  get backend(): Device {
    return this.#parts.engine.device;
  }

  /** The devices that `auto` passed over or left, with the reasons. */
  get fallbacks(): readonly Fallback[] {
    return [...this.#parts.engine.fallbacks];
  }

  /** The manifests of the loaded models, the tokenizer's first. */
  get models(): readonly Manifest[] {
    return [structuredClone(this.#parts.manifest)];
  }

  async encode(image: ImageInput, options: TaskOptions = {}): Promise<Tokens> {
    validate(taskOptions, options, "encode()");
    const { tokenizer, quantizer } = this.#parts;
    return await this.lifetime.run(options.signal, async (signal) => {
      const pixels = await readImage(image, this.#parts, signal);
      const ids = await quantizer.quantize(await tokenizer.encode(pixels, { ...options, signal }), { signal });
      return labelTokens(ids, { width: pixels.width, height: pixels.height, opaque: isOpaque(pixels) }, this.#parts);
    });
  }

  /** Takes tokens, or a `.pxl` file. Refuses those of another model. */
  async decode(input: TokenData | FileInput, options: TaskOptions = {}): Promise<Picture> {
    validate(taskOptions, options, "decode()");
    const { tokenizer, quantizer } = this.#parts;
    return await this.lifetime.run(options.signal, async (signal) => {
      const tokens = isFile(input) ? Tokens.fromPxl(await readFile(input, this.#parts, signal)) : new Tokens(input);
      checkOrigin(tokens, this.#parts);
      const shape = tokens.latentShape;
      const data = await quantizer.dequantize(tokens.ids, shape);
      if (!(data instanceof Float32Array && data.length === sizeOf(shape) && allFinite(data))) {
        const message = `The quantizer ${quote(quantizer.name)} must give a Float32Array of ${
          sizeOf(shape)
        } finite numbers.`;
        throw new PixloomError("invalid-tokens", message);
      }
      return tokenizer.decode({ data, shape }, tokens, { ...options, signal });
    });
  }

  /** Frees the models. Calls in progress, and later ones, reject with the code `disposed`. */
  dispose(): Promise<void> {
    return this.lifetime.dispose();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }
}
