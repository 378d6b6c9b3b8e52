/** Finds a prompt's language, and puts it into English word by word. */
import { quote } from "../../../errors.ts";
import { COLOUR_CODE } from "../../colour_codes.ts";
import { folded } from "../../word_list.ts";
import { englishness } from "../foreign.ts";
import type { LexiconFiles } from "../lexicon_files.ts";
import { baseForm, nearWords } from "../spelling.ts";
import type { IconVocabulary } from "../vocabulary.ts";
import { type Gloss, type Glossed, Glosser } from "./gloss.ts";
import { keyOf, type Language, Lexicon, lexiconFile, unaccented } from "./lexicon.ts";
import { LATIN, Sieves, sievesFile } from "./sieve.ts";
import { inEnglishOrder } from "./word_order.ts";

export interface Translation {
  readonly text: string;
  /** Missing where no word could be translated. */
  readonly language?: Language;
  /** As typed. They are not in `text`, and so are never mended into English words. */
  readonly unknownWords: readonly string[];
  readonly warnings: readonly string[];
  readonly hasGuess: boolean;
}

export interface TranslateOptions {
  readonly vocabulary: IconVocabulary;
  readonly files: LexiconFiles;
  readonly colourOnly?: boolean | undefined;
  readonly signal?: AbortSignal | undefined;
}

const SCRIPTS: readonly (readonly [RegExp, ...Language[]])[] = [
  [/[\p{sc=Hiragana}\p{sc=Katakana}]/u, "ja"],
  [/\p{sc=Hangul}/u, "ko"],
  [/\p{sc=Han}/u, "zh", "ja"],
  [/\p{sc=Cyrillic}/u, "ru"],
  [/\p{sc=Devanagari}/u, "hi"],
  [/\p{sc=Arabic}/u, "ar"],
];
const CLAUSE_BREAK = /[,;.!?\n、。،؛؟।](?<!\b(?:rgb|hsl)a?\([^()]{1,60})/i;
const WORD_OR_EMOJI =
  /[#*\d]\ufe0f?\u20e3|[\p{L}\p{N}][\p{L}\p{M}\p{N}]*|[\p{Extended_Pictographic}\p{Regional_Indicator}][\p{Extended_Pictographic}\p{Emoji_Component}]*/u;
const PIECE = new RegExp(`${COLOUR_CODE.source}|${WORD_OR_EMOJI.source}`, "giu");
/** A page of text is not translated to its end. */
const LONGEST_TEXT = 1000;
const MAX_SEARCHES = 5;
const MAX_REPORTED = 20;

async function latinLanguages(words: readonly string[], { vocabulary, files, signal }: TranslateOptions) {
  const sieves = await files.open("sieves", { schema: sievesFile, make: (file) => new Sieves(file) }, signal);
  const keys = words.filter((word) => englishness(word, vocabulary) < 0.5).map(keyOf);
  const strange = keys.filter((key) => !LATIN.some((language) => sieves.has(language, key))).slice(0, MAX_SEARCHES)
    .filter((key) => key !== unaccented(key) || !nearWords(key, vocabulary)[0]?.isSure);
  const counts = LATIN.map((language) =>
    keys.filter((key) => sieves.has(language, key)).length +
    strange.filter((key) => sieves.hasStem(language, key)).length
  );
  const least = Math.max(1, Math.max(...counts) - 1);
  const languages: Language[] = LATIN.filter((_, index) => counts[index]! >= least);
  return { sieves, languages };
}

async function bestGlossed(clauses: string[][], text: string, options: TranslateOptions): Promise<Glossed | undefined> {
  const { vocabulary, files, signal } = options;
  const [, ...ofScript] = SCRIPTS.find(([script]) => script.test(text)) ?? [];
  const { sieves, languages } = ofScript.length > 0
    ? { sieves: undefined, languages: ofScript }
    : await latinLanguages(clauses.flat(), options);
  let best: Glossed | undefined;
  for (const language of languages) {
    const reader = {
      schema: lexiconFile,
      make: (file: ConstructorParameters<typeof Lexicon>[1]) => new Lexicon(language, file),
    };
    const lexicon = await files.open(language, reader, signal);
    const glossed = new Glosser(lexicon, vocabulary, (key) => sieves?.has(language, key) ?? false).gloss(clauses);
    if (glossed.score > (best?.score ?? -1) + 1e-9) best = glossed;
  }
  return best;
}

/** A word of some other language, such as "çiçek", is no slip of an English one. */
function withoutAccented(typed: string, vocabulary: IconVocabulary): Translation | undefined {
  const unknown = new Set<string>();
  const text = typed.replace(/\p{L}[\p{L}\p{M}]*/gu, (word) => {
    const plain = folded(word);
    if (/^[a-z]+$/i.test(word) || baseForm(plain, vocabulary) !== undefined) return word;
    unknown.add(word.toLowerCase());
    return " ";
  });
  return unknown.size > 0
    ? { text, unknownWords: [...unknown].slice(0, MAX_REPORTED), warnings: [], hasGuess: false }
    : undefined;
}

/** Gives nothing where the text is for the English reader as it stands. */
export async function translate(typed: string, options: TranslateOptions): Promise<Translation | undefined> {
  const { vocabulary, colourOnly = false } = options;
  const text = typed.slice(0, LONGEST_TEXT).normalize("NFKC");
  const clauses = text.split(CLAUSE_BREAK).map((clause) => clause.match(PIECE) ?? []);
  const glossed = await bestGlossed(clauses, text, options);
  const all = glossed?.clauses.flat() ?? [];
  if (!glossed || !all.some(({ kind }) => kind === "foreign")) return withoutAccented(typed, vocabulary);

  const namesThing = ({ english, typed, kind, isGuess }: Gloss): boolean =>
    !isGuess &&
    vocabulary.captions.get(english?.split("/")[0] ?? (kind === "english" ? typed.toLowerCase() : ""))?.isName === true;
  // Beside a thing that is named, a guess is more likely a wrong one for some adjective.
  const takesGuesses = !colourOnly && !all.some(namesThing);
  const isTranslated = ({ english, isGuess }: Gloss): boolean => english !== undefined && (takesGuesses || !isGuess);
  const isKept = ({ kind }: Gloss): boolean => kind === "english" || (kind === "unknown" && glossed.isMixed);
  const { language } = glossed.lexicon;
  const guesses = all.filter((gloss) => gloss.isGuess && takesGuesses);
  const notes = {
    ...all.some(isTranslated) && { language },
    unknownWords: [
      ...new Set(all.filter((gloss) => !isTranslated(gloss) && !isKept(gloss)).map(({ typed }) => typed.toLowerCase())),
    ].slice(0, MAX_REPORTED),
    warnings: guesses.slice(0, MAX_SEARCHES).map(({ typed, english }) =>
      `Guessed that ${quote(typed)} means ${quote(english!)}.`
    ),
    hasGuess: guesses.length > 0,
  };
  const wordOf = (gloss: Gloss): string =>
    isKept(gloss) ? gloss.typed : isTranslated(gloss) && gloss.english !== "-" ? gloss.english! : "";
  if (glossed.isMixed) {
    // In place, since the hyphens of "gluten-free" matter.
    const words = all.flatMap((gloss) =>
      gloss.typed.match(PIECE)!.map((_, index) => index === 0 ? wordOf(gloss).split("/")[0]! : "")
    );
    return { ...notes, text: text.replace(PIECE, () => words.shift() ?? "") + typed.slice(LONGEST_TEXT) };
  }
  const translated = glossed.clauses.map((glosses) =>
    inEnglishOrder(glosses.map(wordOf).filter(Boolean), language, vocabulary, colourOnly).join(" ")
  );
  return { ...notes, text: translated.filter(Boolean).join(", ") };
}
