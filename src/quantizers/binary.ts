/** BitDance's tokens (Ai et al., arXiv 2602.14041). */
import { sizeOf } from "../math/tensor.ts";
import { MAX_BITS, wordsPerId } from "../tokens/bits.ts";
import { validate, wholeNumber } from "../validation.ts";
import { betweenAdapters } from "./adapted.ts";
import { checked } from "./checked.ts";
import { bitsOf, type CreatedQuantizer, type QuantizerContext } from "./factory.ts";
import type { CheckedQuantizer } from "./quantizer.ts";

/** Bit n of an id is set where channel n is positive, and stands for +1; otherwise it stands for −1. */
export function binary(bits: number): CheckedQuantizer {
  validate(wholeNumber(1, MAX_BITS), bits, "The number of bits");
  const words = wordsPerId(bits);
  const wordOf = (index: number): number => Math.floor(index / bits) * words + (index % bits >> 5);
  return checked(bits, {
    name: "binary",
    bits,

    quantize({ data }) {
      const ids = new Uint32Array(data.length / bits * words);
      for (let index = 0; index < data.length; index++) {
        if (data[index]! > 0) ids[wordOf(index)]! |= 1 << index % bits % 32;
      }
      return ids;
    },

    dequantize: (ids, shape) =>
      new Float32Array(sizeOf(shape)).map((_, index) => ids[wordOf(index)]! >>> index % bits % 32 & 1 ? 1 : -1),
  });
}

export function createBinary(context: QuantizerContext): CreatedQuantizer {
  return betweenAdapters(binary(bitsOf(context.codebook)), context);
}
