/** Finds slurs and words of hate, however they are disguised. */
import { folded, listed } from "../word_list.ts";
import { CONTEMPT, GROUPS, INNOCENT, SLUR_STEMS, SLURS, SLURS_UNLESS_COLOUR } from "./slurs.ts";

/** A digit, a sign or a letter of another script, and then the letters that it is typed for. */
const LOOKALIKES = new Map(
  listed(
    "4a @a аa αa 8b вb сc ¢c 3e €e еe εe 9g 6g ɡg нh 1il !i |il іi ιi ıi кk κk мm пn ηn 0o оo οo рp ρp гr 5s $s ѕs",
  )
    .concat(listed("7t +t тt τt υu хx уy үy 2z")).map((entry) => [entry[0]!, entry.slice(1)]),
);
const MASK = /[*#]/;
const INVISIBLE = /[\p{Default_Ignorable_Code_Point}\u0640\u064b-\u065f]/gu;
/** Signs count as letters inside a word, and those that look like one also at its start. */
const WORD = /[@$]?[\p{L}\p{M}\p{N}]+(?:[@$!|+*#€¢]{1,6}[\p{L}\p{M}\p{N}]+)*\$?/gu;
/** A gap between single letters, as in "n.a.z.i", and one that only breaks a word, as in "na-zi". */
const GAPS = [/(?<=(?<![\p{L}\p{N}])[\p{L}\p{N}])[\s.\-_*/,+|]{1,3}(?=[\p{L}\p{N}](?![\p{L}\p{N}]))/gu, /[.\-_·'’]/g];
const SEAM = /(?<=\p{Ll})(?=\p{Lu})|(?<=\p{L}{3})(?=\d)|(?<=\d)(?=\p{L}{3})/gu;
const LONGEST_WORD = 40;
const LONGEST_PHRASE = 3;
const BEFORE_ENGLISH_NOUN = new Set(listed("a an the of draw old young angry happy little big fat dumb stupid lazy"));

const slurs = new Set(SLURS);
const joinedSlurs = [...SLURS, ...SLUR_STEMS].map((slur) => slur.replaceAll(" ", ""));
const slursByLine = joinedSlurs.join("\n");
const innocent = new RegExp(INNOCENT.map((phrase) => phrase.replaceAll(" ", "[ -]")).join("|"), "gi");

const singulars = (word: string): string[] => [word, word.replace(/(?<=...)[sz]$|(?<=[hsx])es$|^ال/, "")];

/** Only a Latin word can be in disguise: Russian "сооп" and the number "600" are what they seem. */
function isDisguisedSlur(word: string): boolean {
  if (word.length > LONGEST_WORD || !/[a-z].*[a-z]/.test(word)) return false;
  if (/^[a-z]+$/.test(word) && !/(.)\1\1/.test(word)) return joinedSlurs.includes(word);
  const pattern = word.replace(/(.)\1{2,}|./gsu, (run) => {
    const [letter] = run;
    if (MASK.test(letter!)) return `[a-z]{${run.length}}`;
    const letters = LOOKALIKES.get(letter!) ?? (/[a-z]/.test(letter!) ? letter : "\\0");
    return `[${letters}]${run.length > 2 ? "{1,2}" : ""}`;
  });
  return new RegExp(`^${pattern}s?$|^${pattern.replace(/\[s\]$/, "")}$`, "m").test(slursByLine);
}

function hasStem(word: string): boolean {
  const plain = /[a-z]/.test(word) ? [...word].map((letter) => LOOKALIKES.get(letter)?.[0] ?? letter).join("") : word;
  return SLUR_STEMS.some((stem) => plain.includes(stem));
}

function hasHate(text: string): boolean {
  const typed = text.toLowerCase().match(WORD) ?? [];
  const words = typed.map(folded);
  const phrases = new Set(
    words.flatMap((_, start) =>
      Array.from({ length: LONGEST_PHRASE }, (_, more) => singulars(words.slice(start, start + more + 1).join(" ")))
        .flat()
    ),
  );
  const hasAny = (list: readonly string[]): boolean => list.some((each) => phrases.has(each));
  const leads = (index: number): boolean => index === 0 || BEFORE_ENGLISH_NOUN.has(words[index - 1]!);
  return hasAny(SLURS) || (hasAny(GROUPS) && hasAny(CONTEMPT)) ||
    typed.some((word) => singulars(word).some((form) => slurs.has(form))) ||
    words.some((word, index) => SLURS_UNLESS_COLOUR.includes(word) && leads(index)) ||
    [...new Set(words)].some((word) => hasStem(word) || singulars(word).some(isDisguisedSlur));
}

export function isHateful(prompt: string): boolean {
  const text = prompt.normalize("NFKC").replace(INVISIBLE, "").replace(innocent, " x ");
  // In "a n a z i" the first letter is an article.
  const closed = [text, text.replace(/(?<!\S)a /gi, "the ")].flatMap((form) =>
    GAPS.map((gap) => form.replace(gap, ""))
  );
  return [...new Set([text, text.replace(SEAM, " "), ...closed])].some(hasHate);
}
