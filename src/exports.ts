/** What every entry point exports beside its own `tokenizer`. */
export { type ErrorCode, PixloomError } from "./errors.ts";
export type { CfgOptions } from "./guidance/cfg.ts";
export { Picture, type Pixels } from "./image/picture.ts";
export type { RawPixels } from "./image/raw.ts";
export type { Tensor } from "./math/tensor.ts";
export { patchSimilarity } from "./metrics/patch_similarity.ts";
export type { Builder } from "./pipeline/builder.ts";
export type { GenerateOptions } from "./pipeline/generate_options.ts";
export type { GeneratedPicture, Generation, GeneratorPipeline, Preview } from "./pipeline/generator_pipeline.ts";
export type { FileInput, ImageInput } from "./pipeline/inputs.ts";
export type { LoadOptions } from "./pipeline/load_options.ts";
export type { TokenizerPipeline } from "./pipeline/tokenizer_pipeline.ts";
export type { GroupVqOptions } from "./quantizers/group_vq.ts";
export type { Quantizer } from "./quantizers/quantizer.ts";
export type { RqOptions } from "./quantizers/rq.ts";
export type { Fallback } from "./runtime/engine.ts";
export type { Device } from "./runtime/runtime.ts";
export type { MultistepOptions } from "./samplers/multistep.ts";
export type { GridOptions, Sampler, SamplerOptions, SamplingProblem } from "./samplers/sampler.ts";
export type { TadaOptions } from "./samplers/tada.ts";
export type { WeightCache } from "./store/cache.ts";
export type { Progress, TaskOptions } from "./tasks.ts";
export type { UnknownWord } from "./text/prompt.ts";
export type { WaveletOptions } from "./tokenizers/wavelet.ts";
export { readPxl } from "./tokens/encoded.ts";
export { type LatentData, Latents } from "./tokens/latents.ts";
export { type TokenData, Tokens } from "./tokens/tokens.ts";
export { namesFor } from "../zoo/catalog.ts";
export type {
  GeneratorName,
  GuidanceName,
  ModelId,
  QuantizerName,
  SamplerName,
  TokenizerName,
} from "../zoo/catalog.ts";
export type { GeneratorManifest, Manifest, QuantizerManifest, TokenizerManifest } from "../zoo/manifest.ts";
