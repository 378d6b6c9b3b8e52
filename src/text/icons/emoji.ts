/** Finds words for an emoji, or for the nearest one that has any. */

const JOINER = "\u200d";
const GENDER_OR_DIRECTION = /\u200d[♀♂➡]/gu;
const MAN_OR_WOMAN = /^[👨👩]/u;
const SOMEONE = /[👨👩🧑👦👧🧒]/gu;

function standIn(emoji: string): string | undefined {
  if (/\p{Regional_Indicator}/u.test(emoji)) return "🚩";
  if (emoji.endsWith("\u20e3")) return "🔢";
  if ((emoji.match(SOMEONE)?.length ?? 0) > 1) return emoji.includes("❤") ? "💑" : "👪";
  return emoji.split(JOINER)[0];
}

export function labelOf(emoji: string, labels: ReadonlyMap<string, string>): string | undefined {
  const plain = emoji.replace(GENDER_OR_DIRECTION, "");
  // A woman astronaut is drawn as the astronaut, but a woman is a thing herself, and so is the mermaid.
  const neutral = plain.includes(JOINER) ? plain.replace(MAN_OR_WOMAN, "🧑") : plain;
  return labels.get(neutral) ?? labels.get(emoji) ?? labels.get(standIn(emoji) ?? "");
}
