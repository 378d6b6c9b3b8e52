import type { Tensor } from "../math/tensor.ts";

/** Where a generator is in a picture. */
export interface Step {
  /** Of the patch, token, scale or model call, from 0. */
  readonly index: number;
  readonly total: number;
  /** From 0 to 1. For a flow it is the time. */
  readonly progress: number;
  /** Of this scale's map, for a generator that has scales. */
  readonly side?: number | undefined;
  /** Where the predictions are logits: how many belong to each token. */
  readonly codes?: number | undefined;
  /** A flow's state, from which the predictions were made. */
  readonly noisy?: Float64Array | undefined;
}

/** 2 where the model also predicts under the null prompt. The branches lie end to end, the prompted one first. */
export type Branches = 1 | 2;

/** A flow's clean estimates for a batch. */
export type Predict = (noisy: Float64Array, time: number, branches: Branches) => Promise<Float32Array>;

/** Steers one batch's predictions towards its prompts. */
export interface Guide {
  /** Never rises from one step to the next, so that a cache can drop the null branch for good. */
  branches(step: Step): Branches;
  guide(predictions: Float32Array, step: Step): Float32Array | Promise<Float32Array>;
  /** Takes over a flow's whole step, which runs from `step.progress` to `nextTime`. Gives the estimate to step with. */
  denoise?(predict: Predict, noisy: Float64Array, step: Step, nextTime: number): Promise<Float64Array>;
  release?(): void;
}

/** Starts a guide for a batch, given its prompts' vectors [pictures, width]. */
export type Guidance = (condition: Tensor) => Guide;
