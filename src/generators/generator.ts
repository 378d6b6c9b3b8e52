import type { Guidance } from "../guidance/cfg.ts";
import type { Tensor } from "../math/tensor.ts";
import type { Sampler } from "../samplers/sampler.ts";

export interface GenerationJob {
  /** For each picture, its prompt's word ids and its seed. */
  readonly pictures: readonly { readonly words: readonly number[]; readonly seed: number }[];
  readonly sampler: Sampler;
  readonly steps: number;
  readonly guidance: Guidance;
  readonly signal: AbortSignal;
}

/** A batch part-way through. Its arrays are filled further by the steps that follow. */
export interface Draft {
  readonly done: number;
  /** For each picture, its token ids row by row. */
  readonly ids: readonly Uint32Array[];
  /** For each picture, [rows, columns, dimensions]. */
  readonly latents: readonly Tensor[];
  /** 1 for each cell of the grid that has been drawn. */
  readonly drawn: Uint8Array;
}

export interface Generator {
  /** How many drafts a job gives. The last is finished. */
  readonly drafts: number;
  run(job: GenerationJob): AsyncGenerator<Draft>;
}
