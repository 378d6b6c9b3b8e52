/** Takes the colour, the badge and the hat out of a sentence. */
import type { Match, Sentence, Span } from "./sentence.ts";
import type { Trait } from "./vocabulary.ts";
import type { Word } from "./words.ts";

export interface Mention {
  readonly name: string;
  readonly words: readonly Word[];
  /** It is said of something other than the subject, as in "a cat with green eyes". */
  readonly isAside?: boolean;
}

/** As in "with a little golden crown". */
const MAX_ADJECTIVES = 2;
/** These are badges even with nothing to attach them, as in "user plus". A "paper heart" is a heart. */
const TRAILING_BADGES = new Set(["plus", "tick", "warning"]);

function mention(sentence: Sentence, { start, end, meaning }: Match, taken: Span): Mention {
  sentence.take(taken);
  return { name: meaning, words: sentence.words.slice(start, end) };
}

/** Where the "with" or "wearing" is that attaches the noun at `start` to an earlier thing. */
function attachment(sentence: Sentence, start: number): number | undefined {
  for (let index = start - 1; index >= start - 1 - MAX_ADJECTIVES && index > 0; index--) {
    if (sentence.vocabulary.attaching.has(sentence.words[index]!.known)) {
      return sentence.hasContent(0, index) ? index : undefined;
    }
    if (!sentence.isContent(index)) return undefined;
  }
}

function takeNoun(sentence: Sentence, noun: Match, isBadge: boolean): Mention | undefined {
  let { end } = noun;
  for (let more; isBadge && (more = sentence.match(sentence.vocabulary.badgeNouns, end));) end = more.end;
  const whole = { ...noun, end };
  const saysBadge = sentence.words.slice(noun.end, end).some(({ known }) => known === "badge" || known === "corner");
  // In "with heart eyes" the heart only describes.
  if (sentence.isContent(end) && !saysBadge) return undefined;
  const link = attachment(sentence, noun.start);
  if (link !== undefined) {
    const clause = { start: link, end };
    if (!sentence.isFree(clause)) return undefined;
    sentence.take(clause);
    return { name: noun.meaning, words: sentence.words.slice(noun.start, end) };
  }
  const trails = sentence.isName(noun.start - 1) &&
    (sentence.words[noun.start]!.isEmoji ? sentence.words[noun.start - 1]!.isEmoji : TRAILING_BADGES.has(noun.meaning));
  const isRepeated = sentence.words[noun.start - 1]?.known === sentence.words[noun.start]!.known;
  if ((saysBadge || trails) && !isRepeated && sentence.isFree(whole) && sentence.hasContentOutside(whole)) {
    return mention(sentence, whole, whole);
  }
}

/** Takes the badges or the hats. */
export function takeAccessories(sentence: Sentence, trait: Trait): Mention[] {
  const mentions: Mention[] = [];
  for (let start = 0; start < sentence.words.length; start++) {
    const noun = sentence.match(trait.nouns, start);
    const adjective = sentence.match(trait.adjectives, start);
    const found = noun && takeNoun(sentence, noun, trait === sentence.vocabulary.badge);
    if (found) mentions.push(found);
    else if (adjective && sentence.isFree(adjective) && sentence.isContent(adjective.end)) {
      mentions.push(mention(sentence, adjective, adjective));
    }
  }
  return mentions;
}

/** Whether a word such as "orange" is the thing: "a juicy orange", but not "an orange cat" or "a cat in orange". */
function isNoun(sentence: Sentence, colour: Span): boolean {
  const { captions } = sentence.vocabulary;
  const caption = captions.get(sentence.words[colour.start]!.known);
  if (!caption || colour.end - colour.start > 1 || sentence.isContent(colour.end)) return false;
  if (!sentence.hasContentOutside(colour)) return true;
  const listsColours = sentence.match(sentence.vocabulary.colour.adjectives, colour.end + 1);
  if (!caption.isName || listsColours || sentence.isName(colour.start - 1)) return false;
  return !sentence.hasContent(0, colour.start - 1) || sentence.words[colour.start - 1]?.known !== "in";
}

function describesOther(sentence: Sentence, { start, end }: Span): boolean {
  if (!sentence.isContent(end)) return false;
  if (sentence.words[end]!.known === "background") return true;
  const link = sentence.words.findLastIndex((word, index) =>
    index < start && word.known !== "of" && word.known !== "for" && sentence.isLeft(index) && !sentence.isContent(index)
  );
  return link > 0 && sentence.hasContent(0, link);
}

export function takeColours(sentence: Sentence): Mention[] {
  const { colour, shades } = sentence.vocabulary;
  const mentions: Mention[] = [];
  for (let start = 0; start < sentence.words.length; start++) {
    const match = sentence.match(colour.adjectives, start);
    if (!match || !sentence.isFree(match) || isNoun(sentence, match)) continue;
    const before = sentence.match(shades, start - 1);
    const after = sentence.match(shades, match.end);
    const shaded = {
      ...match,
      start: before && sentence.isFree(before) ? before.start : start,
      end: after?.meaning.startsWith("colo") ? after.end : match.end,
    };
    const isAside = describesOther(sentence, shaded);
    mentions.push({ ...mention(sentence, shaded, shaded), isAside });
  }
  return mentions;
}
