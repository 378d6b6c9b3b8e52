/** The step from a prompt's text to what a generator is conditioned on. */
import type { Tensor } from "../math/tensor.ts";
import type { ModelFiles } from "../runtime/model_files.ts";

export interface UnknownWord {
  readonly word: string;
  /** Known words that are spelt alike, the nearest first. */
  readonly suggestions: readonly string[];
}

/** What a model took a prompt to mean. An edit that only repaints has no thing. */
export interface Understood {
  readonly thing?: string;
  /** The emoji of which the thing is a drawing. Missing for a thing that a user added. */
  readonly emoji?: string;
  /** From 0 to 1: how likely it is that the thing is what was asked for. A stand-in never has more than 0.8. */
  readonly confidence?: number;
  /** The thing is drawn crossed out. No starter model can draw that: they refuse such prompts. */
  readonly negated?: boolean;
  readonly style?: string;
  /** Tells apart the drawings of one thing. */
  readonly drawing?: number;
  /** Missing where the thing keeps its own colours. */
  readonly colour?: string;
  readonly badge?: string;
  readonly hat?: string;
  /** With the avatar models: the value of each trait that the prompt names. */
  readonly traits?: Readonly<Record<string, string>>;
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
  readonly signal?: AbortSignal;
}

export interface Reading {
  /** The words that steer the model, in the order typed. */
  readonly words: readonly string[];
  readonly unknownWords: readonly UnknownWord[];
  readonly warnings?: readonly string[];
  /** The drawings that fit the prompt. Seeds take them in turn. */
  readonly choices?: readonly Understood[];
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
  /** The things that fit a text, the best first. None where it names nothing; words of hate are refused. */
  suggest?(text: string, options?: SuggestOptions): Promise<Suggestion[]>;
  /** Gives a row for each picture, and after those as many for the null prompt. No row may depend on another. */
  encode(batch: PromptBatch): Promise<Tensor>;
}

export type PromptEncoderFactory = (files: ModelFiles) => Promise<PromptEncoder>;

/** Turns prompts into a model's ids, for an encoder to embed. */
export interface PromptReader extends Pick<PromptEncoder, "words"> {
  read(prompt: string): Reading;
  ids(words: readonly string[]): number[];
}
