/** Splits a prompt into the lexicon's phrases, with slips of spelling mended. */
import { namesPeopleOrPlace } from "../harm.ts";
import type { Meaning, Term } from "./meaning.ts";
import { mended } from "./spelling.ts";

export interface Scanned {
  readonly terms: readonly Term[];
  readonly corrections: readonly { readonly typed: string; readonly read: string }[];
}

interface Word {
  readonly text: string;
  /** It has a capital where the sentence calls for none. */
  readonly isName: boolean;
}

const LONGEST_PHRASE = 5;
const OLD_FROM = 60;
const SILENT = /['’]s\b|['’]|\p{Variation_Selector}|[\u0300-\u036f\u00ad\u200b-\u200d\u{e0020}-\u{e007f}]/gu;
const PIECE =
  /\p{Regional_Indicator}{2}|\p{Extended_Pictographic}|\p{Emoji_Modifier}|[\p{L}\p{N}\p{M}]+|[,;.!?\n()|&+/:=]/gu;
const AGE =
  /^(?:(?:aged? )(\d{1,3})|(\d{1,3}) ?(?:(?:years?|yrs?)(?: old)?|yo)|in (?:his|her|their|my) (?:early |mid |late )?(\d0)s)(?= |$)/;
const DECADE = /^in (?:his|her|their|my) (?:early |mid |late )?(?:(twen|thir|for|fif)|six|seven|eigh|nine)ties(?= |$)/;
const PUNCTUATION: Readonly<Record<string, Meaning>> = Object.fromEntries([
  ...[...",()|"].map((mark) => [mark, { kind: "comma" }]),
  ...[...";.!?\n"].map((mark) => [mark, { kind: "stop" }]),
]);
const UNKNOWN: Meaning = { kind: "unknown", note: "undrawn" };
const PEOPLE: Meaning = { kind: "noun", owner: "person", note: "people" };
/** With a capital, these are more often a name than a trait. */
const ALSO_NAMES = new Set(["bob", "jersey", "buzz", "mohawk"]);

function wordsOf(prompt: string): Word[] {
  const pieces = prompt.normalize("NFKD").replace(SILENT, "").replace(/\b(mrs?|ms|dr)\./gi, "$1 ").match(PIECE) ?? [];
  const hasLowerCase = pieces.some((piece) => /^\p{Ll}{4}/u.test(piece));
  return pieces.map((piece, at) => ({
    text: piece.toLowerCase(),
    isName: /^\p{Lu}\p{Ll}/u.test(piece) && hasLowerCase &&
      (ALSO_NAMES.has(piece.toLowerCase()) || at > 0 && /^\p{L}/u.test(pieces[at - 1]!)),
  }));
}

export class Scanner {
  readonly #lexicon: ReadonlyMap<string, Meaning>;
  readonly #parts: ReadonlySet<string>;

  constructor(lexicon: ReadonlyMap<string, Meaning>) {
    this.#lexicon = lexicon;
    this.#parts = new Set([...lexicon.keys()].flatMap((phrase) => phrase.split(" ")));
  }

  scan(prompt: string): Scanned {
    const corrections = new Map<string, string>();
    const words = wordsOf(prompt).flatMap((word, at, all): Word[] => {
      const { text, isName } = word;
      const isKnown = this.#parts.has(text) || this.#lookUp(text);
      if (isKnown || this.#lexicon.get(all[at - 1]?.text ?? "")?.kind === "named") return [word];
      const [, first = "", hair] = /^(.+)(hair(?:ed)?)$/.exec(text) ?? [];
      if (this.#lexicon.get(first)?.on?.hair) return [first, hair!].map((text) => ({ text, isName }));
      const read = isName || namesPeopleOrPlace(text) ? undefined : mended(text);
      if (read !== undefined) corrections.set(text, read);
      return [{ text: read ?? text, isName }];
    });
    const terms: Term[] = [];
    for (let at = 0; at < words.length;) {
      const term = this.#termAt(words.slice(at, at + LONGEST_PHRASE), terms.at(-1));
      terms.push(term);
      at += term.text.split(" ").length;
    }
    return { terms, corrections: [...corrections].map(([typed, read]) => ({ typed, read })) };
  }

  #lookUp(phrase: string): Meaning | undefined {
    const meaning = this.#lexicon.get(phrase);
    if (meaning || !phrase.endsWith("s")) return meaning;
    const singular = this.#lexicon.get(phrase.slice(0, -1)) ?? this.#lexicon.get(phrase.replace(/(?<=ss|ch)es$/, ""));
    return singular?.kind === "noun" || singular?.alone === "hair" ? singular : undefined;
  }

  #termAt(words: readonly Word[], before: Term | undefined): Term {
    const texts = words.map(({ text }) => text);
    const [first, second = ""] = texts as [string, string?];
    if (Object.hasOwn(PUNCTUATION, first)) return { ...PUNCTUATION[first]!, text: first };
    if (before?.kind === "named") return { kind: "noun", owner: "person", note: "undrawn", text: first };
    const [age, ...years] = AGE.exec(texts.join(" ")) ?? [];
    if (age) return { ...this.#lexicon.get(Number(years.find(Boolean)) >= OLD_FROM ? "old" : "young")!, text: age };
    const [decade, young] = DECADE.exec(texts.join(" ")) ?? [];
    if (decade) return { ...this.#lexicon.get(young ? "young" : "old")!, text: decade };
    if (first === "afro" && namesPeopleOrPlace(second)) return { ...PEOPLE, text: `${first} ${second}` };
    for (let length = texts.length; length > 0; length--) {
      const text = texts.slice(0, length).join(" ");
      const meaning = this.#lookUp(text);
      if (!meaning) continue;
      const isOwned = before && ["a", "with", "modifier"].includes(before.kind) && second !== "man" &&
        second !== "woman";
      const isName = words[0]!.isName && ALSO_NAMES.has(text) && !isOwned;
      return isName ? { kind: "noun", owner: "person", note: "undrawn", text } : { ...meaning, text };
    }
    return { ...namesPeopleOrPlace(first) ? PEOPLE : UNKNOWN, text: first };
  }
}
