/** The parts of a sticker, as plain data. `src/stickers` reads and draws them. */

export const RELATIONS = ["wearing", "holding", "riding", "on", "in", "under", "beside", "badge", "backdrop"] as const;
export type Relation = (typeof RELATIONS)[number];

export const MOODS = [
  "happy",
  "laughing",
  "sad",
  "crying",
  "angry",
  "sleepy",
  "in love",
  "surprised",
  "winking",
] as const;
export type Mood = (typeof MOODS)[number];

export interface Layer {
  /** As in a prompt. A backdrop is a `circle`, a `rounded square`, a `square` or any thing. Missing for a picture. */
  readonly thing?: string | undefined;
  /** Reads as "the layer `to` is … this one". The first layer has none, and later ones default to `beside`. */
  readonly relation?: Relation | undefined;
  /** The index of an earlier layer. Defaults to 0. */
  readonly to?: number | undefined;
  /** A hex code, `rgb()`, `hsl()` or a CSS name. */
  readonly colour?: string | undefined;
  readonly mood?: Mood | undefined;
  /** From 1 to 6. */
  readonly count?: number | undefined;
  readonly burning?: boolean | undefined;
  /** It is crossed out, with all that belongs to it. */
  readonly negated?: boolean | undefined;
}
