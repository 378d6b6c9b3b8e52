/** Reads everyday English as the traits of a portrait. */
import * as z from "zod/mini";
import { PixloomError, quote } from "../../errors.ts";
import { validate } from "../../validation.ts";
import { refuseHate } from "../harm.ts";
import { plainPrompt, withIgnored } from "../pasted.ts";
import type { PromptReader, Reading, ReadOptions, Understood, UnknownWord } from "../prompt_encoder.ts";
import { LEXICON } from "./lexicon.ts";
import type { Meaning, Term, Wish } from "./meaning.ts";
import { settle } from "./portraits.ts";
import { nearWords } from "./spelling.ts";
import { Scanner } from "./terms.ts";
import { type Portrait, splitWord, TRAITS, traitsOf, wordsOf } from "./traits.ts";
import { wishesOf } from "./wishes.ts";

const vocabularyFile = z.object({ words: z.array(z.string().check(z.regex(/^[^:]+:./))) });
const MAX_NAMED = 20;

const phraseOf = (text: string): string => text.toLowerCase().match(/[\p{L}\p{N}]+|:/gu)?.join(" ") ?? "";

function listed(texts: readonly string[]): string {
  const all = [...new Set(texts)];
  const more = all.length > MAX_NAMED ? ` and ${all.length - MAX_NAMED} more` : "";
  return all.slice(0, MAX_NAMED).map(quote).join(", ") + more;
}

/** A prompt may hold the model's own words. A value that only a user's model has can also be named bare. */
function lexiconFor(words: readonly string[]): Map<string, Meaning> {
  const meaning = (word: string): Meaning => ({ kind: "adjective", claims: [word] });
  const own = words.filter((word) => !TRAITS[splitWord(word)[0]]?.includes(splitWord(word)[1]));
  const bare = own.map((word) => [phraseOf(splitWord(word)[1]), meaning(word)] as const)
    .filter(([phrase]) => !LEXICON.has(phrase) || LEXICON.get(phrase)!.note);
  return new Map([...LEXICON, ...bare, ...words.map((word) => [phraseOf(word), meaning(word)] as const)]);
}

function unknownWordsOf(terms: readonly Term[]): UnknownWord[] {
  const words = new Set(terms.filter(({ kind }) => kind === "unknown").map(({ text }) => text));
  return [...words].slice(0, MAX_NAMED).map((word) => ({ word, suggestions: nearWords(word).slice(0, 3) }));
}

function understoodOf({ style, ...traits }: Portrait): Understood {
  return { traits, ...style && { style } };
}

export class AvatarReader implements PromptReader {
  /** Each is `trait:value`. */
  readonly words: readonly string[];
  readonly styles: readonly string[];
  readonly #traits: ReadonlyMap<string, readonly string[]>;
  readonly #scanner: Scanner;

  constructor(vocabulary: unknown) {
    const { words } = validate(vocabularyFile, vocabulary, "The model's vocabulary is damaged", "invalid-model");
    this.words = Object.freeze(words);
    this.#traits = traitsOf(words);
    this.styles = Object.freeze(this.#traits.get("style") ?? []);
    this.#scanner = new Scanner(lexiconFor(words));
  }

  /** Ascending, so that the order of words cannot change a sum's rounding. Id 0 is kept for padding. */
  ids(words: readonly string[]): number[] {
    return words.map((word) => this.words.indexOf(word) + 1).sort((a, b) => a - b);
  }

  /** Throws `unknown-prompt` for words of hate, and for a prompt that asks for something but speaks of no person. */
  read(prompt: string, { style }: Pick<ReadOptions, "style"> = {}): Reading {
    refuseHate(prompt);
    const plain = plainPrompt(prompt);
    const { terms, corrections } = this.#scanner.scan(plain.text);
    const { wishes, undrawn } = wishesOf(terms);
    const isOfPerson = wishes.length > 0 || terms.some(({ kind }) => kind === "noun");
    if (!isOfPerson && terms.some(({ kind }) => kind === "unknown")) {
      throw new PixloomError(
        "unknown-prompt",
        `This model draws portraits of people, and cannot draw ${listed(undrawn)}. Describe a person, such as ` +
          '"a smiling woman with red hair". For an avatar that belongs to a name, give the name as the seed.',
      );
    }
    const chosen: Wish[] = style === undefined
      ? []
      : [{ trait: "style", values: [style], text: `the style ${style}`, isRuledOut: false, isWeak: false }];
    const { portraits, warnings } = settle([...chosen, ...wishes], this.#traits);
    const peoples = terms.filter(({ note }) => note === "people").map(({ text }) => text);
    return withIgnored({
      words: wordsOf(portraits[0]!).filter((word) => portraits.every((each) => wordsOf(each).includes(word))),
      unknownWords: unknownWordsOf(terms),
      warnings: [
        ...corrections.slice(0, MAX_NAMED).map(({ typed, read }) => `Read ${quote(typed)} as ${quote(read)}.`),
        ...new Set(warnings),
        ...peoples.length > 0
          ? [`Left out ${listed(peoples)}: a people, a faith or a place has no one look. Name the traits to draw.`]
          : [],
        ...undrawn.length > 0 ? [`Left out ${listed(undrawn)}, which the model does not draw.`] : [],
      ],
      choices: portraits.map(understoodOf),
    }, plain);
  }
}
