/** Turns what was typed into words that the vocabulary knows. */
import { labelOf } from "./emoji.ts";
import { baseForm, nearWords, rootForm, splitJoined } from "./spelling.ts";
import { splitPrompt } from "./tokens.ts";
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
}

export interface KnownWords {
  readonly words: readonly Word[];
  readonly corrections: readonly Correction[];
  readonly unknownWords: readonly UnknownWord[];
}

/** Looking for near words is slow, so a page of nonsense is not searched to its end. */
const MAX_SEARCHES = 20;

export function knownWords(prompt: string, vocabulary: IconVocabulary): KnownWords {
  const corrections: Correction[] = [];
  const unknownWords: UnknownWord[] = [];
  let searches = 0;

  function unknown(word: string, suggestions: string[] = []): Word[] {
    if (unknownWords.length < MAX_SEARCHES) unknownWords.push({ word, suggestions });
    return [];
  }

  function mended(typed: string, parts: string[]): Word[] {
    corrections.push({ typed, read: parts.join(" ") });
    return parts.map((known) => ({ known, shown: known, isEmoji: false }));
  }

  function readWord(typed: string): Word[] {
    const asTyped = (known: string): Word[] => [{ known, shown: typed, isEmoji: false }];
    const base = baseForm(typed, vocabulary);
    if (base !== undefined) return asTyped(base);
    if (++searches > MAX_SEARCHES) return unknown(typed);
    const caption = splitJoined(typed, vocabulary, true);
    if (caption) return mended(typed, caption);
    const near = nearWords(typed, vocabulary);
    const nearToSingular = /[^s]s$/.test(typed) ? nearWords(typed.slice(0, -1), vocabulary) : [];
    const sure = [...near, ...nearToSingular].find(({ isSure }) => isSure)?.word;
    const root = rootForm(typed, vocabulary);
    // "Hamer" is a hammer, but "cutest" is no "cutlet".
    if (root !== undefined && !(sure && /(?:er|y)$/.test(typed) && sure.endsWith(typed.at(-1)!))) return asTyped(root);
    const parts = sure === undefined ? splitJoined(typed, vocabulary, false) : [sure];
    return parts ? mended(typed, parts) : unknown(typed, near.map(({ word }) => word));
  }

  function readEmoji(emoji: string): Word[] {
    const label = labelOf(emoji, vocabulary.emoji);
    return label === undefined ? unknown(emoji) : [{ known: label, shown: emoji, isEmoji: true }];
  }

  const seen = new Map<string, Word[]>();
  const words = splitPrompt(prompt).flatMap(({ text, isEmoji }) => {
    if (!seen.has(text)) seen.set(text, isEmoji ? readEmoji(text) : readWord(text));
    return seen.get(text)!;
  });
  return { words, corrections, unknownWords };
}
