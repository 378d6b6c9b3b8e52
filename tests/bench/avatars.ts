/** Measures avatar generators with the judge of traits. It takes the sampling flags of `generate`. */
import { Command, Option } from "commander";
import { generatorChain } from "../../cli/support/chain_flags.ts";
import { numberFlag } from "../../cli/support/command.ts";
import { withMethodFlags } from "../../cli/support/method_flags.ts";
import { type Features, loadJudge, namesFor } from "../../mod.ts";
import { SAMPLING_STAGES } from "../../src/catalog/catalog.ts";
import { Random } from "../../src/math/random.ts";
import { meanOf } from "../../src/metrics/estimate.ts";
import { cosine } from "../../src/metrics/features.ts";
import type { AnyGeneratorPipeline } from "../../src/pipeline/generator_pipeline.ts";
import { isDrawable, type Portrait, splitWord, TRAITS, wordsOf } from "../../src/text/avatars/traits.ts";
import WITHHELD from "../../zoo/recipes/avatars/withheld.json" with { type: "json" };
import { closestPair, differingShare, sharpness } from "./avatars/pixels.ts";
import { spreadOf } from "./timing.ts";

const FIRST_SEEDS = { test: 0, tuning: 1_000_000 };
const NAMED = 4;
const WORST = 6;
const ONE_PROMPT = "a smiling woman with curly red hair and glasses";
const PLEASANT = ["smiling", "laughing", "neutral", "winking"];

const program = new Command("bench:avatars")
  .argument("[generators...]", "names, zoo ids or folders; bitdance if left out")
  .option(
    "--count <n>",
    "prompts of four traits; half as many go to the withheld pairs, and to no prompt",
    numberFlag,
    328,
  )
  .option("--ids <n>", "string seeds among which the closest pair is found; 0 for none", numberFlag, 1000)
  .addOption(new Option("--suite <name>", "choose settings on tuning").choices(["test", "tuning"]).default("test"))
  .option("--sampler <name>").option("--guidance <name>")
  .option("--model <model>", "a further model, such as a helper's folder")
  .option("--threads <n>", "", numberFlag);
const flags = withMethodFlags(program, SAMPLING_STAGES).parse().opts();
const { count, ids, threads, sampler, guidance } = flags;
const suite: keyof typeof FIRST_SEEDS = flags.suite;
const seed = FIRST_SEEDS[suite];
await using judge = await loadJudge({ model: "avatars", threads });

/** Each value leads as many prompts as any other, with random traits that can be drawn beside it. */
function portraits(): Portrait[] {
  const random = new Random(seed);
  const words = judge.vocabulary.map(splitWord);
  return Array.from({ length: count }, (_, index) => {
    let portrait: Portrait = Object.fromEntries([words[index % words.length]!]);
    while (Object.keys(portrait).length < NAMED) {
      const traits = Object.keys(TRAITS);
      const trait = portrait.headwearColour && !portrait.headwear
        ? "headwear"
        : traits[Math.floor(random.uniform() * traits.length)]!;
      const next = { [trait]: TRAITS[trait]![Math.floor(random.uniform() * TRAITS[trait]!.length)]!, ...portrait };
      if (isDrawable(next) && (trait !== "headwearColour" || portrait.headwear)) portrait = next;
    }
    return portrait;
  });
}

/** Draws each list of words, and says of each word whether the judge saw it. */
async function draw(pipeline: AnyGeneratorPipeline, wordLists: readonly (readonly string[])[], firstSeed: number) {
  const { images } = await pipeline.generate({ prompt: wordLists.map((words) => words.join(", ")), seed: firstSeed });
  const features = await judge.see(images);
  const seen = features.map((each) => judge.traitsOf(each));
  const verdicts = wordLists.map((words, at) =>
    words.map((word) => ({ word, isShown: wordsOf(seen[at]!).includes(word) }))
  );
  return { images, features, seen, verdicts };
}

const percent = (share: number): string => `${(100 * share).toFixed(0)}%`;
const shareOf = <T>(items: readonly T[], test: (item: T) => boolean): number =>
  meanOf(items.map((each) => +test(each)));
const overNeighbours = <T>(items: readonly T[], gap: (one: T, other: T) => number): number =>
  meanOf(items.slice(1).map((each, at) => gap(each, items[at]!)));
const varietyOf = (pictures: readonly Features[]): string =>
  overNeighbours(pictures, (one, other) => 1 - cosine(one.subject, other.subject)).toFixed(2);
const line = (title: string, text: string): void => console.log(`  ${title.padEnd(15)}${text}`);

async function measure(pipeline: AnyGeneratorPipeline): Promise<void> {
  const started = performance.now();
  const named = await draw(pipeline, portraits().map(wordsOf), seed);
  const milliseconds = (performance.now() - started) / count;
  const grouped = (keyOf: (word: string) => string) =>
    [...Map.groupBy(named.verdicts.flat(), ({ word }) => keyOf(word))]
      .map(([key, own]) => ({ key, of: own.length, share: shareOf(own, ({ isShown }) => isShown) }))
      .sort((a, b) => a.share - b.share);
  const { ceiling } = judge.suites[suite];
  line("Named traits", `${percent(grouped(() => "")[0]!.share)} of ${count * NAMED}`);
  line(
    "Each (judge's)",
    grouped((word) => splitWord(word)[0]).map(({ key, share }) =>
      `${key} ${percent(share)} (${percent(ceiling![key]!)})`
    ).join(", "),
  );
  line(
    "Worst values",
    grouped(String).slice(0, WORST).map(({ key, share, of }) => `${key} ${percent(share)} of ${of}`).join(", "),
  );

  const each = Math.ceil(count / 2 / WITHHELD.length);
  const { verdicts } = await draw(pipeline, WITHHELD.flatMap((pair) => Array(each).fill(pair)), seed + count);
  const both = (from: number, to?: number) =>
    percent(shareOf(verdicts.slice(from, to), (pair) => pair.every(({ isShown }) => isShown)));
  const pairs = WITHHELD.map((pair, at) => `${pair.join(" + ")} ${both(at * each, (at + 1) * each)}`);
  line("Withheld pairs", `${both(0)} of ${verdicts.length}: ${pairs.join(", ")}`);

  const { seen, images, features } = await draw(pipeline, Array(Math.ceil(count / 2)).fill([]), seed + 2 * count);
  const tones = TRAITS.skin!.map((tone) => `${tone} ${percent(shareOf(seen, ({ skin }) => skin === tone))}`);
  const pleasant = percent(shareOf(seen, ({ expression }) => PLEASANT.includes(expression!)));
  line("No prompt", `${pleasant} of ${seen.length} pleasant; ${tones.join(", ")}`);
  const same = await pipeline.generate({ prompt: ONE_PROMPT, seed: seed + 3 * count, count: Math.ceil(count / 8) + 1 });
  line(
    "Variety",
    `${varietyOf(features)} in traits with no prompt (real pictures ${
      varietyOf(judge.suites[suite].heldOut)
    }); two seeds of one prompt differ in ${percent(overNeighbours(same.images, differingShare))} of pixels`,
  );
  const { median, low } = spreadOf([...named.images, ...images].map(sharpness));
  line("Sharpness", `median ${median}, 10th percentile ${low}`);
  line("Time", `${milliseconds.toFixed(0)} ms a picture, with judging`);

  if (ids < 2) return;
  const names = Array.from({ length: ids }, (_, at) => `user${seed + at}@example.com`);
  const avatars = await Promise.all(
    names.map(async (seed) => (await pipeline.generate({ prompt: "", seed })).images[0]),
  );
  const { first, second, levels, share } = closestPair(avatars);
  line(
    `Of ${ids} ids`,
    `the closest are ${levels.toFixed(1)} levels apart, and differ in ${percent(share)} of pixels: ${names[second]}, ${
      names[first]
    }`,
  );
}

for (const name of program.args.length > 0 ? program.args : ["bitdance"]) {
  const isMethod = namesFor("generator").includes(name);
  const model = [isMethod ? "avatars" : name, ...flags.model ? [flags.model] : []];
  const chain = generatorChain({ model, sampler, guidance, ...isMethod && { generator: name } }, flags);
  await using pipeline = await chain.load({ threads });
  console.log(`${pipeline.models.map(({ id }) => id).join(" ")}, judged by ${judge.manifest.id} on ${suite} seeds`);
  await measure(pipeline);
}
