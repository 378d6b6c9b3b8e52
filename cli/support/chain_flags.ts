/** The flags that follow the builder. */
import process from "node:process";
import { type Command, Option } from "commander";
import {
  type Builder,
  type Device,
  type LoadOptions,
  type TaskOptions,
  tokenizer,
  type TokenizerPipeline,
} from "../../mod.ts";
import { DEVICES } from "../../src/runtime/runtime.ts";
import { type GeneratorName, namesFor, type Step, type ZooModel } from "../../zoo/catalog.ts";
import { numberFlag, warn } from "./command.ts";
import { withProgress } from "./terminal.ts";

export interface ChainFlags {
  tokenizer?: ZooModel["tokenizer"];
  quantizer?: ZooModel["quantizer"];
  generator?: GeneratorName;
  sampler?: "tada";
  guidance?: "cfg";
  model?: string[];
  device?: Device | "auto";
  threads?: number;
  offline?: boolean;
  json?: boolean;
}

export const TOKENIZER_STEPS: readonly Step[] = ["tokenizer", "quantizer"];
export const ALL_STEPS: readonly Step[] = [...TOKENIZER_STEPS, "generator", "sampler", "guidance"];

export function withChainFlags(program: Command, steps: readonly Step[]): Command {
  for (const step of steps) program.addOption(new Option(`--${step} <name>`).choices(namesFor(step)));
  const append = (reference: string, earlier: string[] = []): string[] => [...earlier, reference];
  return program
    .option("--model <model>", "a zoo id, a folder, a URL or hf:owner/repo@revision; may be given twice", append)
    .addOption(new Option("--device <name>", "where to run; auto if left out").choices(["auto", ...DEVICES]))
    .option("--threads <n>", "threads for the device cpu", numberFlag)
    .option("--offline", "use local and cached files only");
}

export function tokenizerChain(flags: ChainFlags): Builder {
  const chain: Builder = flags.quantizer
    ? tokenizer(flags.tokenizer).quantizer(flags.quantizer)
    : tokenizer(flags.tokenizer);
  return (flags.model ?? []).reduce((builder, reference) => builder.model(reference), chain);
}

export function generatorChain(flags: ChainFlags): Builder<ZooModel, "generate"> {
  let chain = tokenizerChain(flags).generator(flags.generator);
  if (flags.sampler) chain = chain.sampler(flags.sampler);
  return flags.guidance ? chain.guidance(flags.guidance) : chain;
}

export function loadOptions({ model = [], device, threads, offline }: ChainFlags): LoadOptions {
  const usesHub = model.some((reference) => reference.startsWith("hf:"));
  const hub = usesHub ? { token: process.env.HF_TOKEN, mirror: process.env.HF_ENDPOINT || undefined } : undefined;
  return { device, threads, offline, hub, onWarning: warn };
}

/** Loads a chain, does `work` with it under one progress bar, and frees it. */
export function withPipeline<Pipeline extends TokenizerPipeline, T>(
  chain: { load(options: LoadOptions): Promise<Pipeline> },
  flags: ChainFlags,
  work: (pipeline: Pipeline, task: TaskOptions) => Promise<T>,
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
