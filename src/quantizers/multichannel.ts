/** MoVQ's tokens (Zheng et al., arXiv 2209.09002). */
import { checked } from "./checked.ts";
import type { CheckedQuantizer } from "./quantizer.ts";
import { validate, wholeNumber } from "../validation.ts";

/** Cuts each vector into `chunks`, which all go through `shared`. */
export function multichannel(shared: CheckedQuantizer, chunks: number): CheckedQuantizer {
  validate(wholeNumber(1, 2 ** 16), chunks, "The number of chunks");
  const cut = (shape: readonly number[]): number[] => [...shape.slice(0, -1), chunks, shared.dimensions];
  return checked(chunks * shared.dimensions, {
    ...shared,
    idShape: (shape) => shared.idShape(cut(shape)),
    quantize: ({ data, shape }, options) => shared.quantize({ data, shape: cut(shape) }, options),
    dequantize: (ids, shape) => shared.dequantize(ids, cut(shape)),
  });
}
