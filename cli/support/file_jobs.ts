/** Makes a job of each file of a folder, or of a list. */
import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import * as z from "zod/mini";
import { PixloomError, quote } from "../../src/errors.ts";
import { readList } from "../../src/jobs/list.ts";
import { chosenStem, distinctNames, folded, outField } from "../../src/jobs/names.ts";
import { warn } from "./command.ts";
import { readWhole } from "./input.ts";
import { type JobFlags, outputFolder, readJobList } from "./job_flags.ts";
import type { Batch, FileJob } from "./job_run.ts";
import { type FileKind, listFolder } from "./listing.ts";
import { stemOf } from "./output.ts";

interface Input {
  readonly path: string;
  readonly out?: string | undefined;
  /** Of its line in a list. */
  readonly place?: string;
}

/** `a.png` gives `a.pxl`. Files that would share a name keep their extensions in it, but an SVG gives way. */
export function jobsFor(inputs: readonly Input[], root: string, extension: string): FileJob[] {
  const names = inputs.map(({ path }) => relative(root, path));
  const isSvg = (name: string): boolean => /\.svg$/i.test(name);
  const claimsOf = (claimants: readonly string[]): Map<string, number> => {
    const claims = new Map<string, number>();
    for (const stem of claimants.map(stemOf).map(folded)) claims.set(stem, (claims.get(stem) ?? 0) + 1);
    return claims;
  };
  const ofAll = claimsOf(names);
  const ofOthers = claimsOf(names.filter((name) => !isSvg(name)));
  const namings = inputs.map(({ path, out, place = path }, index) => {
    const name = names[index]!;
    const own = (isSvg(name) ? ofAll : ofOthers).get(folded(stemOf(name))) === 1 ? stemOf(name) : name;
    return { place, stem: out === undefined ? own : chosenStem(out, extension), chosen: out !== undefined };
  });
  return distinctNames(namings, extension).map((name, index) => {
    const { path } = inputs[index]!;
    return { place: path, name, read: () => readWhole(path) };
  });
}

export async function folderBatch(input: string, kind: FileKind, extension: string, flags: JobFlags): Promise<Batch> {
  const folder = outputFolder(input, flags, extension);
  const { files, ...leftOut } = await listFolder(input, kind, folder);
  if (files.length + leftOut.failed.length === 0) {
    throw new PixloomError("not-found", `${quote(input)} holds no ${kind.plural}.`);
  }
  return { folder, jobs: jobsFor(files.map((path) => ({ path })), input, extension), ...leftOut };
}

function commonFolder(paths: readonly string[]): string {
  let common = dirname(resolve(paths[0]!));
  for (const path of paths) {
    while (!resolve(path).startsWith(join(common, sep)) && dirname(common) !== common) common = dirname(common);
  }
  return common;
}

async function listedInputs(listPath: string): Promise<Input[]> {
  const { list, fileName } = await readJobList(listPath);
  const image = z.string({ error: "must be a path" }).check(z.minLength(1, { error: "must be a path" }));
  const isLiteral = (line: string): boolean => existsSync(line) || existsSync(join(dirname(listPath), line));
  const rows = readList(list, fileName, { main: "image", fields: { image, out: outField }, isLiteral, warn });
  // Windows' "Copy as path" adds quotes.
  const inputs = rows.map(({ place, fields }) => ({
    place,
    out: fields.out,
    path: fields.image.replace(/^"(.+)"$/, "$1"),
  }));
  const areHere = inputs.some(({ path }) => !isAbsolute(path) && existsSync(path));
  return inputs.map((input) =>
    areHere || isAbsolute(input.path) ? input : { ...input, path: join(dirname(listPath), input.path) }
  );
}

/** The files of `--jobs`, or else `paths`. Outputs repeat the tree below the folder that holds them all. */
export async function listBatch(paths: readonly string[], extension: string, flags: JobFlags): Promise<Batch> {
  const folder = outputFolder(flags.jobs, flags, extension);
  const listed: Input[] = flags.jobs === undefined ? paths.map((path) => ({ path })) : await listedInputs(flags.jobs);
  const inputs = [...new Map(listed.map((input) => [`${resolve(input.path)}\0${input.out ?? ""}`, input])).values()];
  const jobs = jobsFor(inputs, commonFolder(inputs.map(({ path }) => path)), extension);
  return { folder, jobs, ignored: [], failed: [] };
}
