/** Tells a prompt that is plainly English, for which no lexicon is fetched, from one that may not be. */
import { hasLetters, withoutColourCodes } from "../colour_codes.ts";
import { isListedName } from "../harm/places.ts";
import { folded, listed } from "../word_list.ts";
import { baseForm, nearWords, rootForm } from "./spelling.ts";
import { splitPrompt } from "./tokens.ts";
import type { IconVocabulary } from "./vocabulary.ts";
import { withNamesJoined } from "./words.ts";

/** The English vocabulary has these too, but they are typed far more often for another language. Model-labelled. */
const CHIEFLY_FOREIGN = new Set(listed("la los las das des de mit un sin blanc blu negro rouge"));
/** So are these where they stand alone, but not in "a stern face". */
const FOREIGN_ALONE = new Set(listed(`
  aguacate ail ala bambino berg bier bola burg canard castor cerise chapeau chemise chenille citron cloche coco dado
  dauphin donna fille fleur geld gemma handy hombre krone lac leone mais mar milch mono monte nave nutria ours pane
  pastel pied poulet sac singe sol sole stern torte vino
`));
/** No other language takes these over. */
const ONLY_ENGLISH = new Set(listed("the an with without and of red blue green black white brown"));
const LOANWORDS = new Set(listed("café piñata jalapeño résumé naïve entrée crème brûlée pâté rosé crêpe soufflé"));
const SHARED_COLOUR = /^(?:orange|rose|violet|turquoise|pink)$/i;
const CONTRACTION = /^(?:is|are|do|does|did|was|has|have|ca|wo|should)nt$/;
const WORD = /\p{N}*\p{L}[\p{L}\p{M}\p{N}]*/gu;
const MAX_SEARCHES = 20;
/** In an English sentence, a word this long that is spelt nearly like an English one is a slip. */
const LONG_WORD = 7;

/** 0 for a word that is not English, up to 0.5 for a rare one, 1 for one that the reader uses, and 2 where it can be nothing else. */
export function englishness(typed: string, vocabulary: IconVocabulary): number {
  const lower = typed.toLowerCase();
  const word = folded(typed);
  if (!hasLetters(word) || ONLY_ENGLISH.has(lower) || vocabulary.isAdded(word)) return 2;
  if ((word !== lower && !LOANWORDS.has(lower)) || CHIEFLY_FOREIGN.has(word)) return 0;
  if (word === "a" || CONTRACTION.test(word)) return 1;
  const base = baseForm(word, vocabulary);
  if (base === undefined) return /^[a-z]$/.test(word) || isListedName(word) ? 0.5 : 0;
  if (FOREIGN_ALONE.has(base)) return 0.25;
  const { captions, links, fillers, colour } = vocabulary;
  return [captions, links, fillers, colour.adjectives].some((words) => words.has(base)) ? 1 : 0.5;
}

/** The words of "Hong Kong" and "fleur de lis", which are English only together. */
function wordsOfPhrases(text: string, vocabulary: IconVocabulary): Set<string> {
  const pieces = withNamesJoined(splitPrompt(text), vocabulary).map((piece) => piece.text);
  const phrases = pieces.flatMap((_, start) => [2, 3].map((length) => pieces.slice(start, start + length).join(" ")));
  const known = [...pieces, ...phrases.filter((phrase) => vocabulary.captions.has(phrase))];
  return new Set(known.flatMap((phrase) => phrase.includes(" ") ? phrase.split(" ") : []));
}

export function mayBeForeign(text: string, vocabulary: IconVocabulary): boolean {
  const inPhrases = wordsOfPhrases(text, vocabulary);
  const typed = withoutColourCodes(text).replace(/(?<=[a-z])['’](?=(?:s|t|d|m|ll|re|ve)\b)/gi, "").match(WORD);
  // The "d" is that of "Côte d'Ivoire".
  const words = [...new Set(typed)].filter((word) =>
    !inPhrases.has(folded(word)) && !inPhrases.has(`d${folded(word)}`)
  );
  const strange = words.filter((word) => englishness(word, vocabulary) === 0);
  if (strange.length === 0) {
    const degrees = words.filter((word) => !SHARED_COLOUR.test(word)).map((word) => englishness(word, vocabulary));
    return degrees.some((degree) => degree < 0.5) && degrees.every((degree) => degree < 1);
  }
  const isSlip = (word: string): boolean => {
    if (!/^[a-z]+$/i.test(word) || CHIEFLY_FOREIGN.has(word.toLowerCase())) return false;
    if (/(?:est|ly|ish|y|ness)$/.test(word) && rootForm(word.toLowerCase(), vocabulary)) return true;
    const [nearest] = nearWords(word.toLowerCase(), vocabulary);
    return nearest?.isSure === true && (nearest.isClose || word.length >= LONG_WORD);
  };
  const isSentence = words.length >= 2 * strange.length &&
    words.some((word) => word === "a" || englishness(word, vocabulary) >= 1);
  return !(isSentence && strange.length <= MAX_SEARCHES && strange.every(isSlip));
}
