import type { Command } from "commander";
import type { DraftStatistics, GivenLayer } from "../mod.ts";
import { SAMPLING_STAGES, type SamplingOptions } from "../src/catalog/catalog.ts";
import { generatorEntry, sizesFor } from "../src/catalog/compatibility.ts";
import { promptEncoderEntry } from "../src/catalog/prompt_encoders.ts";
import { decodeText } from "../src/decode_text.ts";
import { SIDES } from "../src/enlarging/sides.ts";
import { messageOf } from "../src/errors.ts";
import type { Framing } from "../src/image/framing.ts";
import { type Job, jobsOf, listedJobs, type ReadJobsOptions } from "../src/jobs/generate_jobs.ts";
import { slug } from "../src/jobs/names.ts";
import { seedIn } from "../src/math/seeds.ts";
import { batchSizeFor } from "../src/pipeline/generate.ts";
import type { AnyGeneratorPipeline } from "../src/pipeline/generator_pipeline.ts";
import { notesOf, type PromptNotes } from "../src/pipeline/requests.ts";
import { generatorOf } from "../src/service/pipelines.ts";
import { fingerprintOf } from "../src/store/manifest.ts";
import { withFlagsOfPicture } from "./support/again.ts";
import {
  type ChainFlags,
  familyIn,
  generatorChain,
  mentionLargerSize,
  withGeneratorFlags,
  withPipeline,
} from "./support/chain_flags.ts";
import { command, numberFlag, report, run, warn, wrongUsage } from "./support/command.ts";
import { withShortHelp } from "./support/help.ts";
import { readInput } from "./support/input.ts";
import { type JobFlags, outputFolder, readJobList, withJobFlags } from "./support/job_flags.ts";
import { reportBatch, runJobs } from "./support/job_run.ts";
import { methodsFrom, withMethodFlags } from "./support/method_flags.ts";
import { generatorOfModel } from "./support/model_generator.ts";
import { target, writableTarget } from "./support/output.ts";
import {
  fileFormat,
  type FormatFlags,
  pictureFormat,
  withFormatFlags,
  withFramingFlags,
} from "./support/picture_formats.ts";
import { checkCount, describeFile, warnOfPrompts, writePictures } from "./support/pictures.ts";

interface Flags extends ChainFlags, JobFlags, FormatFlags, Framing, SamplingOptions {
  again?: string;
  prompt?: string;
  /** From `--again` it is the list itself. */
  layers?: string | GivenLayer[] | undefined;
  fallback?: string;
  negativePrompt?: string;
  style?: string;
  seed?: number | string;
  count?: number;
  variation?: number;
}

function describeDrafts({ acceptedLength, acceptanceRate }: DraftStatistics): string {
  return `${acceptedLength.toFixed(1)} tokens for each call of the generator; ${
    Math.round(100 * acceptanceRate)
  }% of drafts passed`;
}

// Every sampler that takes `--steps` reads it from the call, so the flag implies none of them.
const ofChain = (flags: Flags): SamplingOptions => ({
  ...flags,
  steps: undefined,
  scale: undefined,
  guidanceScale: undefined,
});

function ofCall(flags: Flags): ReadJobsOptions {
  const { negativePrompt, style, seed, count, variation, steps, scale, guidanceScale } = flags;
  const { fallback, background, round } = flags;
  return { negativePrompt, style, seed, count, variation, steps, scale, guidanceScale, fallback, background, round };
}

/** A model that needs no prompt gets none, so that an id has the same avatar here as in code. */
function exampleOf(pipeline: AnyGeneratorPipeline): string {
  const model = generatorOf(pipeline);
  return promptEncoderEntry(model, generatorEntry(model.generator)).needsNoPrompt ? "" : model.examples[0] ?? "";
}

/** `--layers` is JSON, or names a file of it. The pipeline checks what it holds. */
async function layersIn(given: string | GivenLayer[]): Promise<GivenLayer[]> {
  if (typeof given !== "string") return given;
  const text = /^\s*[[{]/.test(given) ? given : decodeText(await readInput(given));
  try {
    return JSON.parse(text);
  } catch (error) {
    throw wrongUsage(`--layers must be JSON such as '[{"thing":"cat"}]', or a file of it. ${messageOf(error)}`);
  }
}

async function generateOne(flags: Flags): Promise<void> {
  const { out } = flags;
  const { extension } = fileFormat(flags);
  writableTarget(flags, "picture", extension);
  checkCount(flags);
  const layers = flags.layers === undefined ? undefined : await layersIn(flags.layers);
  const { result, backend, models } = await withPipeline(
    generatorChain(flags, ofChain(flags)),
    flags,
    (pipeline, task) =>
      pipeline.generate({
        ...layers ? { layers } : { prompt: flags.prompt ?? exampleOf(pipeline) },
        ...ofCall(flags),
        ...task,
      }),
  );
  const images = await writePictures(
    result,
    flags,
    ({ words }, number) => target(out, `${slug(words.join(" "))}-${number}`, extension),
  );
  const lines = images.map(describeFile);
  const { unknownWords, warnings, statistics } = result;
  if (statistics.drafts) lines.push(describeDrafts(statistics.drafts));
  report(flags, { images, seed: result.seed, unknownWords, warnings, statistics, backend, models }, lines);
  mentionLargerSize(flags);
}

async function jobsIn(path: string, flags: Flags, extension: string): Promise<Job[]> {
  const { list, fileName } = await readJobList(path);
  const prompt = familyIn(flags) && "";
  return listedJobs(list, { fileName, onWarning: warn, prompt, ...ofCall(flags) }, extension);
}

/** A list with layers needs the model that draws them, as `--layers` does. */
function withSizeFor(jobs: readonly Job[], flags: Flags): Flags {
  const isOpen = !flags.model && flags.size === undefined && sizesFor(flags).includes(SIDES.drawn);
  return isOpen && jobs.some(({ options }) => options.layers) ? { ...flags, size: SIDES.drawn } : flags;
}

async function generateMany(given: Flags): Promise<void> {
  const { extension, bytesOf, settings } = pictureFormat(given);
  const folder = outputFolder(given.jobs, given, extension);
  const listed = given.jobs === undefined ? undefined : await jobsIn(given.jobs, given, extension);
  const flags = withSizeFor(listed ?? [], given);
  const chain = generatorChain(flags, ofChain(flags));
  const readings: PromptNotes[] = [];
  const { result } = await withPipeline(chain, flags, (pipeline, task) => {
    const single = { place: "--prompt", fields: { prompt: flags.prompt ?? exampleOf(pipeline) } };
    const jobs = (listed ?? jobsOf([single], ofCall(flags), extension)).map((job) => {
      const sorted = Object.fromEntries(Object.entries(job.options).sort(([one], [other]) => one < other ? -1 : 1));
      return { ...job, read: () => Promise.resolve(new TextEncoder().encode(JSON.stringify(sorted))) };
    });
    const { names: { sampler, guidance }, options } = methodsFrom(ofChain(flags), flags, SAMPLING_STAGES);
    // Journals of pictures at the model's own size say nothing of it.
    const side = [undefined, generatorOf(pipeline).shapes.size].includes(flags.size) ? "" : ` ${flags.size} px`;
    return runJobs({ folder, jobs, ignored: [], failed: [] }, {
      stage: "generate",
      settings: JSON.stringify([pipeline.models.map(fingerprintOf), sampler, guidance, options]) + settings + side,
      // The pipeline draws calls that overlap as one batch.
      atOnce: batchSizeFor(pipeline.size),
      async make(_, job) {
        const { images, unknownWords, warnings } = await pipeline.generate(job.options);
        if (unknownWords.length + warnings.length > 0) readings.push({ unknownWords, warnings });
        return bytesOf(images[0]);
      },
    }, { ...flags, ...task });
  });
  warnOfPrompts(notesOf(readings));
  reportBatch(flags, result);
  mentionLargerSize(flags);
}

async function generate(words: string[], given: Flags): Promise<void> {
  if (words.length > 0 && given.prompt !== undefined) throw wrongUsage("Put a prompt of several words in quotes.");
  const typed = words.length > 0 ? { ...given, prompt: words.join(" ") } : given;
  const named = given.again === undefined ? typed : await withFlagsOfPicture(given.again, typed);
  const layers = typed.prompt === undefined ? named.layers : undefined;
  const flags = { ...named, layers, size: named.size ?? (layers === undefined ? undefined : SIDES.drawn) };
  if (flags.jobs !== undefined && flags.prompt !== undefined) throw wrongUsage("Give a prompt or --jobs, not both.");
  if (typed.layers !== undefined && (typed.prompt ?? flags.jobs ?? flags.shard) !== undefined) {
    throw wrongUsage("--layers takes the place of a prompt, and of --jobs.");
  }
  const own = await generatorOfModel(flags, ofChain(flags));
  await (flags.jobs === undefined && !flags.shard ? generateOne : generateMany)({ ...flags, ...own });
}

export function generateCommand(): Command {
  const program = command("generate", "Draw pictures from a prompt.")
    .argument("[words...]", "the prompt, in place of --prompt")
    .option("--prompt <text>", "what to draw; if left out, an example or any avatar")
    .option("--layers <json|file>", "the parts of a sticker, in place of a prompt")
    .option("--fallback <text>", "what to draw where the prompt names nothing")
    .option("--negative-prompt <text>", "with diffusion: what to steer away from")
    .option("--style <name>", "of icons: noto, twemoji or fluent; of avatars: flat, bold or toon")
    .option("--seed <n|id>", "0 to 4294967295, or any id; random if left out", seedIn)
    .option("--count <n>", "how many pictures, with seeds counting up", numberFlag)
    .option("--variation <n>", "with tada: a relative of the seed's picture; with --count, this counts up", numberFlag)
    .option("--again <png>", "draw with the settings that a PNG holds");
  withFormatFlags(withFramingFlags(program)).option("--no-metadata", "keep the prompt and settings out of PNG files");
  withMethodFlags(withGeneratorFlags(withJobFlags(program, "a prompt")), SAMPLING_STAGES);
  const usual = [
    "--prompt",
    "--seed",
    "--count",
    "--out",
    "--jobs",
    "--generator",
    "--model",
    "--size",
  ];
  return withShortHelp(program, usual, [
    '"a smiling woman with glasses" --model avatars -o her.png',
    "--model avatars --seed ada@example.com --round",
    '"a blue fox wearing sunglasses" --size 512 -o fox.png',
    '"a lighthouse at sunset" --generator diffusion -o sea.jpg',
  ]).action(generate);
}

if (import.meta.main) await run(generateCommand());
