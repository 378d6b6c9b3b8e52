/** Labels ids and latents with all that is needed to read them, and refuses those that a pipeline would misread. */
import type { QuantizerManifest, TokenizerManifest } from "../catalog/manifest.ts";
import { PixloomError, quote } from "../errors.ts";
import { sizeOf, type Tensor } from "../math/tensor.ts";
import { fingerprintOf } from "../store/manifest.ts";
import type { Frame, Tokenizer } from "../tokenizers/tokenizer.ts";
import { wordsPerId } from "../tokens/bits.ts";
import { Latents } from "../tokens/latents.ts";
import type { Origin, Settings } from "../tokens/origin.ts";
import { Tokens } from "../tokens/tokens.ts";
import type { LoadedQuantizer } from "./components.ts";

type Producer = Omit<Origin, keyof Frame>;
export type CodingManifest = TokenizerManifest | QuantizerManifest;

export function mismatch(part: string, needed: string, loaded: string): PixloomError {
  const message = `This was made with the ${part} ${quote(needed)}, not with ${quote(loaded)}.`;
  return new PixloomError("model-mismatch", `${message} Load that one, which tokenizer().matching() does for you.`);
}

function describe(name: string, settings: Settings): string {
  return [name, ...Object.keys(settings).sort().map((key) => `${key}=${settings[key]}`)].join(" ").trim();
}

export class TokenMetadata {
  readonly #tokenizer: Tokenizer;
  readonly #quantizing: LoadedQuantizer | undefined;
  readonly #ofLatents: Producer;
  readonly #ofTokens: Producer;

  /** `manifests` are the tokenizer's and, if it has its own, the quantizer's. */
  constructor(manifests: readonly CodingManifest[], tokenizer: Tokenizer, quantizing: LoadedQuantizer | undefined) {
    const producer = (model: CodingManifest): Producer => ({
      tokenizer: model.tokenizer,
      tokenizerOptions: tokenizer.settings ?? {},
      model: model.id,
      fingerprint: fingerprintOf(model),
    });
    this.#tokenizer = tokenizer;
    this.#quantizing = quantizing;
    this.#ofLatents = producer(manifests[0]!);
    this.#ofTokens = producer(manifests.at(-1)!);
  }

  latents({ data, shape }: Tensor, { width, height, opaque }: Frame): Latents {
    return new Latents({ width, height, opaque, ...this.#ofLatents, data, shape });
  }

  tokens(ids: Uint32Array, { width, height, opaque }: Frame): Tokens {
    const { quantizer, settings } = this.#quantizing!;
    const { name, codebookId = "", bits } = quantizer;
    const latentShape = this.#tokenizer.latentShape({ width, height, opaque });
    const count = ids?.length / wordsPerId(bits);
    const grid = latentShape.slice(0, -1);
    const shape = quantizer.idShape?.(latentShape) ?? (count === sizeOf(grid) ? grid : [Math.ceil(count) || 1]);
    return new Tokens({
      width,
      height,
      opaque,
      ...this.#ofTokens,
      quantizer: name,
      quantizerOptions: settings,
      codebookId,
      bits,
      shape,
      ids,
    });
  }

  check(encoded: Tokens | Latents): void {
    const ours = encoded instanceof Tokens ? this.#ofTokens : this.#ofLatents;
    const theirTokenizer = describe(encoded.tokenizer, encoded.tokenizerOptions);
    const ourTokenizer = describe(ours.tokenizer, ours.tokenizerOptions);
    if (theirTokenizer !== ourTokenizer) throw mismatch("tokenizer", theirTokenizer, ourTokenizer);
    const tokens = encoded instanceof Tokens ? encoded : undefined;
    if (tokens && tokens.quantizer !== this.#quantizing?.quantizer.name) throw this.#otherQuantizer(tokens);
    if (encoded.fingerprint !== ours.fingerprint) {
      throw mismatch("model", `${encoded.model} ${encoded.fingerprint}`, `${ours.model} ${ours.fingerprint}`);
    }
    if (tokens && !this.#hasCodesOf(tokens)) throw this.#otherQuantizer(tokens);
    const latentShape = this.#tokenizer.latentShape(encoded);
    const shape = encoded instanceof Tokens ? this.#quantizing!.quantizer.idShape?.(latentShape) : latentShape;
    if (shape && shape.join() !== encoded.shape.join()) {
      const message = `The shape [${encoded.shape}] does not make a picture of ${encoded.width}×${encoded.height}.`;
      throw new PixloomError("invalid-tokens", message);
    }
  }

  #hasCodesOf(tokens: Tokens): boolean {
    const { quantizer: { codebookId = "", bits }, reads } = this.#quantizing!;
    return tokens.codebookId === codebookId && tokens.bits === bits || reads?.(tokens) === true;
  }

  #otherQuantizer(tokens: Tokens): PixloomError {
    const { quantizer, settings = {} } = this.#quantizing ?? {};
    const needed = describe(`${tokens.quantizer} ${tokens.codebookId}`, tokens.quantizerOptions);
    const loaded = describe(`${quantizer?.name ?? "none"} ${quantizer?.codebookId ?? ""}`, settings);
    return mismatch("quantizer", needed, loaded);
  }
}
