/** A comparison of quantizers is fair on the same latents, with as many tokens and as many bits. */
import type { TokenizerScore } from "./tokenizer_score.ts";

/** `name: value; …` for the scores whose value is not the commonest, or nothing if all agree. */
function outliers(scores: readonly TokenizerScore[], valueOf: (score: TokenizerScore) => string): string | undefined {
  const values = scores.map(valueOf);
  const count = (value: string): number => values.filter((each) => each === value).length;
  const usual = values.reduce((best, value) => count(value) > count(best) ? value : best, values[0] ?? "");
  const odd = scores.flatMap(({ name }, index) => values[index] === usual ? [] : [`${name} has ${values[index]}`]);
  return odd.length === 0 ? undefined : `${odd.join(", ")}, where ${scores[values.indexOf(usual)]!.name} has ${usual}`;
}

export function fairnessWarnings(scores: readonly TokenizerScore[]): string[] {
  const quantized = scores.filter(({ quantization }) => quantization);
  const latents = outliers(scores, ({ latents }) => latents);
  const budget = outliers(scores, ({ bitsPerPixel }) => `${bitsPerPixel.toFixed(2)} bit/px`);
  const tokens = outliers(
    quantized,
    ({ quantization }) => `${+quantization!.tokensPerVector.toFixed(2)} for each latent`,
  );
  const favoured = quantized.filter((score) =>
    score.trainedWithDecoder && quantized.some((other) => other.latents === score.latents && !other.trainedWithDecoder)
  );
  return [
    latents && `The latents differ, so quantization errors cannot be compared: ${latents}.`,
    budget && `The bit budgets differ, so compare on the rate–distortion plot: ${budget}.`,
    tokens && `The numbers of tokens differ, which matters to a generator: ${tokens}.`,
    favoured.length > 0 &&
    `The decoder was trained on the codes of ${
      favoured[0]!.name
    }, and the others were fitted afterwards, so PSNR and SSIM may favour it.`,
  ].filter((warning) => typeof warning === "string");
}
