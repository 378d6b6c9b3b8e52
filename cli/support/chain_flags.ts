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
import { describeDownload } from "../../src/loading/model_files.ts";
import { DTYPES } from "../../src/loading/pretrained/dtypes.ts";
import { DEVICES } from "../../src/runtime/runtime.ts";
import { type MethodNames, namesFor, type Stage, type ZooModel } from "../../zoo/catalog.ts";
import type { SamplingOptions } from "../../zoo/sampling.ts";
import { numberFlag, repeatedFlag, warn } from "./command.ts";
import { type MethodFlags, methodFrom } from "./method_flags.ts";
import { samplingFrom } from "./sampling_flags.ts";
import { printable, withProgress } from "./terminal.ts";

export interface ChainFlags extends MethodNames {
  model?: string[];
  device?: Device | "auto";
  threads?: number;
  dtype?: Dtype;
  drafter?: string | undefined;
  offline?: boolean;
  json?: boolean;
}

export const TOKENIZER_STAGES: readonly Stage[] = ["tokenizer", "quantizer"];

export function withChainFlags(program: Command, steps: readonly Stage[]): Command {
  for (const stage of steps) program.addOption(new Option(`--${stage} <name>`).choices(namesFor(stage)));
  return withLoadFlags(program);
}

export function dtypeOption(): Option {
  return new Option("--dtype <name>", "for janus and diffusion: the precision of the largest graph").choices(DTYPES);
}

export function withLoadFlags(program: Command): Command {
  return program
    .option("--model <model>", "a zoo id, a folder, a URL or hf:owner/repo@revision; may be repeated", repeatedFlag)
    .addOption(new Option("--device <name>", "where to run; auto if left out").choices(["auto", ...DEVICES]))
    .option("--threads <n>", "threads for the device cpu", numberFlag)
    .addOption(dtypeOption())
    .option("--offline", "use local and cached files only");
}

// Flags are known only at run time, where the builder checks them; `never` gets them past its types.
export function tokenizerChain(
  flags: ChainFlags,
  methodFlags: MethodFlags = {},
): Builder<ZooModel, "tokenize", Tokens | Latents> {
  const [tokenizerName, tokenizerOptions] = methodFrom(methodFlags, "tokenizer", flags.tokenizer);
  const [quantizerName, quantizerOptions] = methodFrom(methodFlags, "quantizer", flags.quantizer);
  let chain: Builder = tokenizer(tokenizerName as never, tokenizerOptions as never);
  if (quantizerName) chain = chain.quantizer(quantizerName as never, quantizerOptions as never);
  return (flags.model ?? []).reduce((builder, reference) => builder.model(reference), chain);
}

export function generatorChain(flags: ChainFlags, samplingFlags: SamplingOptions = {}): GeneratorContender["chain"] {
  const [{ generator, sampler, guidance }, options] = samplingFrom(samplingFlags, flags);
  const generating = tokenizerChain(flags).generator(generator as never, options.generator as never);
  const sampled = sampler ? generating.sampler(sampler as never, options.sampler as never) : generating;
  return guidance ? sampled.guidance(guidance as never, options.guidance as never) : sampled;
}

export function loadOptions(flags: Omit<ChainFlags, Stage> & { generator?: unknown }): LoadOptions {
  const { model = [], drafter = "", generator, device, threads, dtype, offline } = flags;
  const usesHub = generator === "janus" || [...model, drafter].some((reference) => reference.startsWith("hf:"));
  const hub = usesHub ? { token: process.env.HF_TOKEN, mirror: process.env.HF_ENDPOINT || undefined } : undefined;
  const onDownload: LoadOptions["onDownload"] = (downloads) =>
    downloads.forEach((download) => console.error(printable(describeDownload(download))));
  return { device, threads, dtype, offline, hub, onDownload, onWarning: warn };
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
