/** `compare` for generators, samplers and guidance methods. */
import { compareGenerators, type GeneratorComparisonOptions, type GeneratorContender } from "../../evaluate.ts";
import { loadJudge, namesFor } from "../../mod.ts";
import { SAMPLING_STAGES, type Stage, STAGES } from "../../src/catalog/catalog.ts";
import { type MethodNames, modelsFor } from "../../src/catalog/compatibility.ts";
import { generatorPage, generatorTable, type Sample } from "../report/generator_report.ts";
import { familyIn, generatorChain, loadOptions } from "../support/chain_flags.ts";
import { report, warn, wrongUsage } from "../support/command.ts";
import { flagOf, givenOptions, type MethodFlags, takes } from "../support/method_flags.ts";
import { generatorOfModel } from "../support/model_generator.ts";
import { writableTarget, writeWhole } from "../support/output.ts";
import { table, withProgress } from "../support/terminal.ts";
import type { CompareFlags } from "./flags.ts";

const SAMPLES = 16;

/**
 * Every combination of the names given. A lone generator is compared with itself, under each of its samplers, and a
 * family alone stands for all its generators.
 */
function choicesOf(flags: CompareFlags): MethodNames[] {
  const lists = { ...flags };
  const family = familyIn(flags);
  if (SAMPLING_STAGES.every((stage) => !flags[stage])) lists.generator = namesFor("generator", { family });
  else if (flags.generator?.length === 1 && STAGES.every((stage) => (flags[stage]?.length ?? 0) <= 1)) {
    lists.sampler ??= namesFor("sampler", { generator: flags.generator[0], guidance: flags.guidance?.[0], family });
  }
  return STAGES.reduce<MethodNames[]>(
    (choices, stage) =>
      choices.flatMap((choice) => lists[stage]?.map((name) => ({ ...choice, [stage]: name })) ?? choice),
    [{}],
  );
}

async function contendersOf(flags: CompareFlags): Promise<GeneratorContender[]> {
  const all = choicesOf(flags);
  const models = flags.model && { model: flags.model };
  const family = familyIn(flags);
  const fitting = all.filter((choice) => modelsFor({ ...choice, family }).some(({ id, generator }) => id && generator));
  const pretrained = all.find((choice) =>
    !fitting.includes(choice) && modelsFor({ ...choice, family }).some(({ id }) => !id)
  );
  if (pretrained) {
    throw wrongUsage(`The judge knows only starter models, and ${Object.values(pretrained).join(" ")} is none.`);
  }
  // The builder says why a chain does not fit.
  if (fitting.length === 0) generatorChain({ ...all[0] ?? { generator: flags.generator?.[0] }, ...models });
  for (const choice of all.filter((each) => !fitting.includes(each))) {
    warn(`left out ${Object.values(choice).join(" ")}, which do not fit together`);
  }
  const unused = new Set(givenOptions(flags, SAMPLING_STAGES));
  const own = await generatorOfModel(flags, flags);
  const contenders = fitting.map((choice) => {
    const named = { generator: own.modelGenerator, ...choice };
    // Each chain gets the options that its own methods take.
    const methodOf = (stage: Stage): string | undefined => named[stage] ?? namesFor(stage, { ...named, family })[0];
    const taken = givenOptions(flags, SAMPLING_STAGES).filter((name) =>
      SAMPLING_STAGES.some((stage) => takes(stage, methodOf(stage), name))
    );
    for (const name of taken) unused.delete(name);
    const options = Object.fromEntries(taken.map((name) => [name, (flags as MethodFlags)[name]]));
    const chain = generatorChain({ ...choice, ...models, ...own }, options);
    return { name: Object.values(choice).join(" "), chain };
  });
  for (const name of unused) throw wrongUsage(`None of these chains takes ${flagOf(name)}.`);
  return contenders;
}

export async function compareGenerating(flags: CompareFlags): Promise<void> {
  const out = writableTarget(flags, "comparison", ".html");
  const contenders = await contendersOf(flags);
  const samples = new Map<string, Sample[]>();
  const onPictures: GeneratorComparisonOptions["onPictures"] = async ({ name, round, pictures }) => {
    if (round > 0) return;
    const shown = pictures.slice(0, SAMPLES)
      .map(async ({ image, nearest }) => ({ url: await image.dataUrl(), prompt: image.prompt, nearest }));
    samples.set(name, await Promise.all(shown));
  };
  const { prompt: prompts, seeds, suite, judge: model = familyIn(flags) } = flags;
  const comparison = await withProgress(async (show) => {
    const load = loadOptions({ ...flags, model: [...flags.model ?? [], model ?? ""] });
    const judge = await loadJudge({ ...load, model, onProgress: show });
    try {
      const onProgress: typeof show = (progress) => progress.stage === "compare" && show(progress);
      return await compareGenerators(contenders, judge, { ...load, prompts, seeds, suite, onPictures, onProgress });
    } finally {
      await judge.dispose();
    }
  });
  const file = await writeWhole(out, new TextEncoder().encode(generatorPage(comparison, samples)));
  report(flags, { file, ...comparison }, [
    `Judged by ${comparison.judge}.`,
    "",
    ...table(generatorTable(comparison)),
    "",
    file,
  ]);
}
