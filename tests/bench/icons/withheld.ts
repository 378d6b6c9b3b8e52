import { sha256Hex } from "../../../src/math/hash.ts";

/** Whether training never showed the thing in this colour, as `is_withheld` in the recipes decides. */
export function isWithheld(colour: string, thing: string): boolean {
  const pairing = `${colour} ${thing}`;
  return parseInt(sha256Hex(pairing).slice(0, 2), 16) < 64 || pairing === "blue apple";
}
