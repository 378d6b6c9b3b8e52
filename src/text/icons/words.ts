/** Turns what was typed into words that the vocabulary knows. */
import { distance } from "fastest-levenshtein";
import { isHateful } from "../harm/hate.ts";
import { isListedName, namesPeopleOrPlace } from "../harm/places.ts";
import { isDelicate } from "./guard.ts";
import { labelOf } from "./emoji.ts";
import { baseForm, nearWords, rootForm, splitJoined } from "./spelling.ts";
import { type Piece, splitPrompt } from "./tokens.ts";
import type { IconVocabulary } from "./vocabulary.ts";
import type { UnknownWord } from "../prompt_encoder.ts";

/** A slip of spelling that was mended. */
export interface Correction {
  readonly typed: string;
  readonly read: string;
}

export interface Word {
  /** As the vocabulary has it. For an emoji it is the label, which may be several words. */
  readonly known: string;
  /** As it is reported: what was typed, once mended. */
  readonly shown: string;
  readonly isEmoji: boolean;
  /** Words that were typed side by side, with no punctuation between, have consecutive places. */
  readonly place: number;
}

type Spelt = Omit<Word, "place">;

export interface KnownWords {
  readonly words: readonly Word[];
  readonly corrections: readonly Correction[];
  readonly unknownWords: readonly UnknownWord[];
}

/** Looking for near words is slow, so a page of nonsense is not searched to its end. */
const MAX_SEARCHES = 20;
const LONGEST_NAME = 6;
const PUNCTUATION = /[,;:!?|\n]/;

/** Makes one piece of "New Zealand" or "Ivory Coast", whose words would each be drawn. */
export function withNamesJoined(pieces: readonly Piece[], vocabulary: IconVocabulary): Piece[] {
  const joined: Piece[] = [];
  for (let start = 0; start < pieces.length;) {
    const textOf = (length: number): string => pieces.slice(start, start + length).map(({ text }) => text).join(" ");
    let length = Math.min(LONGEST_NAME, pieces.length - start);
    while (length > 1 && !(isListedName(textOf(length)) && !vocabulary.captions.has(textOf(length)))) length--;
    joined.push(length > 1 ? { text: textOf(length), isEmoji: false } : pieces[start]!);
    start += length;
  }
  return joined;
}

export function knownWords(prompt: string, vocabulary: IconVocabulary): KnownWords {
  const corrections: Correction[] = [];
  const unknownWords: UnknownWord[] = [];
  let searches = 0;

  function unknown(word: string, suggestions: string[] = []): Spelt[] {
    if (unknownWords.length < MAX_SEARCHES) unknownWords.push({ word, suggestions });
    return [];
  }

  function mended(typed: string, parts: string[]): Spelt[] {
    corrections.push({ typed, read: parts.join(" ") });
    return parts.map((known) => ({ known, shown: known, isEmoji: false }));
  }

  function readWord(typed: string): Spelt[] {
    const asTyped = (known: string): Spelt[] => [{ known, shown: typed, isEmoji: false }];
    if (vocabulary.knows(typed)) return asTyped(typed);
    const singular = typed.replace(/s$/, "");
    if (namesPeopleOrPlace(typed) && !(vocabulary.knows(singular) && isListedName(singular))) return unknown(typed);
    const base = baseForm(typed, vocabulary);
    if (base !== undefined) return asTyped(base);
    if (++searches > MAX_SEARCHES) return unknown(typed);
    const caption = splitJoined(typed, vocabulary, true);
    if (caption) return mended(typed, caption);
    const near = nearWords(typed, vocabulary);
    const nearToSingular = /[^s]s$/.test(typed) ? nearWords(typed.slice(0, -1), vocabulary) : [];
    // "Docter" is a doctor, but a person or a faith is never a far guess.
    const mayMend = (word: string): boolean =>
      !isDelicate(word, vocabulary) ||
      (word.length > 4 && word[0] === typed[0] && vocabulary.captions.has(word) && !isHateful(word) &&
        (distance(typed, word) === 1 || [...typed].sort().join() === [...word].sort().join()));
    const sure = [...near, ...nearToSingular].find(({ word, isSure }) => isSure && mayMend(word))?.word;
    const root = rootForm(typed, vocabulary);
    // "Hamer" is a hammer, but "cutest" is no "cutlet".
    if (root !== undefined && !(sure && /(?:er|y)$/.test(typed) && sure.endsWith(typed.at(-1)!))) return asTyped(root);
    const parts = sure === undefined ? splitJoined(typed, vocabulary, false) : [sure];
    if (parts) return mended(typed, parts);
    return unknown(typed, near.map(({ word }) => word).filter((word) => !isDelicate(word, vocabulary)));
  }

  function readEmoji(emoji: string): Spelt[] {
    const label = labelOf(emoji, vocabulary.emoji);
    return label === undefined ? unknown(emoji) : [{ known: label, shown: emoji, isEmoji: true }];
  }

  const seen = new Map<string, Spelt[]>();
  const words: Word[] = [];
  let place = 0;
  for (const clause of prompt.split(PUNCTUATION)) {
    for (const { text, isEmoji } of withNamesJoined(splitPrompt(clause), vocabulary)) {
      if (!seen.has(text)) seen.set(text, isEmoji ? readEmoji(text) : readWord(text));
      const spelt = seen.get(text)!;
      for (const word of spelt) words.push({ ...word, place: place++ });
      if (spelt.length === 0) place++;
    }
    place++;
  }
  return { words, corrections, unknownWords };
}
