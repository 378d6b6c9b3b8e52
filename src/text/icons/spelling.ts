/** Finds the known word behind an inflection or a slip of spelling. */
import { distance } from "fastest-levenshtein";
import { pluralize } from "../plurals.ts";
import type { IconVocabulary } from "./vocabulary.ts";

const LONGEST_WORD = 30;
const SHORTEST_MENDED = 4;
const SHORTEST_WITH_TWO_SLIPS = 7;
const RARE_WORD_SLIPS = 0.45;
const VERB_ENDING = /(?:ing|ed)$/;
const OTHER_ENDING = /(?:er|est|ly|ish|y|ness)$/;
const SOUNDS: readonly (readonly [RegExp, string])[] = [
  [/ph/g, "f"],
  [/c(?=[eiy])|z/g, "s"],
  [/ck|c(?!h)|q/g, "k"],
  [/^kn/, "n"],
  [/^wr|^rh/, "r"],
  [/wh/g, "w"],
  [/ee|ea|ie|ei|y/g, "i"],
  [/(?:le|[aeu]l)$/, "l"],
  [/(.)\1+/g, "$1"],
];

function sound(word: string): string {
  return SOUNDS.reduce((text, [letters, heard]) => text.replace(letters, heard), word);
}

function stems(word: string, ending: RegExp): string[] {
  const stem = word.replace(ending, "");
  if (stem === word || stem.length < 3) return [];
  return [`${stem}e`, stem, stem.replace(/(.)\1$/, "$1"), stem.replace(/i$/, "y")];
}

/** The known word of which `typed` is a plural or a form of the verb. */
export function baseForm(typed: string, vocabulary: IconVocabulary): string | undefined {
  if (vocabulary.knows(typed)) return typed;
  if (typed.length > LONGEST_WORD) return undefined;
  // "Glas" and "dres" are slips, and no plurals.
  if (typed.endsWith("s") && vocabulary.captions.has(`${typed}s`)) return undefined;
  const forms = [pluralize.singular(typed), typed.replace(/s$/, ""), ...stems(typed, VERB_ENDING)];
  return forms.find((form) => form.length > 1 && vocabulary.knows(form));
}

/** The known word from which `typed` is made, as "fluffiest" is. Slips such as "hamer" look alike, so it comes last. */
export function rootForm(typed: string, vocabulary: IconVocabulary): string | undefined {
  return stems(typed, OTHER_ENDING).find((form) => vocabulary.knows(form));
}

function isSwap(typed: string, word: string): boolean {
  const at = [...typed].findIndex((letter, index) => letter !== word[index]);
  return typed.slice(0, at) + typed[at + 1] + typed[at] + typed.slice(at + 2) === word;
}

/** Counts the slips from `word` to `typed`, and those that people often make for less than one. */
function slips(typed: string, word: string, edits: number): number {
  if (sound(typed) === sound(word)) return 0.4 + edits / 10;
  if (edits === 2 && isSwap(typed, word)) return 0.7;
  const consonants = (text: string): string => sound(text).replace(/[aeiou]+/g, "a");
  const lookedFor = word[0] === typed[0] ? 0 : 0.6;
  if (edits === 1) return (word.length > typed.length || consonants(typed) === consonants(word) ? 0.8 : 1) + lookedFor;
  return (consonants(typed) === consonants(word) ? edits - 1 : edits) + lookedFor;
}

export interface NearWord {
  readonly word: string;
  /** Near enough to be read in place of what was typed. */
  readonly isSure: boolean;
  /** It sounds alike, or has two letters swapped. */
  readonly isClose: boolean;
}

/** The words that are spelt like `typed`, the nearest first. */
export function nearWords(typed: string, vocabulary: IconVocabulary): NearWord[] {
  if (typed.length < 3 || typed.length > LONGEST_WORD || !/^[a-z]/.test(typed)) return [];
  const mostEdits = typed.length < 4 ? 2 : 3;
  const isLong = typed.length >= SHORTEST_WITH_TWO_SLIPS;
  const mendable = isLong ? 2 : typed.length >= SHORTEST_MENDED ? 1 : 0.7;
  const found: { word: string; count: number; rank: number }[] = [];
  for (const [word, weight] of vocabulary.likelihoods) {
    if (word.length < 3 || Math.abs(word.length - typed.length) > mostEdits) continue;
    const edits = distance(typed, word);
    if (edits > (weight > 0 ? mostEdits : 2) || (edits > 1 && word[0] !== typed[0] && word[1] !== typed[1])) continue;
    // Nearly any few letters are one slip from some rare word, so a word of no caption has to be closer.
    const count = slips(typed, word, edits) + (weight > 0 ? 0 : RARE_WORD_SLIPS);
    if (count <= mendable + 1) found.push({ word, count, rank: count - Math.min(weight, 12) / 40 });
  }
  return found.sort((a, b) => a.rank - b.rank).slice(0, 3)
    .map(({ word, count }) => ({ word, isSure: count <= mendable, isClose: count <= 0.7 }));
}

/** Two words that were typed as one, such as "shoppingcart". */
export function splitJoined(typed: string, vocabulary: IconVocabulary, onlyCaptions: boolean): string[] | undefined {
  for (let cut = 2; cut <= Math.min(typed.length, LONGEST_WORD) - 2; cut++) {
    const parts = [typed.slice(0, cut), typed.slice(cut)];
    if (vocabulary.captions.has(parts.join(" "))) return parts;
    if (!onlyCaptions && parts.every((part) => part.length > 2 && vocabulary.captions.has(part))) return parts;
  }
}
