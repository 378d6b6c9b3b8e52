/** Takes the count, the colour and the mood out of the words for one thing. All lists are model-labelled. */
import type { Layer, Mood } from "../text/layer.ts";
import { pluralize } from "../text/plurals.ts";
import { listed } from "../text/word_list.ts";
import { isArticle } from "./clauses.ts";
import { exactColoursIn } from "./colour_words.ts";
import { PALETTE } from "./colours.ts";

export interface Phrase extends Pick<Layer, "colour" | "mood" | "count" | "burning"> {
  /** What is left for the icon model to read. */
  readonly words: readonly string[];
  /** The same with the colour's word, where that may be a thing. */
  readonly withColourWord?: readonly string[] | undefined;
}

export const MOST_COPIES = 6;

const MOOD_NAMES: Record<Mood, string> = {
  happy: "happy smiling cheerful joyful glad grinning delighted friendly jolly kawaii smile",
  laughing: "laughing giggling excited",
  sad: "sad unhappy gloomy depressed upset lonely worried disappointed frowning miserable",
  crying: "crying sobbing weeping tearful",
  angry: "angry mad furious grumpy annoyed cranky enraged evil",
  sleepy: "sleepy sleeping asleep tired napping drowsy snoozing dozing",
  "in love": "loving lovestruck lovesick smitten heart-eyed heart-eyes",
  surprised: "surprised shocked astonished amazed startled scared frightened",
  winking: "winking wink winks cheeky",
};
const MOODS = new Map(
  Object.entries(MOOD_NAMES).flatMap(([mood, names]) => listed(names).map((each) => [each, mood as Mood])),
);
const FLAMES = new Set(listed("burning flaming blazing ablaze aflame"));
const COUNTS = new Map([
  ...listed("two three four five six").flatMap((
    word,
    index,
  ): [string, number][] => [[word, index + 2], [`${index + 2}`, index + 2]]),
  ...Object.entries({ pair: 2, couple: 2, twin: 2, trio: 3 }),
]);
/** A pair of these is one drawing. */
const PAIRED =
  /(?:glasses|shades|goggles|scissors|phones|jeans|pants|trousers|shorts|socks|gloves|mittens|chopsticks|skis|eyes|hands|lungs|cherries|shoes|boots|skates)$/;
const BEFORE_COUNT = /^(?:please|draw|make|create|generate|give|show|me|i|want|need|just|exactly|of|group|set)$/;

/** Whether the word may stand before a thing's name and leave it that name. */
export function describes(word: string): boolean {
  return isArticle(word) || PALETTE.has(word) || COUNTS.has(word) || exactColoursIn([word]).length > 0;
}

export function phraseOf(given: readonly string[], isName: (phrase: string) => boolean): Phrase {
  /** "Gold medal", "two hearts" and "angry face" are drawings of their own. */
  const beginsName = (words: readonly string[], start: number, least = start + 1): boolean =>
    words.some((_, last) => last >= least && isName(words.slice(start, last + 1).join(" ")));
  let words = [...given];

  const at = words.findIndex((word) => !BEFORE_COUNT.test(word));
  const noun = words.at(-1) ?? "";
  const isCounted = COUNTS.has(words[at] ?? "") && at < words.length - 1 && pluralize.isPlural(noun) &&
    !(words[at] === "pair" && PAIRED.test(noun)) && (noun === "stars" || !beginsName(words, at));
  const count = isCounted ? COUNTS.get(words[at]!) : undefined;
  if (isCounted) {
    words = [
      ...words.slice(words[at + 1] === "of" ? at + 2 : at + 1, -1),
      PAIRED.test(noun) ? noun : pluralize.singular(noun),
    ];
  }

  function take<Meaning>(meaningOf: (word: string) => Meaning | undefined): Meaning | undefined {
    const index = words.findIndex((word, index) => meaningOf(word) && !beginsName(words, index));
    return index < 0 ? undefined : meaningOf(words.splice(index, 1)[0]!);
  }
  const mood = take((word) => MOODS.get(word));
  const burning = take((word) => FLAMES.has(word) || undefined);

  const exact = exactColoursIn(words).find(({ colour, start, end, mayBeThing }) =>
    colour.startsWith("#") || (end < words.length ? !beginsName(words, start, end) : start === 0 && !mayBeThing)
  );
  const rest = exact ? [...words.slice(0, exact.start), ...words.slice(exact.end)] : words;
  return {
    words: rest,
    count,
    mood,
    burning,
    colour: exact?.colour,
    withColourWord: exact?.mayBeThing ? words : undefined,
  };
}
