/** The step from a prompt's text to what a generator is conditioned on. */
import type { Tensor } from "../math/tensor.ts";
import type { ModelFiles } from "../runtime/model_files.ts";
import type { Understood } from "./understood.ts";

export type { Understood };

export interface UnknownWord {
  readonly word: string;
  /** Known words that are spelt alike, the nearest first. */
  readonly suggestions: readonly string[];
}

/** A thing that a text may be asking for. */
export interface Suggestion {
  readonly thing: string;
  /** Missing for a thing that a user added. */
  readonly emoji?: string;
  /** From 0 to 1. For the thing that a prompt draws, it is `understood.confidence`. */
  readonly score: number;
}

export interface SuggestOptions {
  /** The most that are given. */
  readonly count?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

export interface ReadOptions {
  /** One of the encoder's `styles`. */
  readonly style?: string | undefined;
  /** The prompt is for repainting a picture, and need name no thing. */
  readonly colourOnly?: boolean;
  /** The caller crosses out a choice that is `negated`. Otherwise such a prompt is refused. */
  readonly crossesOut?: boolean;
  readonly signal?: AbortSignal;
}

export interface Reading {
  /** The words that steer the model, in the order typed. */
  readonly words: readonly string[];
  readonly unknownWords: readonly UnknownWord[];
  readonly warnings?: readonly string[];
  /** What the prompt may mean. Seeds take these in turn. */
  readonly choices?: readonly Understood[];
  /** With the icon models: the prompt as plain English, without what it rules out, or else what is to be crossed out. */
  readonly english?: string;
  /** With the icon models: the known words of `english` that are not drawn. */
  readonly leftOut?: readonly string[];
}

export interface Prompt {
  /** As it was typed. */
  readonly prompt: string;
  /** From `read`. The null prompt has none. */
  readonly words: readonly string[];
  /** One of the reading's `choices`. */
  readonly understood?: Understood;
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
  /** The looks that a call may choose from, where there are any. */
  readonly styles?: readonly string[];
  /** Checks a prompt before any work starts, and throws where the model cannot use it. */
  read(prompt: string, options?: ReadOptions): Reading | Promise<Reading>;
  /** Whether the phrase as a whole is a caption of one thing, as "fork and knife" is. */
  isName?(phrase: string): boolean;
  /** The things that fit a text, the best first. None where it names nothing; words of hate are refused. */
  suggest?(text: string, options?: SuggestOptions): Promise<Suggestion[]>;
  /** What a picture of `source` shows once it is edited as `asked`, where that is more than `asked` says. */
  afterEdit?(source: Prompt, asked: Prompt): Prompt;
  /** Gives a row for each picture, and after those as many for the null prompt. No row may depend on another. */
  encode(batch: PromptBatch): Promise<Tensor>;
}

export type PromptEncoderFactory = (files: ModelFiles) => Promise<PromptEncoder>;

/** Turns prompts into a model's ids, for an encoder to embed. */
export interface PromptReader extends Pick<PromptEncoder, "words"> {
  read(prompt: string): Reading;
  ids(words: readonly string[]): number[];
}
