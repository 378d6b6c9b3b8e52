/** Turns each file of a folder into a file of another, and goes on past those that it cannot read. */
import { mkdir, readFile } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import process from "node:process";
import type { Progress } from "../../mod.ts";
import { hasCode, PixloomError, quote } from "../../src/errors.ts";
import { fileError } from "../../src/store/files.ts";
import { report, wrongUsage } from "./command.ts";
import { hashOf, Journal } from "./journal.ts";
import { type Failure, type FileKind, listFolder } from "./listing.ts";
import { isFolder, stemOf, writeWhole } from "./output.ts";
import { printable } from "./terminal.ts";

export interface FolderFlags {
  out?: string;
  force?: boolean;
  json?: boolean;
}

export interface FolderJob {
  readonly stage: "encode" | "decode";
  readonly takes: FileKind;
  readonly extension: string;
  /** All that the output depends on beside the input. */
  readonly settings: string;
  convert(input: Uint8Array): Promise<Uint8Array>;
  /** Whether an earlier output can no longer be read, so that replacing it loses nothing. */
  isDamaged?(output: Uint8Array): boolean;
}

export interface FolderResult {
  readonly folder: string;
  readonly written: string[];
  /** Made by an earlier run. */
  readonly kept: string[];
  readonly ignored: string[];
  readonly failed: Failure[];
}

export const FORCE_FLAG = ["--force", "in a folder, replace files that were changed or came from elsewhere"] as const;
const MOST_IGNORED_SHOWN = 10;

/** `a.png` gives `a.pxl`. Files that would share a name, on any file system, keep their extensions in it. */
export function outputNames(files: readonly string[], extension: string): string[] {
  const fold = (name: string): string => name.normalize().toLowerCase();
  const claims = new Map<string, number>();
  for (const file of files) claims.set(fold(stemOf(file)), (claims.get(fold(stemOf(file))) ?? 0) + 1);
  const taken = new Set<string>();
  return files.map((file) => {
    const stem = claims.get(fold(stemOf(file))) === 1 ? stemOf(file) : file;
    let name = stem;
    for (let copy = 2; taken.has(fold(name)); copy++) name = `${stem}-${copy}`;
    taken.add(fold(name));
    return name + extension;
  });
}

export function outputFolder(input: string, { out }: FolderFlags, extension: string): string {
  if (out === undefined) return `${basename(resolve(input))}-${extension.slice(1)}`;
  if (isFolder(out) || !/\.(pxl|npy|png)$/i.test(out)) return out;
  throw wrongUsage(`A folder gives a folder, but --out is ${quote(out)}.`);
}

export async function runFolder(
  input: string,
  folder: string,
  job: FolderJob,
  { force, onProgress }: { force?: boolean | undefined; onProgress(progress: Progress): void },
): Promise<FolderResult> {
  const { files, ignored, failed } = await listFolder(input, job.takes, folder);
  if (files.length + failed.length === 0) {
    throw new PixloomError("not-found", `${quote(input)} holds no ${job.takes.plural}.`);
  }
  await mkdir(folder, { recursive: true }).catch((cause: unknown) => Promise.reject(fileError("write", folder, cause)));
  const journal = await Journal.open(folder);
  const result: FolderResult = {
    folder,
    written: [],
    kept: [],
    ignored: ignored.map((name) => join(input, name)),
    failed,
  };

  async function convert(file: string, name: string): Promise<"written" | "kept"> {
    const bytes = await readFile(file).catch((cause: unknown) => Promise.reject(fileError("read", file, cause)));
    const [path, source, entry] = [join(folder, name), hashOf(job.settings, bytes), journal.get(name)];
    const existing = await readFile(path).catch(() => undefined);
    const untouched = existing !== undefined && hashOf(existing) === entry?.content;
    if (untouched && entry.source === source) return "kept";
    const content = await job.convert(bytes);
    const isExpendable = (old: Uint8Array): boolean | undefined =>
      untouched || old.every((byte, index) => byte === content[index]) || entry && job.isDamaged?.(old);
    if (existing && !force && !isExpendable(existing)) {
      throw new PixloomError(
        "file-error",
        `${quote(path)} is another file, or has been changed. Replace it with --force.`,
      );
    }
    await writeWhole({ path, replace: true }, content);
    await journal.add(name, { source, content: hashOf(content) });
    return "written";
  }

  for (const [index, name] of outputNames(files, job.extension).entries()) {
    const file = join(input, files[index]!);
    onProgress({ stage: job.stage, done: index, total: files.length });
    try {
      result[await convert(file, name)].push(join(folder, name));
    } catch (error) {
      if (!hasCode(error, "invalid-image", "invalid-tokens", "model-mismatch", "not-found", "file-error")) throw error;
      failed.push({ file, message: error.message });
    }
  }
  return result;
}

/** Lists on stderr what was left out, and exits with 1 if a file could not be read. */
export function reportLeftOut({ ignored, failed }: Pick<FolderResult, "ignored" | "failed">): void {
  const more = ignored.length - MOST_IGNORED_SHOWN;
  const lines = [
    ...ignored.slice(0, MOST_IGNORED_SHOWN).map((file) => `ignored: ${file}`),
    ...more > 0 ? [`ignored: ${more} more`] : [],
    ...failed.map(({ file, message }) => `error: ${file}: ${message}`),
  ];
  for (const line of lines) console.error(printable(line));
  if (failed.length > 0) process.exitCode = 1;
}

export function reportFolder(flags: FolderFlags, result: FolderResult): void {
  const { folder, written, kept, failed } = result;
  reportLeftOut(result);
  report(flags, result, [
    `${folder}  (${written.length} written, ${kept.length} done before, ${failed.length} failed)`,
  ]);
}
