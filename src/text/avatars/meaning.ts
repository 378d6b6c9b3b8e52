/** What a word or phrase of a portrait's prompt can mean. */

/** What a colour or a length can be said of. Nothing that is said of an `other` is drawn. */
export type Owner = "person" | "skin" | "hair" | "beard" | "glasses" | "headwear" | "clothes" | "other";

/** `trait:value`, or `trait:one/another` where either will do. With `?` in front, it gives way to any other. */
export type Claim = string;

export type Kind =
  | "noun"
  /** Says the same wherever it stands: "smiling", "bald". */
  | "adjective"
  /** Says something of a noun: "red", "long". */
  | "modifier"
  | "unknown"
  | "filler"
  | "a"
  | "the"
  | "and"
  | "or"
  | "comma"
  | "but"
  | "stop"
  | "with"
  /** "In" and "wearing", after which a bare colour is that of the clothes. */
  | "in"
  /** Joins a noun to what is said of it: "is", "dyed". */
  | "is"
  /** Rules out the next word alone. */
  | "non"
  /** Rules out the next thing, and those joined to it by "or". */
  | "not"
  /** Also rules out those joined by "and". */
  | "without"
  /** Rules out the noun before it: "glasses off". */
  | "gone"
  | "change"
  | "replace"
  | "from"
  | "to"
  /** A name follows. */
  | "named";

export interface Meaning {
  readonly kind: Kind;
  readonly owner?: Owner;
  readonly claims?: readonly Claim[];
  /** Of a modifier: its claim for each noun that it can be said of. */
  readonly on?: Readonly<Partial<Record<Owner, Claim>>>;
  /** Of a modifier: what it is taken to be said of, where it has no noun. */
  readonly alone?: Owner;
  /**
   * Why the word calls for a warning. A `stand-in` is drawn as the nearest thing, an `age` as grey hair, and of a word
   * that is `undrawn` only its claims show. A `people` is the name of a people, a faith or a place.
   */
  readonly note?: "stand-in" | "age" | "undrawn" | "people" | undefined;
}

export interface Term extends Meaning {
  /** As it stands in the prompt, or as it was mended. */
  readonly text: string;
}

/** One thing that a prompt asks for, or rules out. */
export interface Wish {
  readonly trait: string;
  /** Any of these. */
  readonly values: readonly string[];
  /** The words that say so. */
  readonly text: string;
  readonly isRuledOut: boolean;
  /** It is only implied, and gives way without a warning. */
  readonly isWeak: boolean;
  readonly note?: Meaning["note"];
  /** Of a colour: the claim of its garment or beard, without which it is not drawn. */
  readonly wearer?: Claim | undefined;
}
