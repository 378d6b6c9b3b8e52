import type { Layer } from "./layer.ts";

/** What a model took a prompt to mean. An edit that only repaints has no thing. */
export interface Understood {
  readonly thing?: string;
  /** The emoji of which the thing is a drawing. Missing for a thing that a user added. */
  readonly emoji?: string;
  /** From 0 to 1: how likely it is that the thing is what was asked for. A stand-in never has more than 0.8. */
  readonly confidence?: number;
  /** The prompt rules the thing out, so it is drawn crossed out. */
  readonly negated?: boolean;
  /** The code of the prompt's language, such as "de". Missing for English. */
  readonly language?: string;
  readonly style?: string;
  /** Tells apart the drawings of one thing. */
  readonly drawing?: number;
  /** Missing where the thing keeps its own colours. */
  readonly colour?: string;
  readonly badge?: string;
  readonly hat?: string;
  /** Of a sticker: its parts, the subject first. `generate` takes the same list. */
  readonly layers?: readonly Layer[];
  /** With the avatar models: the value of each trait that the prompt names. */
  readonly traits?: Readonly<Record<string, string>>;
}
