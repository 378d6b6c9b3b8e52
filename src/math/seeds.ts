/** Turns what callers give as a seed into the number that starts a random stream. */
import { sha256Hex } from "./hash.ts";
import { SEEDS } from "./seed_range.ts";

/** Text is any id, such as an e-mail address. */
export type Seed = number | bigint | string;

/** Every way in which a flag, a query or a form could already spell a number. */
const NUMERAL = /^\s*-?(\d+\.?\d*|\.\d+)\s*$/;

/** Whether it is a number, or text that spells one of the seeds. */
export function isNumericSeed(seed: Seed): boolean {
  const number = Number(seed);
  return typeof seed !== "string" || NUMERAL.test(seed) && Number.isInteger(number) && number >= 0 && number < SEEDS;
}

/** An id is hashed, so that ids which differ by a letter get unrelated seeds. This rule may never change. */
export function seedOf(seed: Seed): number {
  return isNumericSeed(seed) ? Math.abs(Number(seed)) : parseInt(sha256Hex(String(seed).normalize()).slice(0, 8), 16);
}

/**
 * For a flag or a query, where all is text. A fraction or a short negative number, such as other tools' -1, is a wrong
 * number and no id: it stays a number, to be refused. Digits beyond the seeds stay text, and lose none to rounding.
 */
export function seedIn(text: string): number | string {
  return isNumericSeed(text) ? seedOf(text) : /^(-\d{1,4}|-?\d*\.\d+)$/.test(text) ? Number(text) : text;
}
