import * as z from "zod/mini";
import { addTo, columnsOf, setColumns, sizeOf } from "../math/tensor.ts";
import { validate, wholeNumber } from "../validation.ts";
import { bitsFor, checked, codebookIdOf, invalidVectors, type Rows, toTables } from "./checked.ts";
import { type CreatedQuantizer, type QuantizerContext, tablesOf } from "./factory.ts";
import type { CheckedQuantizer } from "./quantizer.ts";
import { lookUp, plainSearch, type Search } from "./search.ts";

export interface RqOptions {
  /** Tokens for each vector. Defaults to 2; the starter model has 4. */
  rounds?: number | undefined;
}

/** Residual quantization: each table in turn gives one id, for what the tables before it left of the vector. */
export function rq(tables: readonly Rows[], search: Search = plainSearch): CheckedQuantizer {
  const rounds = toTables(tables);
  const [codebookSize, dimensions] = rounds[0]!.shape as [number, number];
  if (rounds.some(({ shape }) => shape[0] !== codebookSize || shape[1] !== dimensions)) {
    throw invalidVectors("The tables of a residual quantizer must all have one shape.");
  }
  return checked(dimensions, {
    name: "rq",
    codebookId: codebookIdOf(...rounds.map(({ data }) => data)),
    bits: bitsFor(codebookSize),
    codebookSize,
    idShape: (shape) => shape.with(-1, rounds.length),

    async quantize({ data }, options) {
      const left = data.slice();
      const ids = new Uint32Array(data.length / dimensions * rounds.length);
      for (const [round, table] of rounds.entries()) {
        const chosen = await search(left, table, options?.signal);
        addTo(left, lookUp(chosen, table), -1);
        setColumns(ids, rounds.length, round, round + 1, chosen);
      }
      return ids;
    },

    dequantize(ids, shape) {
      const sum = new Float32Array(sizeOf(shape));
      rounds.forEach((table, round) => addTo(sum, lookUp(columnsOf(ids, rounds.length, round, round + 1), table)));
      return sum;
    },
  });
}

export function createRq({ codebook, search, options }: QuantizerContext<RqOptions>): CreatedQuantizer {
  const tables = tablesOf(codebook);
  const schema = z.object({ rounds: z.optional(wholeNumber(1, tables.length)) });
  const { rounds = 2 } = validate(schema, options, '.quantizer("rq")');
  return { quantizer: rq(tables.slice(0, rounds), search), settings: { rounds } };
}
