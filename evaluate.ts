/**
 * Measures and compares methods.
 *
 * @module
 */
export {
  compareGenerators,
  type GeneratorComparison,
  type GeneratorComparisonOptions,
  type GeneratorContender,
  type GeneratorScore,
  type JudgedPicture,
} from "./src/evaluation/compare_generators.ts";
export {
  compareTokenizers,
  type TokenizerComparison,
  type TokenizerComparisonOptions,
  type TokenizerContender,
} from "./src/evaluation/compare_tokenizers.ts";
export { measureQuantizer, type QuantizerFigures } from "./src/evaluation/quantizer_figures.ts";
export type { TokenizerScore } from "./src/evaluation/tokenizer_score.ts";
export type { Estimate } from "./src/metrics/estimate.ts";
export { psnr } from "./src/metrics/psnr.ts";
export { ssim } from "./src/metrics/ssim.ts";
