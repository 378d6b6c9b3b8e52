/** What every entry point exports beside its own `tokenizer` and `loadJudge`. */
export { type ErrorCode, PixloomError } from "./errors.ts";
export type { Features, Judge, JudgeOptions, Suite, SuiteName } from "./evaluation/judge.ts";
export type { DiffusionOptions } from "./generators/diffusion.ts";
export type { FactoryContext, GuidanceContext } from "./generators/factory.ts";
export type { GenerationJob, ImageGenerator, StepResult } from "./generators/generator.ts";
export type { ImageBartOptions } from "./generators/imagebart.ts";
export type { MaskGitOptions } from "./generators/maskgit.ts";
export type { DraftStatistics, Statistics } from "./generators/statistics.ts";
export type { TensorArOptions } from "./generators/tensor_ar.ts";
export type { CfgOptions } from "./guidance/cfg.ts";
export type { Core2Options } from "./guidance/core2.ts";
export type { Guide, Step } from "./guidance/guidance.ts";
export type { SsgOptions } from "./guidance/ssg.ts";
export type { EncodeOptions, ImageType } from "./image/encode.ts";
export type { ResizeOptions } from "./image/fit.ts";
export { Picture, type Pixels } from "./image/picture.ts";
export type { RawPixels } from "./image/raw.ts";
export type { Seed } from "./math/seeds.ts";
export type { Tensor } from "./math/tensor.ts";
export { patchSimilarity } from "./metrics/patch_similarity.ts";
export type { Builder } from "./builder/builder.ts";
export type { EnlargeOptions, GenerateOptions, GivenLayer } from "./pipeline/generate_options.ts";
export type { GeneratedPicture, Generation, Preview } from "./pipeline/generate.ts";
export type { EditOptions, Inversion, InvertOptions, Margins } from "./pipeline/edit_options.ts";
export type { Edit } from "./pipeline/edit.ts";
export type { GeneratorPipeline } from "./pipeline/generator_pipeline.ts";
export type { FileInput, ImageInput } from "./pipeline/inputs.ts";
export type { PictureParameters } from "./pipeline/parameters.ts";
export type { Download, LoadOptions } from "./loading/load_options.ts";
export type { TokenizerPipeline } from "./pipeline/tokenizer_pipeline.ts";
export type { Dtype, DtypeChoice } from "./loading/pretrained/dtypes.ts";
export type { GroupVqOptions } from "./quantizers/group_vq.ts";
export type { Quantizer } from "./quantizers/quantizer.ts";
export type { RqOptions } from "./quantizers/rq.ts";
export type { Fallback } from "./runtime/engine.ts";
export type { Device } from "./runtime/runtime.ts";
export type { CategoricalOptions, TokenSampler } from "./samplers/categorical.ts";
export type { LanternOptions } from "./samplers/lantern.ts";
export type { LsrsOptions } from "./samplers/lsrs.ts";
export type { MultistepOptions } from "./samplers/multistep.ts";
export type { GridOptions, Sampler, SamplerOptions, SamplingProblem } from "./samplers/sampler.ts";
export type { TadaOptions } from "./samplers/tada.ts";
export type { WeightCache } from "./store/cache.ts";
export type { Progress, TaskOptions } from "./tasks.ts";
export type { Layer, Mood, Relation } from "./text/layer.ts";
export type { PromptEncoder, Suggestion, SuggestOptions, Understood, UnknownWord } from "./text/prompt_encoder.ts";
export type { WaveletOptions } from "./tokenizers/wavelet.ts";
export { type BareLatents, type BareTokens, readPxl } from "./tokens/encoded.ts";
export { type LatentData, Latents } from "./tokens/latents.ts";
export { beginsAsPxl } from "./tokens/pxl.ts";
export { type TokenData, Tokens } from "./tokens/tokens.ts";
export type { CustomGenerator, CustomGuidance, CustomSampler } from "./builder/custom.ts";
export {
  type AboutMethod,
  aboutMethod,
  type GeneratorName,
  type GuidanceName,
  optionsFor,
  type OptionsOf,
  type QuantizerName,
  type SamplerName,
  type Stage,
  type TokenizerName,
} from "./catalog/catalog.ts";
export type { OptionSpec } from "./catalog/options.ts";
export { namesFor } from "./catalog/compatibility.ts";
export { type EditMethodName, editorsFor } from "./catalog/edits.ts";
export type { EditMethod } from "./catalog/entry.ts";
export type {
  AnchorsManifest,
  EnlargerManifest,
  GeneratorManifest,
  HelperManifest,
  JudgeManifest,
  LexiconManifest,
  Manifest,
  QuantizerManifest,
  TokenizerManifest,
} from "./catalog/manifest.ts";
export type { FamilyName, ModelId } from "../zoo/starters.ts";
