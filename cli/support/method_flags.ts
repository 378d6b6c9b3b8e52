/** The flags for tokenizers' and quantizers' options. */
import { type Command, Option } from "commander";
import type { GroupVqOptions, RqOptions, WaveletOptions } from "../../mod.ts";
import { numberFlag, wrongUsage } from "./command.ts";

export interface MethodFlags extends GroupVqOptions, RqOptions, WaveletOptions {}

type Stage = "tokenizer" | "quantizer";

const number = (flag: string, help: string): Option => new Option(flag, help).argParser(numberFlag);

export const codebookSizeFlag = (): Option => number("--codebook-size <n>", "resize the codebook, with no training");

/** Each flag, with the step and the method that it belongs to. */
const flagsByMethod = (): [Stage, string, Option][] => [
  ["quantizer", "group-vq", codebookSizeFlag()],
  [
    "quantizer",
    "group-vq",
    new Option("--resize <how>", "keep the trained codes, or replace them").choices(["extend", "resample"]),
  ],
  ["quantizer", "group-vq", number("--seed <n>", "for the new codes")],
  ["quantizer", "rq", number("--rounds <n>", "tokens for each latent")],
  ["tokenizer", "wavelet", new Option("--filter <name>", "the filter pair").choices(["haar", "coif1"])],
  ["tokenizer", "wavelet", number("--levels <n>", "2 to 6")],
  ["tokenizer", "wavelet", number("--sparsity <share>", "the share of coefficients to drop")],
  ["tokenizer", "wavelet", new Option("--projection", "narrow the finer levels")],
];

export function withMethodFlags(program: Command): Command {
  for (const [, method, option] of flagsByMethod()) {
    option.description = `${method}: ${option.description}`;
    program.addOption(option);
  }
  return program;
}

/** The method of `step` and its options. A flag implies its method where none is named. */
export function methodFrom(flags: MethodFlags, stage: Stage, named: string | undefined): [string | undefined, object] {
  const options: Record<string, unknown> = {};
  for (const [ofStep, method, option] of flagsByMethod()) {
    const value = flags[option.attributeName() as keyof MethodFlags];
    if (ofStep !== stage || value === undefined) continue;
    if ((named ??= method) !== method) throw wrongUsage(`${option.long} is for the ${stage} ${method}, not ${named}.`);
    options[option.attributeName()] = value;
  }
  return [named, options];
}
