import { type Command, InvalidArgumentError, Option } from "commander";
import { SAMPLING_STAGES, type Stage, STAGES } from "../src/catalog/catalog.ts";
import { namesFor } from "../src/catalog/compatibility.ts";
import { alternatives } from "../src/errors.ts";
import { didYouMean } from "../src/misspelling.ts";
import { isFamily } from "../zoo/starters.ts";
import type { CompareFlags } from "./comparisons/flags.ts";
import { compareGenerating } from "./comparisons/generators.ts";
import { compareTokenizing } from "./comparisons/tokenizers.ts";
import { withLoadFlags } from "./support/chain_flags.ts";
import { command, numberFlag, repeatedFlag, run, wrongUsage } from "./support/command.ts";
import { flagOf, givenOptions, withMethodFlags } from "./support/method_flags.ts";

function compare(images: string[], flags: CompareFlags): Promise<void> {
  const generating = [...SAMPLING_STAGES, "prompt", "seeds", "suite", "judge"] as const;
  const [forGenerators] = [
    ...generating.filter((name) => flags[name] !== undefined),
    ...givenOptions(flags, SAMPLING_STAGES),
  ];
  if (images.length > 0) {
    if (forGenerators) throw wrongUsage(`${flagOf(forGenerators)} compares generators, which take no pictures.`);
    return compareTokenizing(images, flags);
  }
  if (SAMPLING_STAGES.every((stage) => !flags[stage]) && !flags.model?.some(isFamily)) {
    throw wrongUsage(
      "Name pictures to compare quantizers on, or give --generator, --sampler, --guidance or --model avatars.",
    );
  }
  if (flags.codebookSize !== undefined || !flags.curves) {
    throw wrongUsage("--codebook-size and --no-curves compare quantizers, which need pictures.");
  }
  return compareGenerating(flags);
}

function namesFlag(stage: Stage): Option {
  const known = namesFor(stage);
  return new Option(`--${stage} <names>`, `any of ${known.join(", ")}, joined by commas`)
    .argParser((text: string, earlier: string[] = []) => {
      const names = text.split(",").map((name) => name.trim());
      if (names.every((name) => known.includes(name))) return [...new Set([...earlier, ...names])];
      const unknown = names.find((name) => !known.includes(name));
      throw new InvalidArgumentError(`Use ${alternatives(known)}.${didYouMean(unknown, known)}`);
    });
}

export function compareCommand(): Command {
  const program = command("compare", "Compare quantizers on your pictures, or generators, samplers and guidance.")
    .argument("[images...]", "for quantizers: picture files, or folders")
    .option("-o, --out <path>", "the report: FILE.html or DIR/");
  for (const stage of STAGES) program.addOption(namesFlag(stage));
  withMethodFlags(program, ["quantizer"], ["codebookSize"])
    .option("--no-curves", "leave out the further rates of group-vq and rq")
    .option("--prompt <text>", "in place of the judge's prompts; repeat it for each", repeatedFlag)
    .option("--seeds <n>", "how often each prompt is drawn; 5 if left out", numberFlag)
    .addOption(new Option("--suite <name>", "the judge's prompts and held-out pictures").choices(["test", "tuning"]))
    .option(
      "--judge <model>",
      "the model that measures the pictures; if left out, that of the avatars or of the emoji",
    );
  return withMethodFlags(withLoadFlags(program), SAMPLING_STAGES).action(compare);
}

if (import.meta.main) await run(compareCommand());
