/** Finds slurs and words of hate, however they are disguised. */
import { CONTEMPT, GROUPS, INNOCENT, SLUR_STEMS, SLURS, SLURS_UNLESS_COLOUR } from "./slurs.ts";

/** What is typed in place of each letter: digits, signs, and letters of other scripts that look the same. */
const LOOKALIKES: Readonly<Record<string, string>> = {
  a: "4@аαª",
  b: "8вβ",
  c: "(с¢",
  e: "3€еε",
  g: "96ɡ",
  h: "нһ",
  i: "1!|іιı",
  k: "кκ",
  l: "1|",
  m: "м",
  n: "пη",
  o: "0оο",
  p: "рρ",
  r: "г",
  s: "5$ѕ",
  t: "7+тτ",
  u: "υ",
  x: "х",
  y: "уү",
  z: "2",
};
const MASK = "*#_?";
const MOST_REPEATS = 12;
const START = String.raw`(?<![\p{L}\p{M}\p{N}])`;
const END = String.raw`(?![\p{L}\p{M}\p{N}])`;
const INVISIBLE = /[\p{Default_Ignorable_Code_Point}\u0640\u064b-\u065f]/gu;
/** Three or more single letters with something between them, as in "n.a.z.i". */
const SPELT_OUT = /(?<![\p{L}\p{N}])(?:[\p{L}\p{N}@$!][\s.\-_*/,+|]{1,3}){2,30}[\p{L}\p{N}@$!](?![\p{L}\p{N}])/gu;
const ENGLISH_LEAD = String.raw`(?:^[^\p{L}]{0,9}|${START}(?:an?|the|of|draw|old|young|angry|happy|little|big|fat) )`;

const hasAccent = (word: string): boolean => /[a-z][\u0300-\u036f]/.test(word.normalize("NFD"));
const unaccented = (text: string): string =>
  text.normalize("NFD").replace(/(?<=[a-z])[\u0300-\u036f]+/g, "").normalize();

/** Matches the word with any letter repeated or swapped for its lookalike, and any inner one masked. */
function disguised(word: string): string {
  const runs = word.match(/(.)\1*/gu)!;
  return runs.map((run, index) => {
    const letter = run[0]!;
    if (letter === " ") return String.raw`[\s\-_]{0,3}`;
    if (!/[a-z]/.test(letter)) return run;
    const mask = index > 0 && index < runs.length - 1 ? MASK : "";
    // A doubled letter makes another word ("woop", "spicc"), unless the word is long.
    const kind = `[${letter}${LOOKALIKES[letter] ?? ""}${mask}]`;
    if (run.length > 1 || word.length > 5) return `${kind}{${run.length},${MOST_REPEATS}}`;
    return `${kind}(?:${kind}{2,${MOST_REPEATS}})?`;
  }).join("");
}

const anyOf = (words: readonly string[]): string => `(?:${words.join("|")})`;
const whole = (pattern: string): RegExp => new RegExp(`${START}${pattern}(?:[s$5z]|(?<=[hsx])es)?${END}`, "gu");

function compile() {
  const arabicArticle = "(?:ال)?";
  return {
    innocent: new RegExp(anyOf(INNOCENT.map((phrase) => phrase.replaceAll(" ", "[ -]"))), "gu"),
    accented: whole(anyOf(SLURS.filter(hasAccent))),
    slurs: [
      whole(arabicArticle + anyOf(SLURS.filter((word) => !hasAccent(word)).map(disguised))),
      new RegExp(anyOf(SLUR_STEMS.map(disguised)), "gu"),
      new RegExp(`${ENGLISH_LEAD}${anyOf(SLURS_UNLESS_COLOUR.map(disguised))}${END}`, "gu"),
    ],
    group: whole(anyOf(GROUPS)),
    contempt: whole(anyOf(CONTEMPT)),
  };
}

let patterns: ReturnType<typeof compile> | undefined;

/** A number such as "1337", or a row of signs, is no word. */
const isWord = (found: string): boolean =>
  /\p{L}/u.test(found) && !/^\p{L}?[\d\s]+\p{L}?$/u.test(found) || /^\D\d\D$/.test(found);
/** Lookalikes alone spell words of their own script, such as Russian "сооп". */
const isOtherScript = (found: string): boolean =>
  /^[\p{sc=Cyrillic}\p{sc=Greek}]+$/u.test(found) && !SLURS.includes(found);

export function isHateful(prompt: string): boolean {
  const { innocent, accented, slurs, group, contempt } = patterns ??= compile();
  const typed = prompt.normalize("NFKC").replace(INVISIBLE, "");
  const joined = typed.replace(SPELT_OUT, (letters) => letters.replace(/[\s.\-_*/,+|]/g, ""));
  const afterArticle = typed.replace(/(?<=^|\s)a (?=\S)/gi, "").replace(
    SPELT_OUT,
    (letters) => letters.replace(/[\s.\-_*/,+|]/g, ""),
  );
  const split = typed.replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{L}{3})(?=\d)|(?<=\d)(?=\p{L}{3})|_/gu, " ");
  const unbroken = typed.replace(/(?<=\p{L})[.\-·'’](?=\p{L})/gu, "");
  return [...new Set([typed, joined, afterArticle, split, unbroken])].some((form) => {
    const lower = form.toLowerCase().replace(innocent, " ");
    const text = unaccented(lower);
    const has = (pattern: RegExp): boolean => text.search(pattern) >= 0;
    return lower.search(accented) >= 0 || (has(group) && has(contempt)) ||
      slurs.some((pattern) => text.match(pattern)?.some((found) => isWord(found) && !isOtherScript(found)));
  });
}
