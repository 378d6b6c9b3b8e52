/** What the icon models know of words and things that say no. */
import type { Names } from "../negation.ts";
import { pluralize } from "../plurals.ts";
import { listed } from "../word_list.ts";
import { baseForm } from "./spelling.ts";
import type { IconVocabulary } from "./vocabulary.ts";

/** A thing, and the one that is drawn where it is ruled out. */
export const CROSSED_OUT: ReadonlyMap<string, string> = new Map([
  ["bell", "bell with slash"],
  ["cigarette", "no smoking"],
  ["mobile phone", "no mobile phones"],
  ["speaker high volume", "muted speaker"],
  ["speaker medium volume", "muted speaker"],
  ["speaker low volume", "muted speaker"],
  ["locked", "unlocked"],
  ["link", "broken chain"],
  ["thumbs up", "thumbs down"],
  ["check mark", "cross mark"],
  ["check mark button", "cross mark button"],
]);

/** The emoji that rule something out, and have no drawing of their own. */
export const SIGNS: ReadonlyMap<string, string> = new Map([
  ["🚱", "no potable water"],
  ["🚳", "no bicycle"],
  ["🚷", "no footprints"],
  ["📴", "no mobile phones"],
]);

/** Captions that draw the very thing that they rule out. */
const FALSE_CAPTIONS = new Map([["no internet", "internet"], ["offline", "wifi"], ["unplug", "plug"]]);
/** Few words that begin so are opposites, and these have an adjective's or a verb's ending. */
const LATIN_PREFIX =
  /^(?:in|im(?=[mp])|il(?=l)|ir(?=r)|dis|de(?=activ|select|regist|caff))(?=.{3,}(?:ble|al|ate|ent|ant|ive|te|ct|ure|ed|ty|ous|ce|id|ic|ow|rm|er|st|ly)$)/;
const NO_OPPOSITES = new Set(listed(`
  inflammable invaluable inflamed inscribed imprisoned implanted imprinted inhabited inhabitant incurved indented
  inlaid insured injected immigrant immigrate irradiate irradiated illuminate disport dissolved disclosed disclosure
  distaste inmate inscriber implant inform informer informant informed installed imposter impost impressed imported
  disguised incorporate incorporated intrust instability dishonesty impatience uncertainty undies unbar unwind unseal untie
  unhand unmoved untouched unwavering unwrap unstable unread nonplus nonplused nonplussed nonstop pointless tireless
  topless listless priceless countless timeless ageless boundless limitless unless unravel unloosen unearth unveil unfold unfolded unroll
`));

export function namesOf({ captions, unreported }: IconVocabulary): Names {
  const captionOf = (words: string) => captions.get(words) ?? captions.get(pluralize.singular(words));
  return {
    isPhrase: (words) => captionOf(words) !== undefined && !FALSE_CAPTIONS.has(words),
    isThing: (word) => captionOf(word)?.isName === true && !unreported.has(word),
  };
}

/** Whether the thing is itself a no, and so is right for "unhelpful". */
export const saysNo = (thing: string): boolean =>
  /^(?:no |cross mark|prohibited|thumbs down|unlocked|broken|muted|warning|question)|slash/.test(thing);

export interface Opposite {
  readonly word: string;
  /** "Paid" for "unpaid", and "sugar" for "sugarless". */
  readonly positive: string;
  /** Otherwise the word may only look like an opposite, as "inflate" does. */
  readonly isSure: boolean;
}

export function oppositeOf(word: string, vocabulary: IconVocabulary): Opposite | undefined {
  if (FALSE_CAPTIONS.has(word)) return { word, positive: FALSE_CAPTIONS.get(word)!, isSure: true };
  if (vocabulary.captions.has(word) || vocabulary.isAdded(word) || NO_OPPOSITES.has(word)) return undefined;
  for (const affix of [/^(?:un(?!der|i[^dmn])|non)/, /(?:less|free)$/, LATIN_PREFIX]) {
    const positive = word.replace(affix, "");
    if (positive === word || positive.length < 3 || baseForm(positive, vocabulary) === undefined) continue;
    return { word, positive, isSure: affix !== LATIN_PREFIX };
  }
}
