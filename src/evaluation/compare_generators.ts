/** Runs several generating chains on the same prompts and seeds, and has a judge measure their pictures. */
import * as z from "zod/mini";
import { PixloomError } from "../errors.ts";
import type { DraftStatistics, Statistics } from "../generators/statistics.ts";
import { resized } from "../image/resize.ts";
import { type Estimate, estimate, meanOf } from "../metrics/estimate.ts";
import { cosine, nearest, type Vector } from "../metrics/features.ts";
import type { GeneratedPicture } from "../pipeline/generate.ts";
import type { AnyGeneratorPipeline } from "../pipeline/generator_pipeline.ts";
import type { LoadOptions } from "../loading/load_options.ts";
import type { Latents } from "../tokens/latents.ts";
import type { Tokens } from "../tokens/tokens.ts";
import { callback, oneOf, validate, wholeNumber } from "../validation.ts";
import type { Features, Judge, Suite, SuiteName } from "./judge.ts";
import { misfitOf } from "./judge_fit.ts";
import { accuracyByTrait, accuracyOf, type Verdict, verdictsOn } from "./trait_accuracy.ts";

export interface GeneratorContender {
  readonly name: string;
  /** A builder with a generator. */
  readonly chain: { load(options?: LoadOptions): Promise<AnyGeneratorPipeline> };
}

/** Each figure is taken for each seed, over one picture of each prompt. */
export interface GeneratorScore {
  readonly name: string;
  /** From the look of held-out pictures: lower is better. It is no FID. */
  readonly distance: Estimate;
  /**
   * The share of pictures for which the judge picks their own prompt, out of the suite's and any others given. With a
   * judge of traits, the share that show every named trait.
   */
  readonly agreement: Estimate;
  /** With a judge of traits: the share of named traits that show. */
  readonly traitAccuracy?: Estimate;
  /** The same for each trait, over all seeds. */
  readonly traits?: Readonly<Record<string, number>>;
  /** One minus the cosine between a prompt's pictures from different seeds. */
  readonly diversity: Estimate;
  /** The cosine with the nearest training picture. 1 is a copy. */
  readonly nearest: Estimate;
  readonly modelCalls: Estimate;
  readonly modelPasses: Estimate;
  /** For one picture, where all the prompts are drawn in one call. */
  readonly milliseconds: Estimate;
  readonly drafts: Readonly<Record<keyof DraftStatistics, Estimate>> | undefined;
}

export interface GeneratorComparison {
  /** The id of the model that measured. */
  readonly judge: string;
  /** Says where the judge did not learn from the same pictures as a chain. Each also goes to `onWarning` at once. */
  readonly warnings: readonly string[];
  readonly scores: GeneratorScore[];
  readonly prompts: readonly string[];
  readonly seeds: number;
  /** What real pictures score: the training pictures of the suite's prompts, and for `nearest` held-out ones. */
  readonly yardstick: Readonly<Record<"distance" | "agreement" | "nearest", number>> & {
    /** The judge's own accuracy on held-out pictures, for each trait, and on average for those that the prompts name. */
    readonly traits?: Readonly<Record<string, number>>;
    readonly traitAccuracy?: number;
  };
}

export interface GeneratorComparisonOptions extends LoadOptions {
  /** Defaults to `test`. */
  suite?: SuiteName | undefined;
  /** In place of the suite's. The distance then also shows how unlike the held-out pictures their subjects are. */
  prompts?: readonly string[] | undefined;
  /** How many times each prompt is drawn: 3 or more. Defaults to 5. */
  seeds?: number | undefined;
  /** Sees each seed's pictures. */
  onPictures?: ((seen: { name: string; round: number; pictures: readonly JudgedPicture[] }) => unknown) | undefined;
}

export interface JudgedPicture {
  readonly image: GeneratedPicture<Tokens | Latents>;
  readonly agrees: boolean;
  readonly nearest: { readonly caption: string; readonly similarity: number };
}

interface Round {
  readonly features: readonly Features[];
  readonly pictures: readonly Omit<JudgedPicture, "image">[];
  readonly verdicts: readonly Verdict[];
  readonly statistics: Statistics;
  readonly milliseconds: number;
}

const contenderList = z.array(z.object({ name: z.string(), chain: z.object({ load: callback() }) })).check(
  z.minLength(1),
);
const comparisonOptions = z.object({
  suite: z._default(oneOf(["test", "tuning"]), "test"),
  prompts: z.optional(
    z.array(z.string(), { error: "must be a list of texts" }).check(z.minLength(2, { error: "must hold two prompts" })),
  ),
  seeds: z._default(wholeNumber(3, 1000), 5),
});

function diversityOf(rounds: readonly Round[]): Estimate {
  const apart = (one: Round, other: Round): number =>
    meanOf(one.features.map(({ subject }, prompt) => 1 - cosine(subject, other.features[prompt]!.subject)));
  const { mean, margin } = estimate(
    rounds.map((one) => meanOf(rounds.filter((other) => other !== one).map((other) => apart(one, other)))),
  );
  // Each pair counts for two seeds, so the values are not independent. This is the jackknife's correction.
  return { mean, margin: margin * 2 * (rounds.length - 1) / (rounds.length - 2) };
}

function scoreOf(name: string, rounds: readonly Round[], suite: Suite): GeneratorScore {
  const over = (figure: (round: Round) => number): Estimate => estimate(rounds.map(figure));
  const ofDrafts = (figure: keyof DraftStatistics): Estimate => over(({ statistics }) => statistics.drafts![figure]);
  return {
    name,
    distance: over(({ features }) => suite.distance(features)),
    agreement: over(({ pictures }) => meanOf(pictures.map(({ agrees }) => +agrees))),
    ...rounds[0]!.verdicts.length > 0 && {
      traitAccuracy: over(({ verdicts }) => accuracyOf(verdicts)),
      traits: accuracyByTrait(rounds.flatMap(({ verdicts }) => verdicts)),
    },
    diversity: diversityOf(rounds),
    nearest: over(({ pictures }) => meanOf(pictures.map(({ nearest }) => nearest.similarity))),
    modelCalls: over(({ statistics }) => statistics.modelCalls),
    modelPasses: over(({ statistics }) => statistics.modelPasses),
    milliseconds: over(({ milliseconds }) => milliseconds),
    drafts: rounds[0]!.statistics.drafts && {
      acceptedLength: ofDrafts("acceptedLength"),
      acceptanceRate: ofDrafts("acceptanceRate"),
      borrowedMass: ofDrafts("borrowedMass"),
    },
  };
}

/** Holds one pipeline at a time. */
export async function compareGenerators(
  contenders: readonly GeneratorContender[],
  judge: Judge,
  options: GeneratorComparisonOptions = {},
): Promise<GeneratorComparison> {
  if (!contenderList.safeParse(contenders, { jitless: true }).success || !judge?.suites) {
    throw new PixloomError(
      "invalid-option",
      "compareGenerators() takes a list of { name, chain }, and a loaded judge.",
    );
  }
  const chosen = validate(comparisonOptions, options, "compareGenerators()");
  const { suite: _suite, prompts: _prompts, seeds: _seeds, onPictures, ...load } = options;
  const suite = judge.suites[chosen.suite];
  const { signal } = load;
  const { prompts = suite.prompts, seeds } = chosen;
  const own = await judge.read(prompts, { signal });
  const suites = await judge.read(suite.prompts, { signal });
  const rivals = [...own, ...suites];
  const verdictsFor = (features: Features, prompt: string): Verdict[] =>
    verdictsOn(judge.traitsOf(features), judge.traitsIn(prompt));
  const agrees = (features: Features, prompt: string, vector: Vector): boolean =>
    judge.tellsTraits
      ? verdictsFor(features, prompt).every(({ isShown }) => isShown)
      : cosine(features.subject, vector) >= nearest(features.subject, rivals).similarity;
  const { size } = judge.manifest.shapes;

  const scores = [];
  const warnings = new Set<string>();
  for (const { name, chain } of contenders) {
    const pipeline = await chain.load(load);
    const rounds: Round[] = [];
    try {
      if (!pipeline.generate) throw new PixloomError("invalid-chain", "Each chain to compare needs .generator().");
      const misfit = misfitOf(judge, pipeline);
      if (misfit && !warnings.has(misfit)) load.onWarning?.(misfit);
      if (misfit) warnings.add(misfit);
      await pipeline.generate({ prompt: prompts.slice(0, 2), signal }); // Warms up.
      for (let round = 0; round < seeds; round++) {
        const started = performance.now();
        const { images, statistics } = await pipeline.generate({
          prompt: prompts,
          seed: round * prompts.length,
          signal,
        });
        const milliseconds = (performance.now() - started) / prompts.length;
        const features = await judge.see(images.map((image) => resized(image, { width: size, height: size })), {
          signal,
        });
        const pictures = features.map((each, index) => ({
          agrees: agrees(each, prompts[index]!, own[index]!),
          nearest: judge.nearestTrainingPicture(each),
        }));
        const verdicts = features.flatMap((each, index) => verdictsFor(each, prompts[index]!));
        rounds.push({ features, pictures, verdicts, statistics, milliseconds });
        await onPictures?.({
          name,
          round,
          pictures: pictures.map((each, index) => ({ ...each, image: images[index]! })),
        });
        load.onProgress?.({
          stage: "compare",
          done: scores.length * seeds + round + 1,
          total: contenders.length * seeds,
        });
      }
    } finally {
      await pipeline.dispose();
    }
    scores.push(scoreOf(name, rounds, suite));
  }
  const { ceiling } = suite;
  const named = prompts.flatMap((prompt) => Object.keys(judge.traitsIn(prompt)));
  const yardstick = {
    distance: suite.distance(suite.drawn),
    agreement: meanOf(suite.drawn.map((features, index) => +agrees(features, suite.prompts[index]!, suites[index]!))),
    nearest: meanOf(suite.heldOut.map((features) => judge.nearestTrainingPicture(features).similarity)),
    ...ceiling && named.length > 0 &&
      { traits: ceiling, traitAccuracy: meanOf(named.flatMap((trait) => ceiling[trait] ?? [])) },
  };
  return { judge: judge.manifest.id, warnings: [...warnings], scores, prompts, seeds, yardstick };
}
