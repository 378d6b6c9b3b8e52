import type { Tensor } from "../math/tensor.ts";

/** Maps a tokenizer's latents to whole numbers and back. Pass your own to `.quantizer()`. */
export interface Quantizer {
  /** Is stored with the tokens, and must match when they are decoded. */
  readonly name: string;
  /** Tells apart codebooks of one name. Change it whenever ids change their meaning. */
  readonly codebookId?: string | undefined;
  /** Every id is less than 2 to this power: 1 to 32. */
  readonly bits: number;
  /** Takes latents whose last axis is the vector's. May give any number of ids. */
  quantize(latents: Tensor, options: { signal?: AbortSignal | undefined }): Uint32Array | Promise<Uint32Array>;
  /** Gives the values of latents of `shape`. */
  dequantize(ids: Uint32Array, shape: readonly number[]): Float32Array | Promise<Float32Array>;
}
