/** What the quantizers' factories share as they read a model's codebook. */
import * as z from "zod/mini";
import type { ModelFiles } from "../runtime/model_files.ts";
import { MAX_BITS } from "../tokens/bits.ts";
import type { Settings } from "../tokens/origin.ts";
import type { Tokens } from "../tokens/tokens.ts";
import { matrix, validate, wholeNumber } from "../validation.ts";
import type { CheckedQuantizer } from "./quantizer.ts";
import type { Search } from "./search.ts";

export interface QuantizerContext<Options = unknown> {
  readonly graph: ModelFiles["graph"];
  /** The JSON file, still unchecked. */
  readonly codebook: unknown;
  readonly search: Search;
  /** Of the tokenizer's latents. */
  readonly dimensions: number;
  readonly options: Options;
  /** Whether the tokenizer was trained with this quantizer. */
  readonly isBuiltIn: boolean;
  /** Whether the chain goes on to a generator. */
  readonly generates: boolean;
}

export interface CreatedQuantizer {
  readonly quantizer: CheckedQuantizer;
  /** The codes as generators learnt them: before any resizing, between any adapters, and one chunk at a time. */
  readonly trained?: CheckedQuantizer;
  readonly settings?: Settings;
  /** Rules out noise shaping, which picks a block's tokens in turn. */
  readonly codesWholeWindows?: boolean;
  /** Whether tokens of another codebook mean the same in this one. */
  reads?(tokens: Tokens): boolean;
}

export function readCodebook<T>(schema: z.ZodMiniType<T>, codebook: unknown): T {
  return validate(schema, codebook, "The model's codebook is not usable", "invalid-model");
}

export function tablesOf(codebook: unknown): number[][][] {
  return readCodebook(z.object({ tables: z.array(matrix).check(z.minLength(1)) }), codebook).tables;
}

export function bitsOf(codebook: unknown): number {
  return readCodebook(z.object({ bits: wholeNumber(1, MAX_BITS) }), codebook).bits;
}
