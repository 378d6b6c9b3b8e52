/** Held-out emoji, and the figures by which edits of them are compared. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadJudge, type Pixels, type SuiteName, tokenizer } from "../../mod.ts";
import { laidOn, resized } from "../../src/image/resize.ts";
import { estimate, meanOf } from "../../src/metrics/estimate.ts";
import { cosine, nearest } from "../../src/metrics/features.ts";

export const SIDE = 32;
const COLOURS = ["red", "green", "blue", "purple", "yellow", "pink"];
/** The percentiles of a group's hash that `zoo/recipes/data.py` keeps from training. */
const HELD_OUT = { test: [0, 10], tuning: [10, 13] } as const;
export const judge = await loadJudge({ device: "cpu", threads: 1 });

export interface Case {
  image: Pixels;
  caption: string;
  /** Its caption in each colour, first the one that the judge finds furthest from the picture. */
  recoloured: string[];
}

export async function heldOut(folder: string, suite: SuiteName, count: number): Promise<Case[]> {
  await using reader = await tokenizer().generator().load({ device: "cpu", threads: 1 });
  const known = new Set(reader.vocabulary);
  const rows = readFileSync(join(folder, "metadata.jsonl"), "utf8").trim().split("\n").map((line) => JSON.parse(line))
    .map((row) => ({ ...row, hash: createHash("sha256").update(row.group).digest().readUInt32BE() }))
    .filter(({ hash, weight }) => hash % 100 >= HELD_OUT[suite][0] && hash % 100 < HELD_OUT[suite][1] && weight === 1)
    .filter(({ text }) => text.split(" ").every((word: string) => known.has(word) && !COLOURS.includes(word)));
  const chosen = [...new Map(rows.map((row) => [row.group, row])).values()].sort((a, b) => a.hash - b.hash);
  const cases = [];
  for (const { file_name, text: caption } of chosen.slice(0, count)) {
    const image = resized(await reader.read(join(folder, file_name)), { width: SIDE, height: SIDE });
    const prompts = COLOURS.map((colour) => `${colour} ${caption}`);
    const { subject } = (await judge.see([image]))[0]!;
    const read = await judge.read(prompts);
    const fit = (prompt: string) => cosine(subject, read[prompts.indexOf(prompt)]!);
    cases.push({ image, caption, recoloured: prompts.toSorted((a, b) => fit(a) - fit(b)) });
  }
  return cases;
}

/** Whether the judge picks the first prompt. */
export async function agrees(image: Pixels, prompts: string[]) {
  return nearest((await judge.see([image]))[0]!.subject, await judge.read(prompts)).index === 0;
}

/** How far each pixel's colour, on mid-grey, is from that of the next one across and down. */
function edges(image: Pixels) {
  const { data } = laidOn(image, [128, 128, 128]);
  const gap = (one: number, other: number) => Math.hypot(...[0, 1, 2].map((at) => data[one + at]! - data[other + at]!));
  return Array.from({ length: (SIDE - 1) ** 2 }, (_, index) => 4 * (index + Math.floor(index / (SIDE - 1))))
    .map((at) => Math.hypot(gap(at, at + 4), gap(at, at + 4 * SIDE)));
}

/** The correlation of two pictures' edges, whatever their colours. */
export function structure(one: Pixels, other: Pixels) {
  const centred = (values: number[]) => {
    const mean = meanOf(values);
    return Float32Array.from(values, (value) => value - mean);
  };
  const [first, second] = [centred(edges(one)), centred(edges(other))];
  return cosine(first, second) / Math.sqrt(cosine(first, first) * cosine(second, second) || 1);
}

/** The shared part of two silhouettes, over their union. */
export function outline(one: Pixels, other: Pixels) {
  const shown = Array.from(
    { length: one.data.length / 4 },
    (_, pixel) => [one, other].filter(({ data }) => data[4 * pixel + 3]! > 127).length,
  );
  return shown.filter((each) => each === 2).length / (shown.filter(Boolean).length || 1);
}

/** Means over the cases, with 95% intervals. */
export function row(name: string, figures: number[][], digits: number[]) {
  const cells = digits.map((places, column) => {
    const { mean, margin } = estimate(figures.map((each) => each[column]!));
    return `${mean.toFixed(places)} ± ${margin.toFixed(places)}`;
  });
  return [name, ...cells].join(" | ");
}

/** Each is asked to take the colour that it has least of. */
export async function recolouring(name: string, cases: Case[], edit: (each: Case, seed: number) => Promise<Pixels>) {
  const figures = [];
  for (const [seed, each] of cases.entries()) {
    const edited = await edit(each, seed);
    const agreement = 100 * +await agrees(edited, each.recoloured);
    figures.push([agreement, structure(each.image, edited), outline(each.image, edited)]);
  }
  return row(name, figures, [0, 2, 2]);
}
