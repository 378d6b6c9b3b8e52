import { distance } from "fastest-levenshtein";
import { quote } from "./errors.ts";

const sorted = (word: string): string => [...word].sort().join("");

/** The name that `given` is a slip away from: one letter, two that are swapped, or two of a long name. */
export function nearestName(given: string, names: readonly string[]): string | undefined {
  const word = given.slice(0, 100).toLowerCase();
  const slips = names.map((each) => {
    const name = each.toLowerCase();
    const gap = distance(word, name);
    return gap === 2 && (name.length >= 7 || sorted(word) === sorted(name)) ? 1.5 : gap;
  });
  const least = Math.min(...slips);
  return least < 2 ? names[slips.indexOf(least)] : undefined;
}

/** A sentence to end a message with, or nothing. */
export function didYouMean(given: unknown, names: readonly string[]): string {
  const name = typeof given === "string" && nearestName(given, names);
  return name ? ` Did you mean ${quote(name)}?` : "";
}
