/** Reads a prompt as the set of words that a starter model knows. `zoo/recipes/vocabulary.py` writes the lists. */
import { distance } from "fastest-levenshtein";
import * as z from "zod/mini";
import { alternatives, PixloomError, quote } from "../errors.ts";
import { validate } from "../validation.ts";
import { namesLeftOut, plainText } from "./as_typed.ts";
import { namesPeopleOrPlace, refuseHate } from "./harm.ts";
import { isDelicateWord, withoutHarm } from "./harm/word_sets.ts";
import { cannotCrossOut, ruledOutWarnings, splitNegation } from "./negation.ts";
import { plainPrompt, withIgnored } from "./pasted.ts";
import { pluralize } from "./plurals.ts";
import type { PromptReader, Reading, UnknownWord } from "./prompt_encoder.ts";

const list = z.array(z.string());
const table = z.record(z.string(), z.string());
const vocabularyFile = z.object({
  words: list,
  synonyms: table,
  fillers: list,
  colours: list,
  subjects: list,
  emoji: table,
});

const IGNORED = /['’]|\p{Variation_Selector}|\p{Emoji_Modifier}|[\u0300-\u036f]/gu;
const WORD = /[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu;
const EMOJI = /\p{Extended_Pictographic}(?:\u200d\p{Extended_Pictographic})*|\p{Regional_Indicator}{2}/gu;
const MAX_UNKNOWN_WORDS = 20;

export function describeUnknown({ word, suggestions }: UnknownWord): string {
  return suggestions.length > 0 ? `${quote(word)} (did you mean ${alternatives(suggestions)}?)` : quote(word);
}

export class Vocabulary implements PromptReader {
  readonly words: readonly string[];
  readonly #ids: Map<string, number>;
  readonly #spellings: Map<string, string>;
  readonly #emoji: Map<string, string>;
  readonly #emojiNames: Set<string>;
  readonly #fillers: Set<string>;
  readonly #colours: Set<string>;
  readonly #subjects: Set<string>;

  constructor(json: unknown) {
    const file = validate(vocabularyFile, json, "The model's vocabulary is damaged", "invalid-model");
    this.words = Object.freeze(file.words);
    this.#ids = new Map(file.words.map((word, index) => [word, index + 1]));
    this.#spellings = new Map([...file.words.map((word) => [word, word] as const), ...Object.entries(file.synonyms)]);
    this.#emoji = new Map(Object.entries(file.emoji));
    this.#emojiNames = new Set(this.#emoji.values());
    this.#fillers = new Set(file.fillers);
    this.#colours = new Set(file.colours);
    this.#subjects = new Set(file.subjects);
  }

  /** Throws `unknown-prompt` if no word is known. A model that learnt without captions takes any prompt. */
  read(prompt: string): Reading {
    refuseHate(prompt, (word) => this.#ids.has(word));
    const plain = plainPrompt(prompt, (word) => this.#ids.has(word));
    const typed = plainText(plain.text, (word) => this.#lookUp(word) !== undefined);
    const negation = splitNegation(typed.text, {
      isPhrase: (words) =>
        this.#emojiNames.has(this.#knownOf(words).join(" ")) || /^muted? (?:sound|speaker)$/.test(words),
      isThing: (word) => this.#subjects.has(this.#lookUp(word)!),
    });
    const [ruledOut] = negation.ruledOut;
    const keepsNothing = this.#knownOf(negation.kept).length === 0 && !negation.kept.match(EMOJI);
    if (ruledOut && keepsNothing && this.words.length > 0) throw cannotCrossOut(ruledOut);
    const reading = this.#readWords(negation.kept, prompt);
    const warnings = [...namesLeftOut(typed.names), ...reading.warnings ?? [], ...ruledOutWarnings(negation)];
    return withIgnored({ ...reading, ...warnings.length > 0 && { warnings } }, plain);
  }

  /** Ascending, so that the order of words cannot change a sum's rounding. Id 0 is kept for padding. */
  ids(words: readonly string[]): number[] {
    return words.map((word) => this.#ids.get(word)!).sort((a, b) => a - b);
  }

  #readWords(plain: string, prompt: string): Reading {
    // Emoji are taken out first, because normalising turns some of them into letters.
    const bare = plain.replace(IGNORED, "");
    const text = bare.replace(EMOJI, " ").normalize("NFKD").toLowerCase().replace(IGNORED, "");
    const words = new Set<string>();
    const unknown = new Set<string>();
    for (const typed of text.match(WORD) ?? []) {
      if (this.#fillers.has(typed)) continue;
      const known = this.#lookUp(typed);
      if (known !== undefined) words.add(known);
      else if (!this.#fillers.has(pluralize.singular(typed))) unknown.add(typed);
    }
    // Beside a named thing an emoji is decoration. Otherwise it is the thing, and a typed colour replaces its own.
    if (![...words].some((word) => this.#subjects.has(word))) {
      const recoloured = [...words].some((word) => this.#colours.has(word));
      for (const emoji of bare.match(EMOJI) ?? []) {
        const name = this.#emoji.get(emoji)?.split(" ");
        if (!name) unknown.add(emoji);
        name?.filter((word) => !(recoloured && this.#colours.has(word))).forEach((word) => words.add(word));
      }
    }
    const unknownWords = [...unknown].slice(0, MAX_UNKNOWN_WORDS)
      .map((word) => ({ word, suggestions: this.#nearMatches(word) }));
    const { kept, warnings } = withoutHarm(
      [...words],
      this.#subjects,
      this.#colours,
      /\p{Emoji_Modifier}/u.test(plain),
    );
    if (kept.length > 0 || this.words.length === 0) {
      return { words: kept, unknownWords, ...warnings.length > 0 && { warnings } };
    }
    const cause = unknownWords.length > 0
      ? `The model knows no word of the prompt: ${unknownWords.slice(0, 5).map(describeUnknown).join(", ")}.`
      : `The prompt ${quote(prompt)} names nothing to draw.`;
    throw new PixloomError("unknown-prompt", `${cause} Name a thing in plain English.`);
  }

  /** The words of a text but filler, each as the model has it where it does. */
  #knownOf(text: string): string[] {
    const words = text.toLowerCase().match(WORD) ?? [];
    return words.filter((word) => !this.#fillers.has(word)).map((word) => this.#lookUp(word) ?? word);
  }

  #lookUp(typed: string): string | undefined {
    const spellings = this.#spellings;
    return spellings.get(typed) ?? spellings.get(pluralize.singular(typed)) ??
      spellings.get(typed.replace(/s$/, "")) ?? spellings.get(pluralize.plural(typed));
  }

  #nearMatches(typed: string): string[] {
    if (namesPeopleOrPlace(typed)) return [];
    const letters = (word: string): string => [...word].sort().join("");
    const typedLetters = letters(typed);
    const limit = typed.length < 3 ? 0 : typed.length < 6 ? 1 : 2;
    return this.words
      .filter((word) => Math.abs(word.length - typed.length) <= limit)
      .map((word) => {
        const edits = distance(typed, word);
        // Two swapped letters are one slip of the fingers.
        const slips = edits === 2 && letters(word) === typedLetters ? 1 : edits;
        const likeness = [word[0] === typed[0], word.at(-1) === typed.at(-1), this.#subjects.has(word)];
        return { word, slips, likeness: likeness.filter(Boolean).length };
      })
      .filter(({ word, slips }) => slips <= limit && !isDelicateWord(word))
      .sort((a, b) => a.slips - b.slips || b.likeness - a.likeness)
      .slice(0, 3)
      .map(({ word }) => word);
  }
}
