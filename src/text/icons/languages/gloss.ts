/** Looks up a prompt's words in one language, and says how well that language fits them. */
import { hasLetters } from "../../colour_codes.ts";
import { isInsult } from "../../harm/guarded.ts";
import { isListedName } from "../../harm/places.ts";
import { folded } from "../../word_list.ts";
import { englishness } from "../foreign.ts";
import { isDelicate } from "../guard.ts";
import { baseForm } from "../spelling.ts";
import type { IconVocabulary } from "../vocabulary.ts";
import { compoundParts, keyOf, type Lexicon, type Phrase, unaccented } from "./lexicon.ts";
import { segment } from "./segment.ts";

export interface Gloss extends Omit<Phrase, "length"> {
  readonly typed: string;
  /** A word of the language, one that is left to the English reader, or one that is neither. */
  readonly kind: "foreign" | "english" | "unknown";
}

export interface Glossed {
  readonly lexicon: Lexicon;
  readonly clauses: readonly (readonly Gloss[])[];
  /** The prompt is English, with some words of the language in it. */
  readonly isMixed: boolean;
  readonly score: number;
}

const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]/u;
const HANGUL = /\p{sc=Hangul}/u;
const NOT_LATIN = /(?!\p{sc=Latin})\p{L}/u;

export class Glosser {
  readonly #lexicon: Lexicon;
  readonly #vocabulary: IconVocabulary;
  readonly #isWord: (key: string) => boolean;

  /** `isWord` says whether a word that the lexicon lacks is one of its language all the same. */
  constructor(lexicon: Lexicon, vocabulary: IconVocabulary, isWord: (key: string) => boolean) {
    this.#lexicon = lexicon;
    this.#vocabulary = vocabulary;
    this.#isWord = isWord;
  }

  gloss(clauses: readonly (readonly string[])[]): Glossed {
    const whole = clauses.map((words) => this.#glossClause(words, false));
    const count = (test: (gloss: Gloss, english: number) => boolean): number =>
      whole.flat().filter((gloss) => test(gloss, englishness(gloss.typed, this.#vocabulary))).length;
    const onlyEnglish = count(({ kind, typed }, english) => kind === "english" && english >= 1 && hasLetters(typed));
    const onlyForeign = count((gloss, english) => gloss.english !== undefined && english < 0.5);
    const hasOwnScript = clauses.flat().some((word) => NOT_LATIN.test(word));
    const isMixed = !hasOwnScript && onlyEnglish >= onlyForeign && count((_, english) => english >= 0.5) > 0;
    const glossed = isMixed ? clauses.map((words) => this.#glossClause(words, true)) : whole;
    const score = glossed.flat().reduce((sum, gloss) => sum + this.#weightOf(gloss), 0);
    return { lexicon: this.#lexicon, clauses: glossed, isMixed, score };
  }

  #weightOf({ kind, typed, english, isGuess, isTaught, isExact }: Gloss): number {
    if (kind === "unknown") return 0;
    if (kind === "english") return 0.4 * Math.min(1, englishness(typed, this.#vocabulary));
    const words = UNSPACED.test(typed) ? [...typed].length : typed.split(" ").length;
    const isName = this.#vocabulary.captions.get(english?.split("/")[0] ?? "")?.isName;
    const weight = english === undefined
      ? 0.5
      : isGuess
      ? 0.6
      : isTaught
      ? 0.8
      : isName || isListedName(english)
      ? 1
      : 0.9;
    // German nouns have a capital.
    const hint = this.#lexicon.language === "de" && /^\p{Lu}\p{Ll}/u.test(typed) ? 0.01 : 0;
    return words * weight + hint - (isExact === false ? 0.05 : 0);
  }

  #glossClause(words: readonly string[], isMixed: boolean): Gloss[] {
    const keys = words.map(keyOf);
    const glosses: Gloss[] = [];
    for (let start = 0; start < words.length;) {
      const spanOf = (length: number): string => words.slice(start, start + length).join(" ");
      const place = [4, 3, 2].find((length) => start + length <= words.length && isListedName(folded(spanOf(length))));
      if (place) {
        glosses.push({ typed: spanOf(place), kind: "foreign", english: folded(spanOf(place)) });
        start += place;
        continue;
      }
      const word = words[start]!;
      const english = englishness(word, this.#vocabulary);
      const isName = glosses.at(-1)?.english === "named";
      const phrase = isName || english > (isMixed ? 0 : 1) ? undefined : this.#lexicon.phraseAt(keys, start);
      const typed = words.slice(start, start + (phrase?.length ?? 1)).join(" ");
      // A guess is no reason to take an English word for a foreign one.
      if (phrase && !(english > 0 && (phrase.isGuess || !phrase.english))) glosses.push(this.#foreign(typed, phrase));
      else if (english > 0 || isName) glosses.push({ typed, kind: "english" });
      else glosses.push(...this.#unlisted(word, keys[start]!));
      start += phrase?.length ?? 1;
    }
    return glosses;
  }

  /** People, faiths and insults are drawn only for the words that a list gives them, and never on a guess. */
  #foreign(typed: string, { english, isGuess, isTaught, isExact }: Omit<Phrase, "length">): Gloss {
    if (english === undefined) return { typed, kind: "foreign" };
    const { captions, things } = this.#vocabulary;
    const isUnsafe = (isGuess || isTaught) && (isInsult(things[captions.get(english)?.thing ?? -1] ?? "") ||
      [english, ...english.split(" ")].some((word) => isDelicate(word, this.#vocabulary)));
    return isUnsafe ? { typed, kind: "foreign" } : { typed, kind: "foreign", english, isGuess, isTaught, isExact };
  }

  #unlisted(word: string, key: string): Gloss[] {
    if (UNSPACED.test(word)) {
      const segments = segment(word, this.#lexicon);
      // Korean has spaces, so it is cut only where that leaves whole words of two letters and more.
      const isWhole = HANGUL.test(word) && segments.some(({ entry, typed }) => !entry || typed.length < 2);
      return (isWhole ? [{ typed: word, entry: undefined }] : segments).map(({ typed, entry }) =>
        entry
          ? this.#foreign(typed, entry)
          : { typed, kind: englishness(typed, this.#vocabulary) > 0 ? "english" : "unknown" }
      );
    }
    const head = this.#lexicon.language === "de" ? this.#headOfCompound(key) : undefined;
    if (head) return [this.#foreign(word, { ...head, isGuess: true })];
    if (this.#isWord(key)) return [{ typed: word, kind: "foreign" }];
    const plain = unaccented(key);
    // With an accent it is no slip of an English word.
    return [{
      typed: word,
      kind: plain === key ? "unknown" : baseForm(plain, this.#vocabulary) ? "english" : "foreign",
    }];
  }

  /** A compound is a kind of its last part. */
  #headOfCompound(key: string): Phrase | undefined {
    return compoundParts(key).flatMap(([first, last]) => {
      const head = this.#lexicon.phraseAt([last], 0);
      const isThing = head?.english && !head.isGuess && this.#vocabulary.captions.get(head.english)?.isName;
      return isThing && [first, first.slice(0, -1)].some(this.#isWord) ? head : [];
    })[0];
  }
}
