/** Measures the icon models' prompt reader, without drawing. `docs/benchmarks.md` explains each figure. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { hasCode } from "../../src/errors.ts";
import type { Understood } from "../../src/text/prompt_encoder.ts";
import { openIcons } from "../support/icon_reader.ts";
import { ROOT } from "../support/index.ts";

const { tuning } = new Command("bench:prompts").option(
  "--tuning",
  "use the tuning prompts, and list the wrong readings",
)
  .parse().opts();
await using icons = await openIcons();

/** Nothing is understood of a prompt that is refused. */
async function read(prompt: string): Promise<Partial<Understood>> {
  try {
    return (await icons.read(prompt, {})).choices![0]!;
  } catch (error) {
    if (!hasCode(error, "unknown-prompt")) throw error;
    return {};
  }
}

/** A thing of `-` is one that the model lacks, so that any drawing is wrong. */
async function readAll(kind: string) {
  const file = join(ROOT, `tests/bench/icon_prompts/${kind}${tuning ? "tuning" : "test"}.tsv`);
  const readings = [];
  for (const line of readFileSync(file, "utf8").trimEnd().split("\n").slice(1)) {
    const [prompt = "", things = "", colour, language = ""] = line.split("\t");
    const { thing = "", confidence = 0, ...understood } = await read(prompt);
    // The colour is right if English gives the same: a red rose is not repainted.
    const hasColour = !language ||
      understood.colour === (thing && colour ? (await read(`${colour} ${thing}`)).colour : undefined);
    const isRight = things.split("|").includes(thing) && hasColour;
    if (tuning && !isRight) console.error(prompt, "→", thing, understood.colour ?? "", confidence);
    readings.push({ isRight, confidence, language, isDrawable: things !== "-" });
  }
  return readings;
}

const rightOf = (readings: readonly { isRight: boolean }[] = []) =>
  `${readings.filter(({ isRight }) => isRight).length}/${readings.length}`;
const isSure = ({ confidence }: { confidence: number }) => confidence > 0.8;
const [everyday, hard, foreign] = [await readAll(""), await readAll("confidence_"), await readAll("languages_")];
const byLanguage = Object.entries(Object.groupBy(foreign, ({ language }) => language));
console.log(JSON.stringify(
  {
    everyday: { right: rightOf(everyday), rightOfSure: rightOf(everyday.filter(isSure)) },
    hard: {
      withoutFittingThing: hard.filter(({ isDrawable }) => !isDrawable).length,
      right: rightOf(hard),
      rightOfSure: rightOf(hard.filter(isSure)),
      rightOfUnsure: rightOf(hard.filter((each) => !isSure(each))),
    },
    foreign: {
      right: rightOf(foreign),
      rightOfSure: rightOf(foreign.filter(isSure)),
      ...Object.fromEntries(byLanguage.map(([language, readings]) => [language, rightOf(readings)])),
    },
  },
  null,
  2,
));
