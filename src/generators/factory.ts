/** What the factories of generators and guidance methods are handed once a chain's models are open. */
import type { Random } from "../math/random.ts";
import type { Tensor } from "../math/tensor.ts";
import type { CheckedQuantizer } from "../quantizers/quantizer.ts";
import type { ModelFiles } from "../runtime/model_files.ts";
import type { TokenSampler } from "../samplers/categorical.ts";
import type { SelectingSampler } from "../samplers/lsrs.ts";
import type { PromptEncoder } from "../text/prompt_encoder.ts";
import type { Sampling } from "./denoising.ts";
import type { GenerationJob, ImageGenerator } from "./generator.ts";
import type { CacheShape } from "./cache_slots.ts";

/** A manifest's `shapes`. Each generator's entry says which of the optional ones it needs. */
export type GeneratorShapes =
  & { readonly size: number }
  & { readonly [Name in keyof CacheShape | "patch" | "history" | "prefix"]?: number | undefined }
  & { readonly [Name in "noise" | "mean" | "deviation"]?: readonly number[] | undefined };

/** The network that a sampler or a guidance method needs beside the generator. */
export interface HelperModel extends ModelFiles {
  /** Of one that has a key/value cache. */
  readonly shapes: Omit<GeneratorShapes, "size"> | undefined;
  /** Of a drafter that is a generator in its own right. */
  readonly prompts?: PromptEncoder | undefined;
}

export interface ModelContext<Shapes> extends ModelFiles {
  /** They have been checked against the generator's entry. */
  readonly shapes: Shapes;
  /** Of one picture: rows, columns and dimensions. */
  readonly latentShape: readonly number[];
  /** The codes that the generator learnt. Absent where it draws continuous latents. */
  readonly quantizer: CheckedQuantizer | undefined;
  readonly prompts: PromptEncoder;
  readonly helper: HelperModel | undefined;
  /** Whether the chain's guidance only forms a weighted sum of its branches. */
  readonly linearGuidance: boolean;
  /** Starts a picture's random stream, which is the same in every runtime. */
  readonly createRandom: (seed: number) => Pick<Random, "uniform" | "normal">;
}

/** Takes over a next-token model's whole loop. */
export interface SpeculativeSampler {
  speculate(context: ModelContext<CacheShape & Readonly<Record<"history" | "patch", number>>>): Promise<ImageGenerator>;
}

/** What a generator is handed for each kind of sampler. */
export interface SamplerOfKind {
  readonly continuous: Sampling;
  readonly tokens: TokenSampler;
  readonly speculative: SpeculativeSampler;
  readonly selecting: SelectingSampler;
}

export type SamplerKind = keyof SamplerOfKind;

export interface FactoryContext<Kind extends SamplerKind, Shapes = GeneratorShapes, Options = unknown>
  extends ModelContext<Shapes> {
  readonly sampler: SamplerOfKind[Kind];
  /** The chain's own, over the model's defaults and the entry's. */
  readonly options: Options;
}

/** One batch that is about to be guided. */
export interface GuidanceContext extends Pick<GenerationJob, "counter" | "signal"> {
  /** The prompts' conditioning, with a row for each picture. */
  readonly condition: Tensor;
  readonly latentShape: readonly number[];
  /** Whether the generator draws continuous latents, and not tokens. */
  readonly drawsLatents: boolean;
  readonly helper: HelperModel | undefined;
}
