/** Finite scalar quantization (Mentzer et al., arXiv 2309.15505). */
import * as z from "zod/mini";
import { sizeOf } from "../math/tensor.ts";
import { validate, wholeNumber } from "../validation.ts";
import { betweenAdapters } from "./adapted.ts";
import { bitsFor, checked, codebookIdOf } from "./checked.ts";
import { joinDigits, splitDigits } from "./digits.ts";
import { type CreatedQuantizer, type QuantizerContext, readCodebook } from "./factory.ts";
import type { CheckedQuantizer } from "./quantizer.ts";

const fsqLevels: z.ZodMiniType<number[]> = z.array(wholeNumber(2, 2 ** 16)).check(z.minLength(1));

/** Squashes channel n with tanh, and rounds it to one of `levels[n]` values in [−1, 1]. */
export function fsq(levels: readonly number[]): CheckedQuantizer {
  const radices = validate(fsqLevels, levels, "fsq() takes a list of levels");
  const dimensions = radices.length;
  return checked(dimensions, {
    name: "fsq",
    codebookId: codebookIdOf(Float32Array.from(radices)),
    bits: bitsFor(...radices),
    codebookSize: sizeOf(radices),

    quantize({ data }) {
      const digits = radices.map((count, axis) => {
        // An even count needs half a step of offset. The extra thousandth keeps that finite for two levels.
        const reach = (count - 1) / 2 * 1.001;
        const offset = count % 2 === 0 ? 0.5 : 0;
        const shift = Math.atanh(offset / reach);
        return new Uint32Array(data.length / dimensions).map((_, row) => {
          const step = Math.round(reach * Math.tanh(data[row * dimensions + axis]! + shift) - offset);
          return Math.min(count - 1, Math.max(0, step + (count >> 1)));
        });
      });
      return joinDigits(digits, radices);
    },

    dequantize(ids, shape) {
      const digits = splitDigits(ids, radices);
      return new Float32Array(sizeOf(shape)).map((_, index) => {
        const axis = index % dimensions;
        return digits[axis]![(index - axis) / dimensions]! / (radices[axis]! >> 1) - 1;
      });
    },
  });
}

export function createFsq(context: QuantizerContext): CreatedQuantizer {
  return betweenAdapters(fsq(readCodebook(z.object({ levels: fsqLevels }), context.codebook).levels), context);
}
