/** Names output files, and writes them whole or not at all. */
import { statSync } from "node:fs";
import { link, mkdir, readdir, realpath, rename, rm, writeFile } from "node:fs/promises";
import { basename, dirname, extname, join, resolve } from "node:path";
import { quote } from "../../src/errors.ts";
import { fileError, systemCode } from "../../src/store/files.ts";
import { wrongUsage } from "./command.ts";
import { hashOf } from "./journal.ts";

export interface Target {
  readonly path: string;
  /** Only a name that the user typed may replace a file. Any other gets a number. */
  readonly replace: boolean;
}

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

/** `out` is a file with `extension`, or a folder (by default the current one) in which the file is called `stem`. */
export function target(out: string | undefined, stem: string, extension: string): Target {
  if (out === undefined || /[/\\]$/.test(out) || isFolder(out)) {
    return { path: join(out ?? "", stem + extension), replace: false };
  }
  if (extname(out).toLowerCase() === extension) return { path: out, replace: true };
  throw wrongUsage(`--out must end in ${extension}, or in / for a folder, but is ${quote(out)}.`);
}

/** As `target`, for a file made from `input`, which it must not replace. */
export function targetFor(input: string, out: string | undefined, extension: string): Target {
  const chosen = target(out, basename(input, extname(input)), extension);
  if (chosen.replace && resolve(chosen.path) === resolve(input)) throw wrongUsage("--out names the input file.");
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
  const real = replace ? await realpath(path).catch(() => path) : path;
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
