/** Runs several chains on the same pictures. */
import type { Manifest, TokenizerManifest } from "../catalog/manifest.ts";
import { PixloomError } from "../errors.ts";
import type { Picture } from "../image/picture.ts";
import type { LoadOptions } from "../loading/load_options.ts";
import { psnr } from "../metrics/psnr.ts";
import { ssim } from "../metrics/ssim.ts";
import type { ImageInput } from "../pipeline/inputs.ts";
import type { TokenizerPipeline } from "../pipeline/tokenizer_pipeline.ts";
import { fingerprintOf } from "../store/manifest.ts";
import type { Latents } from "../tokens/latents.ts";
import type { Tokens } from "../tokens/tokens.ts";
import { fairnessWarnings } from "./fairness.ts";
import { QuantizerTally } from "./quantizer_figures.ts";
import type { TokenizerScore } from "./tokenizer_score.ts";

export interface TokenizerContender {
  readonly name: string;
  /** A builder. */
  readonly chain: { load(options?: LoadOptions): Promise<TokenizerPipeline<Tokens | Latents>> };
}

export interface TokenizerComparison {
  readonly scores: TokenizerScore[];
  /** Each says in what way the comparison is not fair. */
  readonly warnings: string[];
}

export interface TokenizerComparisonOptions extends LoadOptions {
  /** Sees each reconstruction. */
  onPicture?: ((seen: { name: string; index: number; original: Picture; rebuilt: Picture }) => unknown) | undefined;
}

const PERFECT_PSNR = 100;

async function score(
  { name, chain }: TokenizerContender,
  images: readonly ImageInput[],
  { onPicture, ...options }: TokenizerComparisonOptions,
  step: () => void,
): Promise<TokenizerScore> {
  const { signal } = options;
  const pipeline = await chain.load(options);
  try {
    const { quantizer } = pipeline;
    const [base, fitted] = pipeline.models as readonly [TokenizerManifest, Manifest?];
    const tally = quantizer && new QuantizerTally(quantizer);
    const means = { bitsPerPixel: 0, psnr: 0, ssim: 0 };
    for (const [index, image] of images.entries()) {
      const original = await pipeline.read(image, { signal });
      const latents = await pipeline.latents(original, { signal });
      await tally?.add(latents, { signal });
      const encoded = await pipeline.encode(latents, { signal });
      const rebuilt = await pipeline.decode(encoded, { signal });
      means.bitsPerPixel += encoded.bitsPerPixel / images.length;
      means.psnr += Math.min(PERFECT_PSNR, psnr(original, rebuilt)) / images.length;
      means.ssim += ssim(original, rebuilt) / images.length;
      await onPicture?.({ name, index, original, rebuilt });
      step();
    }
    const trainedWithDecoder = quantizer !== undefined && fitted?.kind !== "quantizer" &&
      quantizer.name === base.quantizer;
    const latents = `${base.id} (${fingerprintOf(base).slice(0, 6)})`;
    return { name, latents, trainedWithDecoder, ...means, quantization: tally?.figures };
  } finally {
    await pipeline.dispose();
  }
}

/** Holds one pipeline and one picture at a time. */
export async function compareTokenizers(
  contenders: readonly TokenizerContender[],
  images: readonly ImageInput[],
  options: TokenizerComparisonOptions = {},
): Promise<TokenizerComparison> {
  if (
    ![contenders, images].every((list) => Array.isArray(list) && list.length > 0) ||
    !contenders.every((each) => each?.chain?.load)
  ) {
    throw new PixloomError(
      "invalid-option",
      "compareTokenizers() takes a list of { name, chain }, and a list of pictures.",
    );
  }
  const scores = [];
  let done = 0;
  const step = (): void =>
    options.onProgress?.({ stage: "compare", done: ++done, total: contenders.length * images.length });
  for (const contender of contenders) scores.push(await score(contender, images, options, step));
  return { scores, warnings: fairnessWarnings(scores) };
}
