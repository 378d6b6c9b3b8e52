/** The options of each tokenizer and quantizer. */
import * as z from "zod";
import type { QuantizerName, TokenizerName } from "../../zoo/catalog.ts";
import { type GroupVqOptions, groupVqOptions } from "../quantizers/group_vq.ts";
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
  filter: oneOf(["haar", "coif1"]).optional(),
  levels: wholeNumber(2, 6).optional(),
  sparsity: numberBetween(0, 1).optional(),
  projection: trueOrFalse.optional(),
});
const rqOptions = z.strictObject({ rounds: wholeNumber(1, 256).optional() });

export function tokenizerOptions(name: TokenizerName | undefined, options: unknown = {}): WaveletOptions {
  return validate(name === "wavelet" ? waveletOptions : noOptions, options, `tokenizer(${name ? `"${name}"` : ""})`);
}

export function quantizerOptions(name: QuantizerName | undefined, options: unknown = {}): QuantizerOptions {
  const schema = name === "group-vq" ? groupVqOptions : name === "rq" ? rqOptions : noOptions;
  return validate<QuantizerOptions>(schema, options, `.quantizer(${name ? `"${name}"` : ""})`);
}
