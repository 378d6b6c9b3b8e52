import type { Tensor } from "../math/tensor.ts";
import type { TaskOptions } from "../tasks.ts";

/** Maps a tokenizer's latents to whole numbers and back. Pass your own to `.quantizer()`. */
export interface Quantizer {
  /** Is stored with the tokens, and must match when they are decoded. */
  readonly name: string;
  /** Tells apart codebooks of one name. Change it whenever ids change their meaning. */
  readonly codebookId?: string | undefined;
  /** Of one id: 1 to 256. An id of more than 32 bits takes several numbers in a row, the lowest bits first. */
  readonly bits: number;
  /** How many different ids there are, if that is not 2 to the power `bits`. */
  readonly codebookSize?: number | undefined;
  /** How the ids for latents of `shape` are arranged. Without it, they are a flat list. */
  idShape?(shape: readonly number[]): number[];
  /** Takes latents whose last axis is the vector's. May give any number of ids. */
  quantize(latents: Tensor, options?: TaskOptions): Uint32Array | Promise<Uint32Array>;
  /** Gives the values of latents of `shape`. */
  dequantize(ids: Uint32Array, shape: readonly number[]): Float32Array | Promise<Float32Array>;
}

/** A quantizer that checks what it is given. All the built-in ones are. */
export interface CheckedQuantizer extends Quantizer {
  /** The length of the vectors that it takes. */
  readonly dimensions: number;
  idShape(shape: readonly number[]): number[];
  quantize(latents: Tensor, options?: TaskOptions): Promise<Uint32Array>;
  dequantize(ids: Uint32Array, shape: readonly number[]): Promise<Float32Array>;
}

/** Every code's vector: [codes, dimensions]. */
export async function codebookOf(quantizer: CheckedQuantizer): Promise<Tensor> {
  const shape = [quantizer.codebookSize!, quantizer.dimensions];
  return { data: await quantizer.dequantize(new Uint32Array(shape[0]!).map((_, id) => id), shape), shape };
}
