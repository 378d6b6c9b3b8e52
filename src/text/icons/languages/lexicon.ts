/** One language's words for things. `zoo/recipes/icons/prompts/languages/` writes the file, and spells keys alike. */
import * as z from "zod/mini";

const groups = z.record(z.string(), z.string());
export const lexiconFile = z.object({
  /** From English to the words for it, with commas between. */
  words: groups,
  keywords: groups,
  guesses: groups,
  others: z.string(),
  beginnings: z.array(z.string()),
  /** An ending that may be typed, and that of the listed word. */
  endings: z.array(z.tuple([z.string(), z.string()])),
});

export type Language = "de" | "es" | "fr" | "pt" | "it" | "ru" | "ja" | "zh" | "ko" | "hi" | "ar";

export interface Entry {
  /** Missing for a word that names nothing. `-` is filler, `'` ends a describing phrase, and `a/b` has two senses. */
  readonly english?: string;
  /** No list has it: a multilingual model found the English. */
  readonly isTaught?: boolean | undefined;
  /** And the emoji that the two words share do not confirm that. */
  readonly isGuess?: boolean | undefined;
}

export interface Phrase extends Entry {
  /** How many words it has. */
  readonly length: number;
  /** It is listed just as it was typed, with its accents and its ending. */
  readonly isExact?: boolean | undefined;
}

const UNWRITTEN = /[\u093c\u0640\u064b-\u0652]/g;
const NASAL = /[णनम]्(?=[कगचजटडतथदधपबभ])/gu;
const SAME = new Map(
  Object.entries({ ß: "ss", œ: "oe", ё: "е", "ँ": "ं", "ॉ": "ा", أ: "ا", إ: "ا", آ: "ا", ى: "ي", ة: "ه" }),
);
const LONGEST_PHRASE = 6;
const LONGEST_COMPOUND = 30;
const SHORTEST_PART = 4;

/** Hiragana becomes katakana, since a word may be written in either. */
export function keyOf(word: string): string {
  return word.normalize("NFKC").toLowerCase().replace(UNWRITTEN, "").replace(NASAL, "ं").replace(
    /[^\p{ASCII}]/gu,
    (letter) =>
      SAME.get(letter) ?? (/[\u3041-\u3096]/.test(letter) ? String.fromCharCode(letter.charCodeAt(0) + 0x60) : letter),
  );
}

export const unaccented = (key: string): string =>
  key.normalize("NFD").replace(/(?<=[a-z])[\u0300-\u036f]+/g, "").normalize();

/** German may write "ae" for "ä". */
export const withoutUmlauts = (word: string): string => word.replace(/(?<=[aou])e/g, "");

/** The ways to cut a German word in two. */
export function compoundParts(key: string): [string, string][] {
  const cuts = Math.max(0, Math.min(key.length, LONGEST_COMPOUND) - 2 * SHORTEST_PART + 1);
  return Array.from({ length: cuts }, (_, cut) => [key.slice(0, cut + SHORTEST_PART), key.slice(cut + SHORTEST_PART)]);
}

const rankOf = ({ english, isTaught, isGuess }: Entry): number =>
  english === undefined ? 0 : isGuess ? 1 : isTaught ? 2 : 3;

export class Lexicon {
  readonly language: Language;
  readonly #exact = new Map<string, Entry>();
  readonly #unaccented = new Map<string, Entry>();
  /** The beginnings of the phrases of several words. */
  readonly #openings = new Set<string>();
  readonly #forms: Pick<z.infer<typeof lexiconFile>, "beginnings" | "endings">;

  constructor(
    language: Language,
    { words, keywords, guesses, others, beginnings, endings }: z.infer<typeof lexiconFile>,
  ) {
    this.language = language;
    this.#forms = { beginnings, endings };
    for (const [english, keys] of Object.entries(words)) this.#add(keys, { english });
    for (const [english, keys] of Object.entries(keywords)) this.#add(keys, { english, isTaught: true });
    for (const [english, keys] of Object.entries(guesses)) this.#add(keys, { english, isTaught: true, isGuess: true });
    this.#add(others, {});
  }

  /** As it is listed. */
  exact(key: string): Entry | undefined {
    return this.#exact.get(key);
  }

  /** The longest entry that begins at `start`, in any of its words' forms. */
  phraseAt(keys: readonly string[], start: number): Phrase | undefined {
    const first = keys[start]!;
    const forms = this.#formsOf(first);
    const exact = this.exact(first);
    const single = exact && !exact.isGuess ? exact : this.#best([first, ...forms]);
    let found: Phrase | undefined = single && { ...single, length: 1, isExact: single === exact };
    let openings = forms.filter((form) => this.#openings.has(form));
    for (let length = 2; length <= LONGEST_PHRASE && openings.length > 0 && start + length <= keys.length; length++) {
      const last = this.#formsOf(keys[start + length - 1]!);
      const phrases = openings.flatMap((opening) => last.map((form) => `${opening} ${form}`));
      const entry = this.#best(phrases);
      if (entry?.english) found = { ...entry, length };
      openings = phrases.filter((phrase) => this.#openings.has(phrase));
    }
    return found;
  }

  #best(forms: readonly string[]): Entry | undefined {
    const entries = forms.flatMap((form) => this.#exact.get(form) ?? this.#unaccented.get(form) ?? []);
    return entries.reduce<Entry | undefined>(
      (best, each) => best && rankOf(best) >= rankOf(each) ? best : each,
      undefined,
    );
  }

  /** Without accents: the word itself, and then those of which it may be a form. */
  #formsOf(key: string): string[] {
    const word = unaccented(key);
    // A Korean letter is a syllable.
    const shortest = /\p{sc=Hangul}/u.test(word) ? 1 : 2;
    const stems = [
      word,
      ...this.language === "de" ? [withoutUmlauts(word)] : [],
      ...this.#forms.beginnings.flatMap((each) => word.startsWith(each) ? word.slice(each.length) : []),
    ].filter((stem) => stem === word || stem.length >= shortest);
    const inflected = stems.flatMap((stem) =>
      this.#forms.endings.flatMap(([typed, listed]) => {
        const length = stem.length - typed.length;
        return stem.endsWith(typed) && length >= shortest ? stem.slice(0, length) + listed : [];
      })
    );
    return [...new Set([...stems, ...inflected])];
  }

  #add(joined: string, entry: Entry): void {
    for (const key of joined === "" ? [] : joined.split(",")) {
      const plain = unaccented(key);
      this.#exact.set(key, entry);
      if (!this.#unaccented.has(plain)) this.#unaccented.set(plain, entry);
      for (let cut = plain.indexOf(" "); cut > 0; cut = plain.indexOf(" ", cut + 1)) {
        this.#openings.add(plain.slice(0, cut));
      }
    }
  }
}
