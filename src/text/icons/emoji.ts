/** Finds words for an emoji, or for the nearest one that has any, and the emoji of a thing. */
import { quote } from "../../errors.ts";
import type { IconVocabulary } from "./vocabulary.ts";

const JOINER = "\u200d";
const GENDER_OR_DIRECTION = /\u200d[♀♂➡]/gu;
const MAN_OR_WOMAN = /^[👨👩]/u;
const SOMEONE = /[👨👩🧑👦👧🧒]/gu;
/** Of several emoji that have a thing's name as their label, the one that was drawn, unless it is the last. */
const DRAWN = new Set("😠♣🌙⬇↘☹🔷✝🤴🚫📌🏵✂☠☺☃♠☀☎");
const FLAG = /\p{Regional_Indicator}{2}|🏴[\u{e0020}-\u{e007f}]{1,8}/gu;
const KEYCAP = /[#*\d](?=\ufe0f?\u20e3)|🔟/gu;
const GENDERED = /\u200d[♀♂]|[👨👩]\p{Emoji_Modifier}?\u200d(?![👨👩👦👧❤🤝])/u;
const MAX_NAMED = 5;

function standIn(emoji: string): string | undefined {
  if (emoji.match(FLAG)) return "🚩";
  if (emoji.endsWith("\u20e3")) return "🔢";
  if ((emoji.match(SOMEONE)?.length ?? 0) > 1) return emoji.includes("❤") ? "💑" : "👪";
  return emoji.split(JOINER)[0];
}

/** A woman astronaut is drawn as the astronaut, but a woman is a thing herself, and so is the mermaid. */
function neutral(emoji: string): string {
  const plain = emoji.replace(GENDER_OR_DIRECTION, "");
  return plain.includes(JOINER) ? plain.replace(MAN_OR_WOMAN, "🧑") : plain;
}

export function labelOf(emoji: string, labels: ReadonlyMap<string, string>): string | undefined {
  return labels.get(neutral(emoji)) ?? labels.get(emoji) ?? labels.get(standIn(emoji) ?? "");
}

/** From each thing's name to its emoji, in the form that is shown in colour. */
export function emojiOfThings(vocabulary: IconVocabulary): Map<string, string> {
  const byLabel = new Map<string, string>();
  for (const [emoji, label] of vocabulary.emoji) if (!DRAWN.has(byLabel.get(label)!)) byLabel.set(label, emoji);
  const qualified = (emoji: string): string => emoji.replace(/(?!\p{Emoji_Presentation})\p{Emoji}/gu, "$&\ufe0f");
  return new Map(
    vocabulary.things.slice(0, vocabulary.encodedThings).flatMap((thing, index) => {
      const emoji = byLabel.get(vocabulary.nameOf(index));
      return emoji ? [[thing, qualified(emoji)] as const] : [];
    }),
  );
}

/** Whether a typed emoji is `drawn`, but for its sex or direction. */
export function isSameEmoji(typed: string, drawn: string | undefined): boolean {
  return drawn !== undefined && neutral(typed) === neutral(drawn.replaceAll("\ufe0f", ""));
}

/** Names what the emoji of a prompt have, and no drawing does. */
export function emojiWarnings(prompt: string, drawn: string | undefined): string[] {
  const named = (pattern: RegExp): string =>
    [...new Set(prompt.match(pattern))].slice(0, MAX_NAMED).map(quote).join(", ");
  const flags = named(FLAG);
  const keys = named(KEYCAP);
  return [
    /\p{Emoji_Modifier}/u.test(prompt) && "Left out the emoji's skin tone, which this model cannot draw.",
    flags && `Left out the flag ${flags}: this model draws no country's flag.`,
    keys && `Left out the ${keys} of the keycap: this model cannot draw a chosen digit or sign.`,
    GENDERED.test(prompt) && !GENDERED.test(drawn ?? "") && "Left out the emoji's gender: the drawing has none.",
  ].filter((warning): warning is string => Boolean(warning));
}
