import { columnsOf, setColumns, sizeOf } from "../math/tensor.ts";
import { bitsFor, checked, codebookIdOf, invalidVectors, type Rows, toTables } from "./checked.ts";
import { joinDigits, LARGEST_RADIX, splitDigits } from "./digits.ts";
import { type CreatedQuantizer, type QuantizerContext, tablesOf } from "./factory.ts";
import type { CheckedQuantizer } from "./quantizer.ts";
import { lookUp, plainSearch, type Search } from "./search.ts";

/** Product quantization: a vector is cut into one block for each table, and the blocks' indices form one id. */
export function pq(tables: readonly Rows[], search: Search = plainSearch): CheckedQuantizer {
  let dimensions = 0;
  const blocks = toTables(tables).map((table) => {
    const start = dimensions;
    dimensions += table.shape[1]!;
    return { table, start, end: dimensions };
  });
  const sizes = blocks.map(({ table }) => table.shape[0]!);
  if (Math.max(...sizes) > LARGEST_RADIX) throw invalidVectors(`A table may have at most ${LARGEST_RADIX} codes.`);
  return checked(dimensions, {
    name: "pq",
    codebookId: codebookIdOf(...blocks.map(({ table }) => table.data)),
    bits: bitsFor(...sizes),
    codebookSize: sizeOf(sizes),

    async quantize({ data }, options) {
      const digits = [];
      for (const { table, start, end } of blocks) {
        digits.push(await search(columnsOf(data, dimensions, start, end), table, options?.signal));
      }
      return joinDigits(digits, sizes);
    },

    dequantize(ids, shape) {
      const vectors = new Float32Array(sizeOf(shape));
      splitDigits(ids, sizes).forEach((digits, index) => {
        const { table, start, end } = blocks[index]!;
        setColumns(vectors, dimensions, start, end, lookUp(digits, table));
      });
      return vectors;
    },
  });
}

export function createPq({ codebook, search }: QuantizerContext): CreatedQuantizer {
  return { quantizer: pq(tablesOf(codebook), search) };
}
