import type { Command } from "commander";
import type { DraftStatistics } from "../mod.ts";
import { STEPS } from "../zoo/catalog.ts";
import type { SamplingOptions } from "../zoo/sampling.ts";
import { type ChainFlags, generatorChain, withChainFlags, withPipeline } from "./support/chain_flags.ts";
import { command, numberFlag, report, run, wrongUsage } from "./support/command.ts";
import { slug, target } from "./support/output.ts";
import { describeFile, writePictures } from "./support/pictures.ts";
import { withSamplingFlags } from "./support/sampling_flags.ts";

interface Flags extends ChainFlags, SamplingOptions {
  prompt?: string;
  negativePrompt?: string;
  seed?: number;
  count?: number;
  variation?: number;
  out?: string;
}

function describeDrafts({ acceptedLength, acceptanceRate }: DraftStatistics): string {
  return `${acceptedLength.toFixed(1)} tokens for each call of the generator; ${
    Math.round(100 * acceptanceRate)
  }% of drafts passed`;
}

async function generate(words: string[], flags: Flags): Promise<void> {
  const { negativePrompt, seed, count, variation, steps, scale, out } = flags;
  if (words.length > 0 && flags.prompt !== undefined) throw wrongUsage("Put a prompt of several words in quotes.");
  // A wrong --out should fail before the work, not after it.
  target(out, "", ".png");
  // Every sampler that takes `--steps` reads it from the call, so the flag implies none of them.
  const chain = generatorChain(flags, { ...flags, steps: undefined, scale: undefined });
  const { result, backend, models } = await withPipeline(chain, flags, (pipeline, task) => {
    const example = pipeline.models.find((model) => model.kind === "generator")?.examples[0];
    const prompt = flags.prompt ?? (words.length > 0 ? words.join(" ") : example ?? "");
    return pipeline.generate({ prompt, negativePrompt, seed, count, variation, steps, scale, ...task });
  });
  const images = await writePictures(
    result,
    flags,
    ({ words }, number) => target(out, `${slug(words.join(" "))}-${number}`, ".png"),
  );
  const lines = images.map(describeFile);
  const { unknownWords, statistics } = result;
  if (statistics.drafts) lines.push(describeDrafts(statistics.drafts));
  report(flags, { images, seed: result.seed, unknownWords, statistics, backend, models }, lines);
}

export function generateCommand(): Command {
  const program = command("generate", "Draw pictures from a prompt.")
    .argument("[words...]", "the prompt, in place of --prompt")
    .option("--prompt <text>", "what to draw, or a class's name or index; an example if left out")
    .option("--negative-prompt <text>", "with diffusion: what to steer away from")
    .option("--seed <n>", "0 to 4294967295; random if left out", numberFlag)
    .option("--count <n>", "how many pictures, with seeds counting up", numberFlag)
    .option("--variation <n>", "with tada: a relative of the seed's picture; with --count, this counts up", numberFlag)
    .option("--out <path>", "FILE.png or DIR/; with --count, the seed is added to FILE");
  return withSamplingFlags(withChainFlags(program, STEPS)).action(generate);
}

if (import.meta.main) await run(generateCommand());
