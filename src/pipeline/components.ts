/** What loading hands to a pipeline. */
import type { EntryOfStage, GuidanceTraits } from "../catalog/entry.ts";
import type { GeneratorManifest, HelperManifest } from "../catalog/manifest.ts";
import type { Enlarger } from "../enlarging/enlarger.ts";
import type { GenerationJob, ImageGenerator } from "../generators/generator.ts";
import type { Guidance } from "../guidance/guidance.ts";
import type { Size } from "../image/resize.ts";
import type { CreatedQuantizer } from "../quantizers/factory.ts";
import type { Quantizer } from "../quantizers/quantizer.ts";
import type { PromptEncoder } from "../text/prompt_encoder.ts";
import type { Settings } from "../tokens/origin.ts";
import type { ChainParameters } from "./parameters.ts";

export interface LoadedQuantizer extends Pick<CreatedQuantizer, "trained" | "reads"> {
  readonly quantizer: Quantizer;
  /** The same codes, chosen with noise shaping where the tokenizer has it. */
  readonly forPictures: Quantizer;
  readonly settings: Settings;
}

export interface LoadedGenerator {
  /** For messages. */
  readonly name: string;
  readonly entry: EntryOfStage["generator"];
  readonly manifests: readonly [GeneratorManifest, ...(HelperManifest | GeneratorManifest)[]];
  readonly parameters: ChainParameters;
  readonly size: Size;
  /** Whether pictures can be brought to other sizes. */
  readonly resizes: boolean;
  /** The side for a call that names none, where that is not the model's own. */
  readonly side: number | undefined;
  readonly enlarge: Enlarger;
  readonly prompts: PromptEncoder;
  readonly needsPrompt: boolean;
  readonly generator: ImageGenerator;
  /** `scale` is the call's own, if it has one. */
  readonly guidance: (scale: number | undefined, job: Pick<GenerationJob, "counter" | "signal">) => Guidance;
  /** Absent where their number is fixed. */
  readonly steps: number | undefined;
  /** Whether the sampler has noise that variations can redraw. */
  readonly varies: boolean;
  /** Whether pictures of different calls may share a batch, with no trace in what each call gives. */
  readonly batchable: boolean;
  /** Why a call cannot set the guidance scale, where that is so. */
  readonly fixedScale: GuidanceTraits["fixedScale"];
  /** The scale that holds where a call sets none. */
  readonly scale: number;
}
