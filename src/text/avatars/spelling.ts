/** Mends slips of spelling in the commonest words of a portrait's prompt. */
import { distance } from "fastest-levenshtein";
import { LOOKALIKES } from "./lookalikes.ts";

/** Nothing that belongs to a faith is here: that is drawn only when it is named. */
export const MENDABLE: readonly string[] = `woman women female lady girl person gentleman elderly hair haired curly wavy
  straight spiky short long medium shoulder bald blonde brunette redhead ginger auburn ponytail pigtails dreadlocks
  skin skinned beard bearded moustache mustache goatee shaven glasses sunglasses eyeglasses spectacles beanie baseball
  smile smiling laughing happy angry serious neutral surprised winking frowning shirt tshirt sweater hoodie jacket
  blazer overalls black brown white grey green blue purple pink orange yellow silver dark light with without wearing
  remove avatar portrait`.split(/\s+/);

const sorted = (word: string): string => [...word].sort().join("");
const undoubled = (word: string): string => word.replace(/(.)\1/g, "$1");

function slips(typed: string, word: string): number {
  if (undoubled(typed) === undoubled(word)) return 0.5;
  const edits = distance(typed, word);
  const at = [...typed].findIndex((letter, index) => letter !== word[index]);
  const isSwap = edits === 2 && sorted(typed) === sorted(word) && typed.slice(at + 2) === word.slice(at + 2);
  return isSwap ? 0.9 : edits;
}

/** The words that `typed` may have been meant as, the nearest first. */
export function nearWords(typed: string): string[] {
  if (!/^[a-z]{4,14}$/.test(typed)) return [];
  return MENDABLE.filter((word) => word[0] === typed[0])
    .map((word) => ({ word, count: slips(typed, word) }))
    // In a word of four letters, one letter changed nearly always makes another word.
    .filter(({ word, count }) => count <= (word.length >= 9 ? 2 : word.length + typed.length > 8 ? 1 : 0.9))
    .sort((a, b) => a.count - b.count)
    .map(({ word }) => word);
}

export function mended(typed: string): string | undefined {
  return LOOKALIKES.has(typed) ? undefined : nearWords(typed)[0];
}
