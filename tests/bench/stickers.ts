/** Measures stickers, exact colours and the enlarger's time. `docs/benchmarks.md` explains each figure. */
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { type GeneratedPicture, tokenizer } from "../../mod.ts";
import { cropped } from "../../src/image/resize.ts";
import { Random } from "../../src/math/random.ts";
import { sheetOf } from "../../tools/sheet.ts";
import { largestGap, ROOT } from "../support/index.ts";
import { mainColour } from "../support/main_colour.ts";
import { sharpness } from "./avatars/pixels.ts";
import { installPython, PYTHON } from "./peers.ts";
import { inTurns, spreadOf, timer } from "./timing.ts";

const PARTS = ["time", "colours", "sharpness", "prompts", "judge"];
const program = new Command("bench:stickers").argument("[parts...]", `any of ${PARTS.join(", ")}; all if left out`)
  .option("--out <folder>", "for the pictures of the test prompts, and their sheets", "../stickers")
  .option("--threads <n>", "of the device cpu", Number, 2).parse();
const { out, threads } = program.opts();
await using icons = await tokenizer().generator("bitdance", { size: 128 }).load({ device: "cpu", threads });
const draw = async (prompt: string, seed: number, size?: number) =>
  (await icons.generate({ prompt, seed, size })).images[0];
const everyNth = (step: number) => icons.vocabulary.filter((_, index) => index % step === 0);

async function time() {
  const fox = await draw("fox", 0);
  const sticker = "a cat wearing sunglasses";
  return await inTurns({
    "enlarge to 512 px": timer(() => icons.enlarge(fox, { size: 512 })),
    "enlarge to 1024 px": timer(() => icons.enlarge(fox, { size: 1024 })),
    "an icon at 512 px": timer((seed) => draw("fox", seed, 512)),
    "a sticker of two parts at 128 px": timer((seed) => draw(sticker, seed)),
    "a sticker of two parts at 512 px": timer((seed) => draw(sticker, seed, 512)),
  }, 7);
}

/** People are never painted, and are left out. */
async function colours() {
  const random = new Random(0);
  const gaps = [];
  for (const [seed, thing] of everyNth(8).entries()) {
    const wanted = [0, 1, 2].map(() => Math.floor(256 * random.uniform()));
    const image = await draw(`rgb(${wanted}) ${thing}`, seed);
    if (image.understood?.colour) gaps.push(largestGap(mainColour(image), wanted));
  }
  return { of: gaps.length, within12Levels: gaps.filter((gap) => gap <= 12).length, levels: spreadOf(gaps) };
}

/** A thing alone, and the corner of a sticker in which it is a badge. The subject there is a plain square. */
async function partSharpness() {
  const alone = [];
  const asBadge = [];
  for (const [seed, thing] of everyNth(60).entries()) {
    const layers = [{ thing: "square", colour: "white" }, { thing, relation: "badge" }] as const;
    const [sticker] = (await icons.generate({ layers, seed, size: 512 })).images;
    alone.push(sharpness(await draw(thing, seed, 512)));
    asBadge.push(sharpness(cropped(sticker, { left: 256, top: 256, width: 256, height: 256 })));
  }
  return { of: alone.length, alone: spreadOf(alone), asBadge: spreadOf(asBadge) };
}

/** Each prompt's seed is its row. Beside each sticker goes its subject alone, as the judge's control. */
async function prompts() {
  mkdirSync(out, { recursive: true });
  const rows = readFileSync(join(ROOT, "tests/bench/stickers/test.tsv"), "utf8").trim().split("\n").slice(1);
  const pictures: GeneratedPicture[] = [];
  const notes = [];
  for (const [seed, row] of rows.entries()) {
    const [, prompt, parts = ""] = row.split("\t");
    const { images: [image], warnings } = await icons.generate({ prompt, seed });
    writeFileSync(join(out, `sticker-${seed}.png`), await image.png());
    writeFileSync(join(out, `control-${seed}.png`), await (await draw(parts.split("|")[0]!, seed)).png());
    pictures.push(image);
    if (warnings.length > 0) notes.push({ prompt, warnings });
  }
  const lines = Array.from({ length: pictures.length / 10 }, (_, line) => pictures.slice(10 * line, 10 * line + 10));
  writeFileSync(join(out, "sheet.png"), await sheetOf(lines).png());
  return { composited: pictures.filter(({ understood }) => understood?.layers).length, notes };
}

function judge() {
  installPython();
  return JSON.parse(execFileSync(PYTHON, ["-m", "tests.bench.stickers.judge", out], { cwd: ROOT, encoding: "utf8" }));
}

const measures: Record<string, () => unknown> = { time, colours, sharpness: partSharpness, prompts, judge };
const results: Record<string, unknown> = {};
for (const part of program.args.length > 0 ? program.args : PARTS) {
  if (!PARTS.includes(part)) program.error(`There is no part "${part}". Use ${PARTS.join(", ")}.`);
  results[part] = await measures[part]!();
}
console.log(JSON.stringify(results, null, 2));
