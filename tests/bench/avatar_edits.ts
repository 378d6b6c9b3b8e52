/** Edits generated avatars by words, and asks the judge of traits whether each change was made. */
import { writeFile } from "node:fs/promises";
import { Command, Option } from "commander";
import { numberFlag } from "../../cli/support/command.ts";
import { loadJudge, type Picture, tokenizer } from "../../mod.ts";
import { meanOf } from "../../src/metrics/estimate.ts";
import { sheetOf } from "../../tools/sheet.ts";
import { keptShare } from "./avatars/pixels.ts";

const FIRST_SEEDS = { test: 0, tuning: 1_000_000 };
/** The two prompts, the trait that changes, and its values that count as right. */
const EDITS = [
  ["a person without glasses", "a person with glasses", "glasses", "glasses"],
  ["a person with glasses", "a person", "glasses", "none"],
  ["a clean-shaven man", "a man with a beard", "beard", "beard"],
  ["a man with a beard", "a man", "beard", "none"],
  ["a person with a neutral face", "a smiling person", "expression", "smiling laughing"],
  ["a smiling person", "a person", "expression", "neutral"],
  ["a woman with brown hair", "a woman with blue hair", "hairColour", "blue"],
  ["a woman with long hair, no hat", "a woman with short hair", "hairLength", "short"],
  ["a woman with straight hair, no hat", "a woman with curly hair", "hairShape", "curly"],
] as const;
const SAME_PERSON = ["skin", "clothes", "clothesColour"];

const flags = new Command("bench:avatar-edits")
  .addOption(new Option("--suite <name>", "choose settings on tuning").choices(["test", "tuning"]).default("test"))
  .option("--count <n>", "pictures for each edit", numberFlag, 40)
  .option("--options <json>", "of edit()", (text) => JSON.parse(text), {})
  .option("--sheet <file>", "a PNG of the first six pairs of each edit")
  .option("--threads <n>", "", numberFlag)
  .parse().opts();
const suite: keyof typeof FIRST_SEEDS = flags.suite;
const { count, threads } = flags;
await using judge = await loadJudge({ model: "avatars", threads });
await using drawer = await tokenizer().model("avatars").generator().load({ threads });
await using editor = await tokenizer().model("avatars").generator("maskgit").load({ threads });

const traitsOf = async (images: readonly Picture[]) => (await judge.see(images)).map((each) => judge.traitsOf(each));
const percent = (shares: readonly number[]): string => `${(100 * meanOf(shares)).toFixed(0)}%`.padStart(5);

const rows: Picture[][] = [];
console.log("Right Pixels Person");
for (const [index, [sourcePrompt, prompt, trait, right]] of EDITS.entries()) {
  const seed = FIRST_SEEDS[suite] + index * count;
  const { images } = await drawer.generate({ prompt: sourcePrompt, seed, count });
  const edited: Picture[] = [];
  for (const image of images) {
    edited.push((await editor.edit({ image, sourcePrompt, prompt, seed, ...flags.options })).images[0]);
  }
  const [before, after] = [await traitsOf(images), await traitsOf(edited)];
  const figures = [
    after.map((seen) => +right.split(" ").includes(seen[trait]!)),
    edited.map((image, at) => keptShare(images[at]!, image)),
    after.map((seen, at) => +SAME_PERSON.every((name) => seen[name] === before[at]![name])),
  ];
  console.log(`${figures.map(percent).join("  ")}  ${sourcePrompt} → ${prompt}`);
  rows.push(images.slice(0, 6).flatMap((image, at) => [image, edited[at]!]));
}
if (flags.sheet) await writeFile(flags.sheet, await sheetOf(rows).png());
