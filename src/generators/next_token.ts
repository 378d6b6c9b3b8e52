/** What the next-token generators share: their graph's inputs, and when they show a preview. */
import type { Step } from "../guidance/guidance.ts";
import type { Tensor } from "../math/tensor.ts";
import type { Graph } from "../runtime/graph.ts";
import type { PromptEncoder } from "../text/prompt_encoder.ts";
import type { ModelContext } from "./factory.ts";
import type { CacheShape } from "./cache_slots.ts";
import type { StepInputs } from "./transformer.ts";

export interface SequenceShapes extends CacheShape {
  /** How many of the tokens before a position the graph reads. */
  readonly history: number;
}

export interface NextTokenShapes extends SequenceShapes {
  /** Tokens come in square patches of this side. */
  readonly patch: number;
}

/** Of a model that was trained on tokens that were swapped at these rates. */
export interface NoisyShapes extends NextTokenShapes {
  readonly noise: readonly number[];
}

export interface NextTokenModel {
  /** Takes one step. */
  readonly graph: Graph;
  readonly prompts: PromptEncoder;
  readonly shapes: NextTokenShapes;
  /** Of the grid of tokens. */
  readonly side: number;
  readonly codes: number;
}

const PREVIEWS = 16;

/** How many tokens each preview shows. */
export function previewLengths(length: number): number[] {
  const drafts = Math.min(PREVIEWS, length);
  return Array.from({ length: drafts }, (_, index) => Math.floor((index + 1) * length / drafts));
}

export const stepAt = (index: number, total: number): Step => ({ index, total, progress: index / total });

/** [branches × rows, new, width] from lists of ids, row by row. Each keeps its last ids, and is padded in front. */
export function idTensor(
  lists: readonly (readonly number[])[],
  rows: number,
  width: number,
  branches: number,
): Tensor<Int32Array> {
  const data = new Int32Array(branches * lists.length * width);
  for (let row = 0; row < branches * lists.length; row++) {
    const last = lists[row % lists.length]!.slice(-width);
    data.set(last, (row + 1) * width - last.length);
  }
  return { data, shape: [branches * rows, lists.length / rows, width] };
}

/** For the token after each of `sequences`, which are equally long and all in the cache. */
export function inputsAfter(sequences: readonly number[][], history: number, branches: number): StepInputs {
  const position = sequences[0]!.length;
  return {
    tokens: idTensor(sequences, sequences.length, history, branches),
    positions: { data: Int32Array.of(position), shape: [1] },
    visible: { data: new Float32Array(position + 1).fill(1), shape: [1, position + 1] },
  };
}

export function nextTokenModel(
  { graph, prompts, shapes, latentShape, quantizer }: ModelContext<NextTokenShapes>,
): NextTokenModel {
  return { graph: graph("step"), prompts, shapes, side: latentShape[0]!, codes: quantizer!.codebookSize! };
}
