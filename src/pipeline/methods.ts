/** The options of each tokenizer and quantizer. */
import * as z from "zod/mini";
import type { QuantizerName, TokenizerName } from "../../zoo/catalog.ts";
import { type GroupVqOptions, groupVqOptions } from "../quantizers/group_vq_options.ts";
import type { RqOptions } from "../quantizers/rq.ts";
import type { WaveletOptions } from "../tokenizers/wavelet.ts";
import { numberBetween, oneOf, trueOrFalse, validate, wholeNumber } from "../validation.ts";

export type NoOptions = Record<string, never>;
export type TokenizerOptionsFor<Name> = Name extends "wavelet" ? WaveletOptions : NoOptions;
export type QuantizerOptionsFor<Name> = Name extends "group-vq" ? GroupVqOptions
  : Name extends "rq" ? RqOptions
  : NoOptions;
export type QuantizerOptions = GroupVqOptions & RqOptions;

const noOptions = z.strictObject({});
const waveletOptions = z.strictObject({
  filter: z.optional(oneOf(["haar", "coif1"])),
  levels: z.optional(wholeNumber(2, 6)),
  sparsity: z.optional(numberBetween(0, 1)),
  projection: z.optional(trueOrFalse),
});
const rqOptions = z.strictObject({ rounds: z.optional(wholeNumber(1, 256)) });

export function tokenizerOptions(name: TokenizerName | undefined, options: unknown = {}): WaveletOptions {
  return validate(name === "wavelet" ? waveletOptions : noOptions, options, `tokenizer(${name ? `"${name}"` : ""})`);
}

export function quantizerOptions(name: QuantizerName | undefined, options: unknown = {}): QuantizerOptions {
  const schema = name === "group-vq" ? groupVqOptions : name === "rq" ? rqOptions : noOptions;
  return validate<QuantizerOptions>(schema, options, `.quantizer(${name ? `"${name}"` : ""})`);
}
