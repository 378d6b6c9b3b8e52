/** Names output files, and writes them whole or not at all. */
import { realpathSync, rmSync, statSync, writeFileSync } from "node:fs";
import { link, mkdir, readdir, rename, rm, writeFile } from "node:fs/promises";
import { basename, dirname, extname, join, resolve } from "node:path";
import process from "node:process";
import { quote } from "../../src/errors.ts";
import { fileError, systemCode } from "../../src/store/files.ts";
import { wrongUsage } from "./command.ts";
import { PIPE } from "./input.ts";
import { hashOf } from "./journal.ts";

export interface Target {
  readonly path: string;
  /** Only a name that the user typed may replace a file. Any other gets a number. */
  readonly replace: boolean;
}

export interface OutFlags {
  readonly out?: string | undefined;
  readonly json?: boolean | undefined;
}

const realPathOf = (path: string): string => statOf(path) ? realpathSync(path) : path;

function statOf(path: string): ReturnType<typeof statSync> {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export function isFolder(path: string): boolean {
  return statOf(path)?.isDirectory() ?? false;
}

/** Throws now what writing into `folder` would throw after the work. It makes nothing. */
export function checkWritable(folder: string, shown = folder): void {
  let existing = resolve(folder);
  while (!statOf(existing) && dirname(existing) !== existing) existing = dirname(existing);
  // Permissions alone do not tell: root has them all, also on a disk that is read-only.
  const trial = join(existing, `.pixloom-${crypto.randomUUID()}.partial`);
  try {
    writeFileSync(trial, "");
    rmSync(trial);
  } catch (cause) {
    throw fileError("write", shown, cause);
  }
}

export const namesFolder = (out: string): boolean => /[/\\]$/.test(out) || isFolder(out);

export function wrongEnding(out: string, endings: string): Error {
  return wrongUsage(`--out must end in ${endings}, or in / for a folder, but is ${quote(out)}.`);
}

/** `out` is a file with `extension`, or a folder (by default the current one) in which the file is called `stem`. */
export function target(out: string | undefined, stem: string, extension: string): Target {
  if (out === PIPE) return { path: PIPE, replace: true };
  if (out === undefined || namesFolder(out)) return { path: join(out ?? "", stem + extension), replace: false };
  if (extname(out).toLowerCase() === extension) return { path: out, replace: true };
  throw wrongEnding(out, extension);
}

/** As `target`, and makes sure before any work that it can be written. */
export function writableTarget({ out, json }: OutFlags, stem: string, extension: string): Target {
  const chosen = target(out, stem, extension);
  if (out !== PIPE) checkWritable(dirname(realPathOf(chosen.path)), out ?? ".");
  else if (json) throw wrongUsage("--json and --out - would both write to standard output. Leave one out.");
  else if (process.stdout.isTTY) throw wrongUsage("--out - writes a file's bytes. Send them to a pipe or a file.");
  return chosen;
}

export const nameOf = (input: string): string => input === PIPE ? "picture" : basename(input, extname(input));

/** As `writableTarget`, for a file made from `input`, which it must not replace. */
export function targetFor(input: string, flags: OutFlags, extension: string): Target {
  const chosen = writableTarget(flags, nameOf(input), extension);
  if (chosen.replace && input !== PIPE && resolve(chosen.path) === resolve(input)) {
    throw wrongUsage("--out names the input file.");
  }
  return chosen;
}

export const stemOf = (path: string): string => path.slice(0, path.length - extname(path).length);

export function withSuffix(path: string, suffix: string | number): string {
  return `${stemOf(path)}-${suffix}${extname(path)}`;
}

/** A hard link fails if the name is taken, which a rename would not. */
async function claim(temporary: string, path: string): Promise<boolean> {
  try {
    await link(temporary, path);
  } catch (error) {
    if (systemCode(error) === "EEXIST" || statOf(path)) return false;
    await rename(temporary, path);
  }
  return true;
}

/** Removes what a killed `writeWhole` left of these files, and of no other, which another shard may be writing. */
export async function removePartials(paths: readonly string[]): Promise<void> {
  const own = new Set(paths.map((path) => join(dirname(path), hashOf(basename(path)))));
  for (const folder of new Set(paths.map((path) => dirname(path)))) {
    for (const name of await readdir(folder).catch(() => [])) {
      const hash = /^\.pixloom-(\w+)-.*\.partial$/.exec(name)?.[1];
      if (hash && own.has(join(folder, hash))) await rm(join(folder, name), { force: true });
    }
  }
}

/** Gives the path that was written. */
export async function writeWhole({ path, replace }: Target, content: Uint8Array): Promise<string> {
  if (path === PIPE) return new Promise((done) => process.stdout.write(content, () => done(path)));
  const real = replace ? realPathOf(path) : path;
  const temporary = join(dirname(real), `.pixloom-${hashOf(basename(real))}-${crypto.randomUUID()}.partial`);
  try {
    await mkdir(dirname(real), { recursive: true });
    await writeFile(temporary, content);
    if (replace) {
      await rename(temporary, real);
      return path;
    }
    for (let copy = 1;; copy++) {
      const free = copy === 1 ? path : withSuffix(path, copy);
      if (await claim(temporary, free)) return free;
    }
  } catch (cause) {
    throw fileError("write", path, cause);
  } finally {
    await rm(temporary, { force: true }).catch(() => {});
  }
}
