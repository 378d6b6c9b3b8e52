/** Ids made of digits, each with its own radix, the first digit lowest. */
import { PixloomError } from "../errors.ts";
import { wordsPerId } from "../tokens/bits.ts";
import { bitsFor } from "./checked.ts";

/** `digits` holds, for each radix, that digit of every id. */
export function joinDigits(digits: readonly Uint32Array[], radices: readonly number[]): Uint32Array {
  const words = wordsPerId(bitsFor(...radices));
  const ids = new Uint32Array(digits[0]!.length * words);
  for (let place = radices.length - 1; place >= 0; place--) {
    digits[place]!.forEach((digit, index) => {
      // Long multiplication, which is exact while a radix is under 2²¹.
      for (let word = index * words, carry = digit; word < (index + 1) * words; word++) {
        const value = ids[word]! * radices[place]! + carry;
        ids[word] = value;
        carry = Math.floor(value / 2 ** 32);
      }
    });
  }
  return ids;
}

export function splitDigits(ids: Uint32Array, radices: readonly number[]): Uint32Array[] {
  const words = wordsPerId(bitsFor(...radices));
  const rest = ids.slice();
  const digits = radices.map((radix) =>
    new Uint32Array(ids.length / words).map((_, index) => {
      let remainder = 0;
      for (let word = (index + 1) * words - 1; word >= index * words; word--) {
        const value = remainder * 2 ** 32 + rest[word]!;
        remainder = value % radix;
        rest[word] = (value - remainder) / radix;
      }
      return remainder;
    })
  );
  const beyond = rest.findIndex(Boolean);
  if (beyond < 0) return digits;
  throw new PixloomError("invalid-tokens", `Token ${Math.floor(beyond / words)} lies beyond the codebook's end.`);
}

export const LARGEST_RADIX = 2 ** 20;
