/** Fills a folder with the files of many jobs. It does only what is missing, and goes on past jobs that fail. */
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import process from "node:process";
import type { Progress } from "../../mod.ts";
import { hasCode, PixloomError, quote } from "../../src/errors.ts";
import { report } from "./command.ts";
import type { JobFlags, Shard } from "./job_flags.ts";
import { hashOf, Journal } from "./journal.ts";
import type { Failure, LeftOut } from "./listing.ts";
import { removePartials, writeWhole } from "./output.ts";
import { printable } from "./terminal.ts";

export interface FileJob {
  /** What a failure is reported under: an input file, or a line of a list. */
  readonly place: string;
  /** Relative to the output folder. */
  readonly name: string;
  read(): Promise<Uint8Array>;
}

export interface Batch<Job extends FileJob = FileJob> extends LeftOut {
  readonly jobs: readonly Job[];
  readonly folder: string;
}

export interface Work<Job extends FileJob> {
  readonly stage: Progress["stage"];
  /** All that an output depends on beside its input. */
  readonly settings: string;
  /** How many jobs may be under way together. */
  readonly atOnce?: number;
  make(input: Uint8Array, job: Job): Promise<Uint8Array>;
  /** Whether an earlier output can no longer be read, so that replacing it loses nothing. */
  isDamaged?(output: Uint8Array): boolean;
}

export interface BatchResult extends LeftOut {
  readonly folder: string;
  readonly written: string[];
  /** Made by an earlier run. */
  readonly kept: string[];
}

const MAX_IGNORED_SHOWN = 10;
/** Any other fault would strike the remaining jobs too. */
const FAULTS_OF_ONE_JOB = [
  "invalid-image",
  "invalid-tokens",
  "invalid-option",
  "unknown-prompt",
  "model-mismatch",
  "not-found",
  "file-error",
] as const;

export const isFaultOfOneJob = (error: unknown): error is PixloomError => hasCode(error, ...FAULTS_OF_ONE_JOB);

export function inShard<Item>(all: readonly Item[], shard: Shard | undefined): Item[] {
  return all.filter((_, index) => !shard || (index + 1) % shard.count === shard.index % shard.count);
}

export async function runJobs<Job extends FileJob>(
  { jobs: all, folder, ignored, failed }: Batch<Job>,
  work: Work<Job>,
  { force, shard, onProgress }: JobFlags & { onProgress(progress: Progress): void },
): Promise<BatchResult> {
  const jobs = inShard(all, shard);
  const journal = await Journal.open(folder);
  await removePartials(jobs.map(({ name }) => join(folder, name)));

  async function finish(job: Job): Promise<"written" | "kept"> {
    const input = await job.read();
    const path = join(folder, job.name);
    const source = hashOf(work.settings, input);
    const entries = journal.get(job.name);
    const existing = await readFile(path).catch(() => undefined);
    const matching = existing ? entries.filter(({ content }) => content === hashOf(existing)) : [];
    const done = matching.find((entry) => entry.source === source);
    if (done) {
      if (entries.length > 1) await journal.record(job.name, done, async () => {});
      return "kept";
    }
    const content = await work.make(input, job);
    const isExpendable = (old: Uint8Array): boolean | undefined =>
      matching.length > 0 || old.every((byte, index) => byte === content[index]) || entries[0] && work.isDamaged?.(old);
    if (existing && !force && !isExpendable(existing)) {
      const message = `${quote(path)} is another file, or has been changed. Replace it with --force.`;
      throw new PixloomError("file-error", message);
    }
    await journal.record(
      job.name,
      { source, content: hashOf(content) },
      () => writeWhole({ path, replace: true }, content),
    );
    return "written";
  }

  const result = { folder, written: [] as string[], kept: [] as string[], ignored, failed: [...failed] as Failure[] };
  for (let start = 0; start < jobs.length; start += work.atOnce ?? 1) {
    onProgress({ stage: work.stage, done: start, total: jobs.length });
    const together = jobs.slice(start, start + (work.atOnce ?? 1));
    for (const [index, outcome] of (await Promise.allSettled(together.map(finish))).entries()) {
      const { name, place } = together[index]!;
      if (outcome.status === "fulfilled") result[outcome.value].push(join(folder, name));
      else if (!isFaultOfOneJob(outcome.reason)) throw outcome.reason;
      else result.failed.push({ file: place, message: outcome.reason.message.replace(/^generate\(\): /, "") });
    }
  }
  return result;
}

/** Lists on stderr what was left out, and exits with 1 if something failed. */
export function reportLeftOut({ ignored, failed }: LeftOut): void {
  const more = ignored.length - MAX_IGNORED_SHOWN;
  const lines = [
    ...ignored.slice(0, MAX_IGNORED_SHOWN).map((file) => `ignored: ${file}`),
    ...more > 0 ? [`ignored: ${more} more`] : [],
    ...failed.map(({ file, message }) => `error: ${file}: ${message}`),
  ];
  for (const line of new Set(lines)) console.error(printable(line));
  if (failed.length > 0) process.exitCode = 1;
}

export function reportBatch(flags: JobFlags, result: BatchResult): void {
  const { folder, written, kept, failed } = result;
  reportLeftOut(result);
  report(flags, result, [
    `${folder}  (${written.length} written, ${kept.length} done before, ${failed.length} failed)`,
  ]);
}
