/** The flags that follow the builder. */
import process from "node:process";
import { type Command, Option } from "commander";
import type { GeneratorContender } from "../../evaluate.ts";
import {
  type Builder,
  type Device,
  type Dtype,
  type Latents,
  type LoadOptions,
  type Progress,
  tokenizer,
  type TokenizerPipeline,
  type Tokens,
} from "../../mod.ts";
import { SAMPLING_STAGES, type Stage, STAGES } from "../../src/catalog/catalog.ts";
import { type MethodNames, namesFor, sizesFor } from "../../src/catalog/compatibility.ts";
import { describeDownload } from "../../src/loading/model_files.ts";
import { DTYPES } from "../../src/loading/pretrained/dtypes.ts";
import { DEVICES } from "../../src/runtime/runtime.ts";
import { type FamilyName, familyOf, type ZooModel } from "../../zoo/starters.ts";
import { numberFlag, repeatedFlag, warn } from "./command.ts";
import { type MethodFlags, methodsFrom, type OfModel } from "./method_flags.ts";
import { printable, withProgress } from "./terminal.ts";

export interface ChainFlags extends MethodNames, OfModel {
  model?: string[];
  device?: Device | "auto";
  threads?: number;
  dtype?: Dtype;
  fastMath?: boolean;
  offline?: boolean;
  json?: boolean;
}

export const TOKENIZER_STAGES: readonly Stage[] = ["tokenizer", "quantizer"];

const STAGE_HELP: Partial<Record<Stage, string>> = { generator: "the method, such as bitdance or diffusion" };

export function withChainFlags(program: Command, steps: readonly Stage[]): Command {
  for (const stage of steps) {
    program.addOption(new Option(`--${stage} <name>`, STAGE_HELP[stage] ?? "the method").choices(namesFor(stage)));
  }
  return withLoadFlags(program);
}

/** The flags of a whole chain that generates. */
export function withGeneratorFlags(program: Command): Command {
  const help = "in pixels, from 16 to 1024; 32 picks the small models";
  return withChainFlags(program, STAGES).option("--size <n>", help, numberFlag)
    .option("--fast-math", "for a 4-bit janus on x64: faster, but a seed may draw another picture");
}

/** The family that `--model` names, or one of whose models it names. */
export function familyIn({ model = [] }: Pick<ChainFlags, "model">): FamilyName | undefined {
  return model.map(familyOf).find(Boolean);
}

/** A chain with no size keeps its released model, so people are told on a terminal that there is a better one. */
export function mentionLargerSize(flags: ChainFlags): void {
  if (!process.stderr.isTTY || flags.json || flags.size !== undefined || flags.model) return;
  const [usual, ...others] = sizesFor(flags);
  if (others.length > 0) console.error(`This is the ${usual} px model. Add --size ${others.at(-1)} for sharp icons.`);
}

export function dtypeOption(): Option {
  return new Option("--dtype <name>", "for janus and diffusion: the precision of the largest graph").choices(DTYPES);
}

export function withDeviceFlags(program: Command): Command {
  return program
    .addOption(new Option("--device <name>", "where to run; auto if left out").choices(["auto", ...DEVICES]))
    .option("--threads <n>", "threads for the device cpu", numberFlag);
}

export function withLoadFlags(program: Command): Command {
  program.option("--model <model>", "avatars, a zoo id, a folder, a URL or hf:owner/repo", repeatedFlag);
  return withDeviceFlags(program)
    .addOption(dtypeOption())
    .option("--offline", "use local and cached files only");
}

type TokenizerChain = Builder<ZooModel, "tokenize", Tokens | Latents>;

/** Flags are known only at run time, where the builder checks them. This is the builder without its compile errors. */
type Unchecked<Chain> = Chain & { [Name in Stage]: (name: string | undefined, options?: object) => Unchecked<Chain> };

export function tokenizerChain(flags: ChainFlags, methodFlags: MethodFlags = {}): TokenizerChain {
  const { names, options } = methodsFrom(methodFlags, flags, TOKENIZER_STAGES);
  const start: TokenizerChain = (tokenizer as Unchecked<TokenizerChain>["tokenizer"])(
    names.tokenizer,
    options.tokenizer,
  );
  // Models go first, so that a family's own choices are those that an error lists.
  const chain = (flags.model ?? []).reduce((builder, reference) => builder.model(reference), start);
  return names.quantizer ? (chain as Unchecked<TokenizerChain>).quantizer(names.quantizer, options.quantizer) : chain;
}

export function generatorChain(flags: ChainFlags, methodFlags: MethodFlags = {}): GeneratorContender["chain"] {
  const { names, options } = methodsFrom(methodFlags, flags, SAMPLING_STAGES);
  const start: object = tokenizerChain(flags);
  const generating = (start as Unchecked<GeneratorContender["chain"]>).generator(names.generator, {
    ...options.generator,
    size: flags.size,
  });
  const sampled = names.sampler ? generating.sampler(names.sampler, options.sampler) : generating;
  return names.guidance ? sampled.guidance(names.guidance, options.guidance) : sampled;
}

export function loadOptions({ device, threads, dtype, fastMath, offline }: Omit<ChainFlags, Stage>): LoadOptions {
  const onDownload: LoadOptions["onDownload"] = (downloads) =>
    downloads.forEach((download) => console.error(printable(describeDownload(download))));
  return { device, threads, dtype, fastMath, offline, onDownload, onWarning: warn };
}

/** Loads a chain, does `work` with it under one progress bar, and frees it. */
export function withPipeline<Pipeline extends TokenizerPipeline<Tokens | Latents>, T>(
  chain: { load(options: LoadOptions): Promise<Pipeline> },
  flags: ChainFlags,
  work: (pipeline: Pipeline, task: { onProgress(progress: Progress): void }) => Promise<T>,
): Promise<{ result: T; backend: Device; models: string[] }> {
  return withProgress(async (onProgress) => {
    const pipeline = await chain.load({ ...loadOptions(flags), onProgress });
    try {
      const result = await work(pipeline, { onProgress });
      return { result, backend: pipeline.backend, models: pipeline.models.map(({ id }) => id) };
    } finally {
      await pipeline.dispose();
    }
  });
}
