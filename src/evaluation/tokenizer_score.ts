import type { QuantizerFigures } from "./quantizer_figures.ts";

/** Means over the pictures. */
export interface TokenizerScore {
  readonly name: string;
  /** The model that made the latents. */
  readonly latents: string;
  /** Whether the quantizer is the one that the tokenizer was trained with. */
  readonly trainedWithDecoder: boolean;
  readonly bitsPerPixel: number;
  /** In dB. A perfect copy counts as 100. */
  readonly psnr: number;
  readonly ssim: number;
  /** Over all the latents, by plain nearest-code search. Absent for continuous chains. */
  readonly quantization: QuantizerFigures | undefined;
}
