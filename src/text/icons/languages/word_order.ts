/** Puts a clause that was translated word by word into the order of English. */
import type { IconVocabulary } from "../vocabulary.ts";
import type { Language } from "./lexicon.ts";

/** In these a linking word follows its noun, and both come before the thing that they describe. */
const LINKS_FOLLOW: ReadonlySet<Language> = new Set(["ja", "ko", "hi"]);
/** In these the first of two nouns is the thing. */
const HEAD_LEADS: ReadonlySet<Language> = new Set(["es", "fr", "pt", "it", "ar"]);
const LINK = /^(?:with|wearing|holding|in|on|for|without|no|not|instead of)$/;
const JOINT = /^(?:of|to|and|or|but|off|named)$/;
const DESCRIBES = "'";

function withLinksFirst(words: readonly string[], language: Language, isNoun: (word: string) => boolean): string[] {
  // "Dogs forbidden", in any language.
  if (words.at(-1) === "no") return ["no", ...words.slice(0, -1)];
  const at = words.findIndex((word) => LINK.test(word));
  const isOpening = at >= 0 && !words.slice(0, at).some((word) => word !== DESCRIBES);
  if (isOpening && (LINKS_FOLLOW.has(language) || language === "zh")) {
    // 戴皇冠的猫 is "wearing crown ' cat".
    const boundary = words.indexOf(DESCRIBES, at);
    const end = boundary >= 0 ? boundary : words.findIndex(isNoun) + 1;
    return end > 0 && words[at] !== "no" ? [...words.slice(end), ...words.slice(0, end)] : [...words];
  }
  if (at < 0 || !LINKS_FOLLOW.has(language)) return [...words];
  const rest = withLinksFirst(words.slice(at + 1), language, isNoun);
  return [...rest, words[at]!, ...words.slice(0, at)];
}

/** Of `rose/pink`, the second sense where the word describes a noun. */
function withSenses(words: readonly string[], isNoun: (word: string) => boolean, wantsColour: boolean): string[] {
  return words.map((word, index) => {
    const [noun, other] = word.split("/") as [string, string?];
    if (other === undefined) return word;
    const before = words[index - 1]?.split("/")[0] ?? "";
    const after = words[index + 1] ?? "";
    return wantsColour || isNoun(before) || (isNoun(after) && LINK.test(other)) ? other : noun;
  });
}

/** `wantsColour` is for a prompt that repaints. */
export function inEnglishOrder(
  translated: readonly string[],
  language: Language,
  { captions, colour }: IconVocabulary,
  wantsColour: boolean,
): string[] {
  const isColour = (word: string): boolean => colour.adjectives.has(word);
  const isNoun = (word: string): boolean => captions.get(word)?.isName === true;
  // An orange is a noun only where there is no other.
  const placeOf = (word: string): number => isNoun(word) ? (isColour(word) ? 1 : 2) : 0;
  const words = withLinksFirst(withSenses(translated, isNoun, wantsColour), language, isNoun);
  const ordered: string[] = [];
  let run: string[] = [];
  for (const word of [...words.filter((each) => each !== DESCRIBES), ""]) {
    if (word !== "" && !LINK.test(word) && !JOINT.test(word)) {
      run.push(word);
      continue;
    }
    const direction = HEAD_LEADS.has(language) ? -1 : 1;
    const places = run.map((each, index) => ({ each, index, place: placeOf(each) }));
    places.sort((a, b) => a.place - b.place || (a.index - b.index) * (a.place === 2 ? direction : 1));
    ordered.push(...places.map(({ each }) => each), word);
    run = [];
  }
  return ordered.filter(Boolean);
}
