/** Keeps harm out of the models that draw from a set of words, each of which pulls towards the emoji that had it. */
import { quote } from "../../errors.ts";
import { listed } from "../word_list.ts";
import { ALSO_NAMES, colourLeftOut, isGuarded, isSymbol, PERSON_WORDS } from "./guarded.ts";
import { isListedName } from "./places.ts";

/** Unicode's keywords for the symbols of faiths and disabilities that do not name them. */
const LOOSE_KEYWORDS = new Set(listed(`
  access bandana bless candelabrum candlestick david deg difficult fatima gua guapi kerchief mao mary miriam necklace
  probing protect protection total wearing
`));

/** Groups and places that draw their own symbol, or a map. */
const SELF_NAMING = new Set(listed(`
  christian muslim jew jewish hindu sikh buddhist taoist gay lesbian bisexual queer
  africa americas asia australia europe japan fuji turkey
`));

const FAITH_WORDS = new Set(
  listed("islam judaism hinduism buddhism sikhism hijab turban lgbt lgbtq glbt glbtq transgender"),
);

const isSomebody = (word: string): boolean => PERSON_WORDS.has(word) || isGuarded(word) && !isSymbol(word);

/** Whether the word is one never to offer for a slip of spelling. */
export function isDelicateWord(word: string): boolean {
  return isSomebody(word) || isSymbol(word) || isListedName(word) ||
    [ALSO_NAMES, LOOSE_KEYWORDS, FAITH_WORDS].some((words) => words.has(word));
}

export function withoutHarm(
  words: readonly string[],
  subjects: ReadonlySet<string>,
  colours: ReadonlySet<string>,
  hasSkinTone: boolean,
): { kept: string[]; warnings: string[] } {
  const isHint = (word: string): boolean => LOOSE_KEYWORDS.has(word) || (isListedName(word) && !SELF_NAMING.has(word));
  const hasPerson = words.some((word) => isSomebody(word) || ALSO_NAMES.has(word));
  // In "white cane" and "red hair" the colour is another thing's, and a "baby chick" is no person.
  const hasThing = words.some((word) => subjects.has(word) && !isHint(word) && !isSomebody(word) && !colours.has(word));
  const isOwned = words.some((word) => /^(?:cane|hair|chick|bottle)$/.test(word));
  const paint = hasPerson && !isOwned ? words.filter((word) => colours.has(word) || word === "grey") : [];
  // A subject is what some picture was called, such as "Paris" in a user's own model.
  const hints = hasThing ? [] : words.filter((word) => isHint(word) && (!subjects.has(word) || word === "david"));
  return {
    kept: words.filter((word) => !paint.includes(word) && !hints.includes(word)),
    warnings: [
      ...paint.map(colourLeftOut),
      ...hints.map((word) => `Left out ${quote(word)}, which names nothing that this model draws.`),
      ...hasSkinTone ? ["Left out the emoji's skin tone, which this model cannot draw."] : [],
    ],
  };
}
