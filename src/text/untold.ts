import { quote } from "../errors.ts";
import type { UnknownWord } from "./prompt_encoder.ts";

/** The unknown words that no warning names. The icon models' warnings name theirs. */
export function untold(words: readonly UnknownWord[], warnings: readonly string[]): UnknownWord[] {
  const told = warnings.filter((warning) => warning.startsWith("Left out ")).join(" ");
  return words.filter(({ word }) => !told.includes(quote(word)));
}
