/** The step from a prompt's text to what a generator is conditioned on. */
import type { Tensor } from "../math/tensor.ts";
import type { ModelFiles } from "../runtime/model_files.ts";

export interface UnknownWord {
  readonly word: string;
  /** Known words that are spelt alike, the nearest first. */
  readonly suggestions: readonly string[];
}

export interface Reading {
  /** The words that steer the model, in the order typed. */
  readonly words: readonly string[];
  readonly unknownWords: readonly UnknownWord[];
}

export interface Prompt {
  /** As it was typed. */
  readonly prompt: string;
  /** From `read`. The null prompt has none. */
  readonly words: readonly string[];
}

export interface PromptBatch {
  readonly pictures: readonly Prompt[];
  /** Takes the place of the null prompt, for a generator that allows it. */
  readonly negative?: Prompt | undefined;
  readonly signal: AbortSignal;
}

export interface PromptEncoder {
  /** Every word or class that it knows. Empty where it reads any text. */
  readonly words: readonly string[];
  /** Checks a prompt before any work starts, and throws where the model cannot use it. */
  read(prompt: string): Reading;
  /** Gives a row for each picture, and after those as many for the null prompt. No row may depend on another. */
  encode(batch: PromptBatch): Promise<Tensor>;
}

export type PromptEncoderFactory = (files: ModelFiles) => Promise<PromptEncoder>;

/** Turns prompts into a model's ids, for an encoder to embed. */
export interface PromptReader extends Omit<PromptEncoder, "encode"> {
  ids(words: readonly string[]): number[];
}
