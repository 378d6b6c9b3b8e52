import assert from "node:assert/strict";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { type ErrorCode, PixloomError } from "../../mod.ts";
import { sha256Hex } from "../../src/math/hash.ts";
import { Random } from "../../src/math/random.ts";
import { sizeOf } from "../../src/math/tensor.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const TOKENIZER = "conv-group-vq-1";
export const GENERATOR = "bitdance-group-vq-1";
export const SEEDED = { seed: 1, numRuns: 100 };

export const modelFolder = (id: string) => join(ROOT, "zoo/models", id);
export const fixturePath = (name: string) => join(ROOT, "tests/fixtures", name);
export const fixture = (name: string) => JSON.parse(readFileSync(fixturePath(name), "utf8"));

/** A test on pictures that may not be committed. */
export function dataTest(name: string, folder: string, body: (path: string) => Promise<void>) {
  const path = join(ROOT, "../shared/data", folder);
  const absent = !existsSync(path);
  Deno.test(absent ? `${name} (skipped: no ${folder} data)` : name, { ignore: absent }, () => body(path));
}

export function isError(code: ErrorCode, message = /./) {
  return (error: unknown) => {
    assert.ok(error instanceof PixloomError, `not a PixloomError: ${(error as Error)?.stack}`);
    assert.equal(error.code, code, error.message);
    assert.match(error.message, message);
    return true;
  };
}

export function largestGap(actual: ArrayLike<number>, expected: ArrayLike<number>) {
  assert.equal(actual.length, expected.length);
  return Array.from(actual).reduce((gap, value, index) => Math.max(gap, Math.abs(value - expected[index]!)), 0);
}

export function assertClose(actual: number, expected: number, tolerance: number) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);
}

/** A chi-squared test of outcomes, numbered from 0, against their law. A right law fails once in 10,000 seeds. */
export function assertFollows(outcomes: number[], law: number[]) {
  assert.ok(outcomes.every((outcome) => law[outcome]! > 0), "an impossible outcome occurred");
  // Rare outcomes share a bin.
  const bins = new Map<number, { seen: number; expected: number }>();
  law.forEach((share, outcome) => {
    const key = share * outcomes.length < 5 ? -1 : outcome;
    const { seen = 0, expected = 0 } = bins.get(key) ?? {};
    const count = outcomes.filter((each) => each === outcome).length;
    if (share > 0) bins.set(key, { seen: seen + count, expected: expected + share * outcomes.length });
  });
  const statistic = [...bins.values()].reduce((sum, { seen, expected }) => sum + (seen - expected) ** 2 / expected, 0);
  const freedom = Math.max(1, bins.size - 1);
  // Wilson and Hilferty's quantile.
  const limit = freedom * (1 - 2 / (9 * freedom) + 3.72 * Math.sqrt(2 / (9 * freedom))) ** 3;
  assert.ok(statistic < limit, `χ² is ${statistic} with ${freedom} degrees of freedom`);
}

export function scratch() {
  const path = mkdtempSync(join(tmpdir(), "pixloom-"));
  return { path, at: (name: string) => join(path, name), [Symbol.dispose]: () => rmSync(path, { recursive: true }) };
}

export function normal(shape: number[], seed: number) {
  const random = new Random(seed);
  return { data: new Float32Array(sizeOf(shape)).map(() => random.normal()), shape };
}

export function paint(width: number, height: number, colour: (x: number, y: number) => number[]) {
  const data = new Uint8ClampedArray(4 * width * height);
  for (let pixel = 0; pixel < width * height; pixel++) {
    data.set(colour(pixel % width, Math.floor(pixel / width)), 4 * pixel);
  }
  return { width, height, data };
}

export const waves = (width: number, height: number) =>
  paint(
    width,
    height,
    (x, y) => [128 + 90 * Math.sin(x / 9), 128 + 90 * Math.cos(y / 13), 128 + 60 * Math.sin((x + y) / 17), 255],
  );

/** Copies a model, with some files replaced and their hashes put right. */
export function copyModel(id: string, folder: string, files: Record<string, Uint8Array> = {}, fields = {}) {
  cpSync(modelFolder(id), folder, { recursive: true });
  const manifest = { ...JSON.parse(readFileSync(join(folder, "model.json"), "utf8")), ...fields };
  for (const [role, content] of Object.entries(files)) {
    writeFileSync(join(folder, manifest.files[role].name), content);
    Object.assign(manifest.files[role], { bytes: content.length, sha256: sha256Hex(content) });
  }
  writeFileSync(join(folder, "model.json"), JSON.stringify(manifest));
  return folder;
}

/** `deno test` has installed the packages. Looking them over again would double the time of a short command. */
export const DENO_RUN = ["run", "--quiet", "--node-modules-dir=manual"];

export async function cli(name: string, args: string[], options: Deno.CommandOptions = {}, permissions = ["-A"]) {
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: [...DENO_RUN, ...permissions, join(ROOT, `cli/${name}.ts`), ...args],
    ...options,
  }).output();
  return { code, stdout: new TextDecoder().decode(stdout), stderr: new TextDecoder().decode(stderr) };
}

/** A scratch folder with these files, in which commands run with `--json`. */
export function project(files: Record<string, Uint8Array | string>) {
  const folder = scratch();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(folder.at(name)), { recursive: true });
    writeFileSync(folder.at(name), content);
  }
  const run = async (name: string, ...args: string[]) => {
    const { code, stdout, stderr } = await cli(name, [...args, "--json"], { cwd: folder.path });
    return { code, stderr, ...JSON.parse(stdout) };
  };
  return { ...folder, run };
}

/** The hash of every file under a folder, hidden ones included. */
export function treeOf(folder: string) {
  const names = readdirSync(folder, { recursive: true }).map(String).sort().filter((name) =>
    statSync(join(folder, name)).isFile()
  );
  return Object.fromEntries(names.map((name) => [name, sha256Hex(readFileSync(join(folder, name)))]));
}
