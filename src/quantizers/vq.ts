import { bitsFor, checked, codebookIdOf, type Rows, toMatrix } from "./checked.ts";
import { type CreatedQuantizer, type QuantizerContext, tablesOf } from "./factory.ts";
import { multichannel } from "./multichannel.ts";
import type { CheckedQuantizer } from "./quantizer.ts";
import { lookUp, plainSearch, type Search } from "./search.ts";

/** Vector quantization: each vector's id is the index of the nearest of `codes`. */
export function vq(codes: Rows, search: Search = plainSearch): CheckedQuantizer {
  const codebook = toMatrix(codes, "The codes");
  const [codebookSize, dimensions] = codebook.shape as [number, number];
  return checked(dimensions, {
    name: "vq",
    codebookId: codebookIdOf(codebook.data),
    bits: bitsFor(codebookSize),
    codebookSize,
    quantize: ({ data }, options) => search(data, codebook, options?.signal),
    dequantize: (ids) => lookUp(ids, codebook),
  });
}

/** Latents that are several codes wide are cut into chunks, which share the codebook. */
export function createVq({ codebook, search, dimensions }: QuantizerContext): CreatedQuantizer {
  const shared = vq(tablesOf(codebook)[0]!, search);
  const chunks = dimensions / shared.dimensions;
  if (chunks === 1 || !Number.isInteger(chunks)) return { quantizer: shared };
  return { quantizer: multichannel(shared, chunks), trained: shared };
}
