import type { Denoiser } from "../editing/inversion.ts";
import type { Guidance } from "../guidance/guidance.ts";
import type { Size } from "../image/resize.ts";
import type { Tensor } from "../math/tensor.ts";
import type { Prompt, PromptBatch } from "../text/prompt_encoder.ts";
import type { CallCounter } from "./statistics.ts";

export type EditMethod = "inpaint" | "inversion" | "vary" | "repaint";

export interface PictureRequest extends Prompt {
  readonly seed: number;
  /** 0 is the seed's own picture. */
  readonly variation: number;
}

/** A picture that is to be drawn again in part. */
export interface EditSource {
  /** Empty for a generator of latents. */
  readonly ids: Uint32Array;
  /** [rows, columns, dimensions], for a generator of latents. */
  readonly latents?: Tensor | undefined;
  /** 1 for each cell of the grid that may change. */
  readonly cells: Uint8Array;
  /** How much of those cells is forgotten: a share, or levels of a chain. All of it, if both are left out. */
  readonly strength?: number | undefined;
  readonly level?: number | undefined;
  /** Nothing is forgotten but the colours. */
  readonly repaints?: boolean;
  /** What the cells hold now is of no interest. */
  readonly inpaints?: boolean;
}

export interface GenerationJob extends PromptBatch {
  /** Only for a generator that can edit. */
  readonly source?: EditSource | undefined;
  readonly pictures: readonly PictureRequest[];
  /** Model calls, for a generator or a sampler that lets them be chosen. */
  readonly steps: number;
  readonly guidance: Guidance;
  /** Of that guidance, for a model that takes it as an input. */
  readonly scale?: number | undefined;
  readonly counter: CallCounter;
}

/** A batch part-way through, as ids, as latents or as both. Later steps may write to its arrays. */
export interface StepResult {
  readonly done: number;
  /** For each picture, its token ids as the quantizer arranges them. */
  readonly ids?: readonly Uint32Array[];
  /** For each picture, [rows, columns, dimensions]. */
  readonly latents?: readonly Tensor[];
  /** 1 for each cell of the grid that has been drawn, where that is not all of them. */
  readonly drawn?: Uint8Array;
}

export interface ImageGenerator {
  /** The most pictures that a job may hold, where that does not follow from their size. */
  readonly batch?: number;
  /** @deprecated Has no effect: a generator's entry lists its methods of editing. */
  readonly edits?: readonly EditMethod[];
  /** Of a model of photos: the size to which a picture is stretched for an edit. Icons are centred in a square. */
  editSize?(picture: Size): Size;
  /** The `done` of a job's last result, which is finished. */
  stepCount(steps: number, source?: EditSource): number;
  run(job: GenerationJob): AsyncGenerator<StepResult>;
  /** Of a generator that predicts all slots at once, under the prompt of a job's one picture. */
  denoiser?(job: GenerationJob): Promise<Denoiser>;
  /** A warning for an edit that has no prompt. */
  readonly promptless?: string;
  /** Of an editor that chooses among a prompt's meanings: the index of the one that best continues the source. */
  closest?(batch: PromptBatch, source: EditSource): Promise<number>;
}
