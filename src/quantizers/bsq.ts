/** Binary spherical quantization (Zhao et al., arXiv 2406.07548). */
import { betweenAdapters } from "./adapted.ts";
import { binary } from "./binary.ts";
import { bitsOf, type CreatedQuantizer, type QuantizerContext } from "./factory.ts";
import type { CheckedQuantizer } from "./quantizer.ts";

/** The ids of `binary`, standing for corners of length 1. Scaling a vector to that length changes no sign. */
export function bsq(bits: number): CheckedQuantizer {
  const signs = binary(bits);
  return {
    ...signs,
    name: "bsq",
    dequantize: async (ids, shape) => (await signs.dequantize(ids, shape)).map((sign) => sign / Math.sqrt(bits)),
  };
}

export function createBsq(context: QuantizerContext): CreatedQuantizer {
  return betweenAdapters(bsq(bitsOf(context.codebook)), context);
}
