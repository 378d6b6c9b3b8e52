/** Assembles portraits from three artists' parts, into a folder of pictures, region maps and traits. */
import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import process from "node:process";
import sharp from "sharp";
import { Chance } from "./chance.ts";
import type { Rgb } from "./colours.ts";
import { drawPerson, NAMED_ONLY, type Person, wordsOf } from "./person.ts";
import { portrait } from "./portrait.ts";
import { LEVEL, REGIONS } from "./regions.ts";
import FIXED from "../fixed_colours.json" with { type: "json" };

const [folder, count = "24000", side = "128"] = process.argv.slice(2);
if (!folder || !/^\d+$/.test(count + side)) {
  console.error("Usage: deno run -A render.ts FOLDER [COUNT] [SIDE]");
  process.exit(2);
}
const SIDE = Number(side);
/** A map has this many cells to a pixel's side, which give the picture its smooth edges. */
const FINENESS = 3;
const MAP_SIDE = SIDE * FINENESS;

function paletteOf({ colours }: Person): Rgb[] {
  const painted = [colours.skin, colours.hair, colours.clothes, colours.headwear];
  const shades = painted.map((colour) => colour.map((value) => value * FIXED.shade));
  return [[0, 0, 0], ...painted, ...shades, FIXED.ink, FIXED.white, FIXED.rose];
}

async function regionMap(svg: string): Promise<Uint8Array> {
  const rgba = await sharp(new TextEncoder().encode(svg)).raw().toBuffer();
  const map = new Uint8Array(MAP_SIDE ** 2);
  for (let cell = 0; cell < map.length; cell++) {
    if (rgba[4 * cell + 3]! > 127) {
      map[cell] = Math.min(REGIONS.length - 1, Math.round(rgba[4 * cell]! / LEVEL)) * LEVEL;
    }
  }
  return map;
}

function coloured(map: Uint8Array, palette: readonly Rgb[]): Uint8ClampedArray {
  const sums = new Float32Array(4 * SIDE ** 2);
  for (let cell = 0; cell < map.length; cell++) {
    if (map[cell] === 0) continue;
    const pixel = 4 * (Math.floor(cell / MAP_SIDE / FINENESS) * SIDE + Math.floor(cell % MAP_SIDE / FINENESS));
    const colour = palette[map[cell]! / LEVEL]!;
    for (let channel = 0; channel < 3; channel++) sums[pixel + channel]! += colour[channel]!;
    sums[pixel + 3]!++;
  }
  const rgba = new Uint8ClampedArray(sums.length);
  for (let at = 0; at < sums.length; at++) {
    rgba[at] = at % 4 === 3 ? sums[at]! * 255 / FINENESS ** 2 : sums[at]! / sums[at | 3]!;
  }
  return rgba;
}

async function render(folder: string, index: number): Promise<string> {
  const chance = new Chance(index);
  const person = drawPerson(chance);
  const map = await regionMap(portrait(person, MAP_SIDE, chance));
  const files = { file_name: `pictures/${index}.png`, regions: `regions/${index}.png` };
  await sharp(coloured(map, paletteOf(person)), { raw: { width: SIDE, height: SIDE, channels: 4 } })
    .png({ compressionLevel: 1 }).toFile(join(folder, files.file_name));
  await sharp(map, { raw: { width: MAP_SIDE, height: MAP_SIDE, channels: 1 } })
    .toColourspace("b-w").png({ compressionLevel: 1 }).toFile(join(folder, files.regions));
  const traits = wordsOf(person);
  return JSON.stringify({
    ...files,
    text: traits.join(" "),
    style: person.traits.style,
    traits,
    stated: traits.filter((word) => NAMED_ONLY.includes(word)),
    palette: Object.values(person.colours),
  });
}

for (const inner of ["pictures", "regions"]) await mkdir(join(folder, inner), { recursive: true });
const rows: string[] = [];
for (let index = 0; index < Number(count); index++) rows.push(await render(folder, index));
await writeFile(join(folder, "metadata.jsonl"), rows.join("\n") + "\n");
console.log(`Rendered ${rows.length} portraits into ${folder}`);
