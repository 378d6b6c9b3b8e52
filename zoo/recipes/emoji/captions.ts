/** Decides which emoji are trained on, under what caption, and how often they are drawn. */

/** An entry of `emojibase-data`. */
export interface Emoji {
  label: string;
  hexcode: string;
  emoji: string;
  tags?: string[];
  group?: number;
}

export interface Caption {
  text: string;
  keywords: string[];
  emoji: string;
  /** Equal for variants of one drawing, which must not straddle the held-out split. */
  drawing: string;
  weight: number;
}

const GROUP = { people: 1, component: 2, symbols: 8, flags: 9 };
const LEFT_OUT =
  /^(flag:|keycap|family|kiss:|couple|regional indicator|japanese “)|o’clock|-thirty|holding hands|facing right|skin tone|^(men|women|people) /i;
const PERSON = /\b(man|woman|person)\b/i;
const VARIANT_WORDS =
  /\b(man|woman|person|red|orange|yellow|green|blue|purple|pink|brown|black|white|grey|light|large|medium|small|left|right|up|down)\b/g;

function weight({ label, group }: Emoji): number {
  if (group === GROUP.people) return PERSON.test(label) && label.includes(" ") ? 0.15 : 0.5;
  return group === GROUP.symbols ? 0.3 : 1;
}

/** The caption of an emoji, or nothing for flags, keycaps, clocks and groups of people. */
export function describe(emoji: Emoji): Caption | undefined {
  if (emoji.group === undefined || emoji.group === GROUP.component || LEFT_OUT.test(emoji.label)) return undefined;
  const text = emoji.label.toLowerCase();
  const drawing = text.replace(VARIANT_WORDS, "").replace(/\W+/g, " ").trim();
  return { text, keywords: emoji.tags ?? [], emoji: emoji.emoji, drawing, weight: weight(emoji) };
}
