import type { Command } from "commander";
import { describeUnknown } from "../src/text/prompt.ts";
import { ALL_STEPS, type ChainFlags, generatorChain, withChainFlags, withPipeline } from "./support/chain_flags.ts";
import { command, numberFlag, report, run, warn, wrongUsage } from "./support/command.ts";
import { slug, target, withSuffix, writeWhole } from "./support/output.ts";
import { preview } from "./support/terminal.ts";

interface Flags extends ChainFlags {
  prompt?: string;
  seed?: number;
  count?: number;
  steps?: number;
  scale?: number;
  out?: string;
}

async function generate(words: string[], flags: Flags): Promise<void> {
  const { seed, count, steps, scale, out } = flags;
  if (words.length > 0 && flags.prompt !== undefined) throw wrongUsage("Put a prompt of several words in quotes.");
  // A wrong --out should fail before the work, not after it.
  target(out, "", ".png");
  const { result, backend, models } = await withPipeline(generatorChain(flags), flags, (pipeline, task) => {
    const example = pipeline.models.find((model) => model.kind === "generator")?.examples[0];
    const prompt = flags.prompt ?? (words.length > 0 ? words.join(" ") : example ?? "");
    return pipeline.generate({ prompt, seed, count, steps, scale, ...task });
  });
  for (const unknown of result.unknownWords) warn(`left out the unknown word ${describeUnknown(unknown)}`);

  const images = [];
  for (const image of result.images) {
    const { width, height, prompt, words, seed } = image;
    const { path, replace } = target(out, `${slug(words.join(" "))}-${seed}`, ".png");
    const numbered = replace && result.images.length > 1 ? withSuffix(path, seed) : path;
    const file = await writeWhole({ path: numbered, replace }, await image.png());
    images.push({ file, width, height, prompt, words, seed });
  }
  if (!flags.json) preview(result.images);
  const lines = images.map(({ file, words, seed }) => `${file}  (${words.join(" ")}, seed ${seed})`);
  report(flags, { images, seed: result.seed, unknownWords: result.unknownWords, backend, models }, lines);
}

export function generateCommand(): Command {
  const program = command("generate", "Draw pictures from a prompt.")
    .argument("[words...]", "the prompt, in place of --prompt")
    .option("--prompt <text>", "what to draw; an example if left out")
    .option("--seed <n>", "0 to 4294967295; random if left out", numberFlag)
    .option("--count <n>", "how many pictures, with seeds counting up", numberFlag)
    .option("--steps <n>", "model calls for each patch", numberFlag)
    .option("--scale <w>", "guidance scale; 1 is none", numberFlag)
    .option("--out <path>", "FILE.png or DIR/; with --count, the seed is added to FILE");
  return withChainFlags(program, ALL_STEPS).action(generate);
}

if (import.meta.main) await run(generateCommand());
