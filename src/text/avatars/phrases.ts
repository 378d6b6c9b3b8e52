/** A short way to write the lexicon's tables. */
import type { Meaning } from "./meaning.ts";

export type Entry = readonly [phrase: string, meaning: Meaning];

function expand(phrase: string): string[] {
  const [, before, options, after] = /^(.*?)\((.*?)\)(.*)$/.exec(phrase) ?? [];
  return options === undefined ? [phrase.trim()] : options.split("|").flatMap((each) => expand(before + each + after!));
}

/** Phrases are parted by commas, and `hat(|s)` stands for "hat" and "hats". */
export function entries(phrases: string, meaning: Meaning): Entry[] {
  return phrases.split(",").flatMap((phrase) => expand(phrase.trim())).map((phrase) => [phrase, meaning]);
}
