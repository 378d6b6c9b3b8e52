/** Splits a prompt into words and emoji. `zoo/recipes/icons/prompts/words.py` splits captions alike. */

export interface Piece {
  readonly text: string;
  readonly isEmoji: boolean;
}

const ARTICLES = new Set(["a", "an", "the"]);
const INVISIBLE =
  /\p{Variation_Selector}|\p{Emoji_Modifier}|[\u00ad\u200b]|(?<!🏴[\u{e0020}-\u{e007f}]{0,8})[\u{e0020}-\u{e007f}]/gu;
const ACCENTS_AND_APOSTROPHES = /['’]|[\u0300-\u036f]/g;
const WORD = /[\p{L}\p{N}\p{M}]+/gu;
const EMOJI =
  /(🏴[\u{e0020}-\u{e007f}]+|\p{Extended_Pictographic}(?:\u200d\p{Extended_Pictographic})*|\p{Regional_Indicator}{2}|[#*\d]\u20e3)/u;

function wordsOf(text: string): string[] {
  const plain = text.normalize("NFKD").toLowerCase().replace(ACCENTS_AND_APOSTROPHES, "").replaceAll("&", " and ");
  return (plain.match(WORD) ?? []).filter((word) => !ARTICLES.has(word));
}

/** Words come in lower case, without accents or articles, and emoji without skin tones. */
export function splitPrompt(prompt: string): Piece[] {
  // Emoji are set apart first, because normalising turns some of them into letters.
  return prompt.replace(INVISIBLE, "").split(EMOJI).flatMap((part, index): Piece[] =>
    index % 2 === 1 ? [{ text: part, isEmoji: true }] : wordsOf(part).map((text) => ({ text, isEmoji: false }))
  );
}
