/** Says how well a thing fits the words for which it was picked. */
import { pluralize } from "../plurals.ts";
import { listed } from "../word_list.ts";
import { captionOf, type Span } from "./sentence.ts";
import type { Caption, IconVocabulary } from "./vocabulary.ts";
import type { Word } from "./words.ts";

export interface Fit {
  /** The words are a name of the thing, a use for it, the name of another thing, or only near in meaning. */
  readonly kind: "name" | "use" | "stand-in" | "guess";
  /** The words that ask for the thing. */
  readonly used: readonly Word[];
  /** What a stand-in stands in for. */
  readonly asked?: readonly Word[];
  readonly confidence: number;
}

/** What the encoder made of the words. */
interface Picked {
  readonly thing: number;
  readonly share: number;
  /** The word that weighed most. */
  readonly chief: Word;
}

/** Set on `tests/bench/icon_prompts/confidence_tuning.tsv`. What is above 0.8 is drawn with no warning of doubt. */
export const CONFIDENCE = {
  name: 0.99,
  use: 0.95,
  nameAmongWords: 0.95,
  useAmongWords: 0.88,
  doubtful: 0.7,
  standIn: 0.4,
  guess: 0.55,
} as const;
const SURE_SHARE = 0.3;
const LONGEST_CAPTION = 5;
/** After a thing's name these leave it the thing, as "leash" does not. */
const WEAK_HEADS = new Set(listed(`
  head portrait mascot character avatar badge outline silhouette slice piece cub pup up down out away alone asleep awake
  now today again together only left right front side view closeup shaped themed pattern animal plant fruit fish bird
`));
const DESCRIBING = /(?<=...)(?:ing|ed|ly|ful|ous|ish)$/;

interface Named extends Span {
  readonly caption: Caption;
}

function captionAt(words: readonly Word[], vocabulary: IconVocabulary): Caption | undefined {
  return captionOf(words, vocabulary) ??
    (words.length === 1 ? vocabulary.captions.get(pluralize.singular(words[0]!.known)) : undefined);
}

/** Every run of the words that is a caption. */
export function captionsAmong(words: readonly Word[], vocabulary: IconVocabulary): Named[] {
  return words.flatMap((_, start) =>
    words.slice(start, start + LONGEST_CAPTION).flatMap((_, more) => {
      const end = start + more + 1;
      const isLink = more === 0 && vocabulary.links.has(words[start]!.known);
      const caption = isLink ? undefined : captionAt(words.slice(start, end), vocabulary);
      return caption ? { start, end, caption } : [];
    })
  );
}

/** For words that are a caption as a whole. */
export function fitOfCaption({ isName, isStandIn }: Caption, words: readonly Word[]): Fit {
  if (isStandIn) return { kind: "stand-in", used: words, asked: words, confidence: CONFIDENCE.standIn };
  const kind = isName ? "name" : "use";
  return { kind, used: words, confidence: CONFIDENCE[kind] };
}

/** The longest caption that asks for the thing. "Cat" asks for "grinning cat" too. */
function bestCaption(captions: readonly Named[], thing: number, vocabulary: IconVocabulary): Named | undefined {
  const own = vocabulary.nameOf(thing).split(" ");
  const isKin = ({ caption }: Named): boolean =>
    caption.isName &&
    vocabulary.nameOf(caption.thing).split(" ").every((word) => word === "face" || own.includes(word));
  const rank = ({ start, end, caption }: Named): number =>
    2 * (end - start) + (caption.isStandIn ? 0 : caption.isName ? 1 : 0.5) + (caption.thing === thing ? 100 : 0);
  return captions.filter((each) => each.caption.thing === thing || isKin(each)).sort((a, b) => rank(b) - rank(a))[0];
}

export function fitOf(words: readonly Word[], { thing, share, chief }: Picked, vocabulary: IconVocabulary): Fit {
  const captions = captionsAmong(words, vocabulary);
  const best = bestCaption(captions, thing, vocabulary);
  if (!best || share < SURE_SHARE) {
    const used = best ? words.slice(best.start, best.end) : [chief];
    return { kind: "guess", used, confidence: CONFIDENCE.guess * (best ? 1 : share) };
  }
  const { start, end, caption } = best;
  const named = words.slice(start, end);
  if (caption.isStandIn) return fitOfCaption(caption, named);

  const isOwn = (each: Named): boolean => each.caption.thing === thing && !each.caption.isStandIn;
  const nameWords = vocabulary.nameOf(thing).split(" ");
  const used = words.filter(({ known }, index) =>
    (index >= start && index < end) || nameWords.includes(known) ||
    captions.some((each) => isOwn(each) && each.start <= index && index < each.end)
  );
  const isPlain = (word: Word | undefined): word is Word =>
    word !== undefined && !used.includes(word) && !vocabulary.links.has(word.known) &&
    !vocabulary.unreported.has(word.known) && !DESCRIBING.test(word.known);
  const before = words[start - 1];
  const next = words[end];
  const isHeaded = isPlain(next) && next.place === named.at(-1)!.place + 1 && !WEAK_HEADS.has(next.known);
  // In "a dog barks" the last word is a verb.
  const isVerb = isHeaded && next.shown.endsWith("s") && !captionAt([next], vocabulary)?.isName;
  if (caption.isName && isHeaded && !isVerb) {
    return { kind: "stand-in", used, asked: [...named, next], confidence: CONFIDENCE.standIn };
  }

  // A "water tower" is not the tower that "tower" draws, but a "cheese pizza" is a pizza.
  const isCompound = isPlain(before) && before.place === named[0]!.place - 1 &&
    captionAt([before], vocabulary)?.isName === true;
  const isOwnName = named.map(({ known }) => pluralize.singular(known)).join(" ") === vocabulary.nameOf(caption.thing);
  if (caption.isName && isCompound && !isOwnName) {
    return { kind: "stand-in", used, asked: [before, ...named], confidence: CONFIDENCE.doubtful };
  }
  // In "a pelican on a bicycle" the bicycle is only the setting.
  const link = words.findLastIndex(({ known }, index) =>
    index < start && vocabulary.links.has(known) && !/^(?:of|for|to|about|as|and|or)$/.test(known)
  );
  const isSetting = link > 0 && words.slice(0, link).some(isPlain);
  const losesName = !caption.isName && start > 0 && captions.some((each) => each.caption.isName && !isOwn(each));
  const sure = caption.isName ? CONFIDENCE.nameAmongWords : CONFIDENCE.useAmongWords;
  const confidence = (isSetting || losesName || isVerb ? CONFIDENCE.doubtful : sure) * (0.8 + 0.2 * share);
  return { kind: caption.isName ? "name" : "use", used, confidence };
}
