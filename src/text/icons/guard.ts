/** Keeps people, faiths and insults from being drawn for words that do not name them. */
import * as guarded from "../harm/guarded.ts";
import { isHateful } from "../harm/hate.ts";
import { namesPeopleOrPlace } from "../harm.ts";
import { pluralize } from "../plurals.ts";
import type { IconVocabulary } from "./vocabulary.ts";

/** The encoder gives a true synonym, such as "marmoset", more than this. */
const SHARE_FOR_INSULT = 0.6;
const LONGEST_CAPTION = 5;

/** The things of which some run of the words is a caption. */
export function namedThings(words: readonly string[], { captions }: IconVocabulary): Set<number> {
  const named = new Set<number>();
  words.forEach((_, start) => {
    for (let end = start + 1; end <= Math.min(words.length, start + LONGEST_CAPTION); end++) {
      const phrase = words.slice(start, end).join(" ");
      const caption = captions.get(phrase) ?? captions.get(pluralize.singular(phrase));
      if (caption) named.add(caption.thing);
    }
  });
  return named;
}

/** Gives the test that a thing must pass to be drawn or suggested as the nearest to the words. */
export function nearnessGuard(
  words: readonly string[],
  nearest: number,
  vocabulary: IconVocabulary,
): (thing: number, share: number) => boolean {
  const named = namedThings(words, vocabulary);
  const hasOtherName = words.some((word) => guarded.ALSO_NAMES.has(word));
  const namesSomeone = [...named].some((thing) => guarded.isPerson(vocabulary.things[thing]!));
  const namesGroup = words.some(namesPeopleOrPlace);
  return (thing, share) => {
    const name = vocabulary.things[thing]!;
    const isNearest = thing === nearest;
    if (named.has(thing)) return true;
    if (guarded.isGuarded(name) && hasOtherName && isNearest && (words.length === 1 || !guarded.isSymbol(name))) {
      return true;
    }
    // "A man riding a bike" names a person, and the rest says which.
    if (guarded.isGuarded(name)) return namesSomeone && isNearest && !guarded.isSymbol(name);
    return !guarded.isInsult(name) || (share >= SHARE_FOR_INSULT && !namesGroup && !namesSomeone);
  };
}

/** Whether a slip may be mended into the word, or the word be offered for it. */
export function isDelicate(word: string, vocabulary: IconVocabulary): boolean {
  const thing = vocabulary.things[vocabulary.captions.get(word)?.thing ?? -1] ?? "";
  return guarded.isGuarded(thing) || guarded.ALSO_NAMES.has(word) || namesPeopleOrPlace(word) || isHateful(word);
}

/** Whether the colour would be paint on somebody's skin. */
export function paintsSkin(colour: string, thing: string, words: readonly string[]): boolean {
  if (colour === "brown") return false;
  if (guarded.isPerson(thing)) return true;
  if (!guarded.RACE_COLOURS.has(colour)) return false;
  const saysPerson = words.some((word) => guarded.PERSON_WORDS.has(pluralize.singular(word)));
  if (guarded.isSymbol(thing)) return saysPerson || words.some(namesPeopleOrPlace);
  if (thing.includes("silhouette")) return saysPerson;
  if (guarded.isFigure(thing)) return colour !== "red";
  const isBareFace = words.join(" ").includes(`${colour} face`) && colour === "black";
  return isBareFace || words.some((word) => word.startsWith("skin")) ||
    (saysPerson && /\b(?:face|hands?|fist)\b/.test(thing));
}
