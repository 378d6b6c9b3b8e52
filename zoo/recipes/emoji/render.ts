/** Renders six open emoji sets into a folder of PNG files and captions that the recipes read. */
import { mkdir, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { join } from "node:path";
import process from "node:process";
import sharp from "sharp";
import { describe, type Emoji } from "./captions.ts";

interface IconSet {
  icons: Record<string, { body: string; width?: number; height?: number; left?: number; top?: number }>;
  aliases?: Record<string, { parent: string }>;
  width?: number;
  height?: number;
}

/** Each set's family: the sets of one family share their drawings. */
const FAMILIES = {
  "noto": "noto",
  "noto-v1": "noto",
  "fluent-emoji-flat": "fluent",
  "fluent-emoji": "fluent",
  "twemoji": "twemoji",
  "emojione": "emojione",
};
const require = createRequire(import.meta.url);

function codePointKey(hexcode: string): string {
  return hexcode.split("-").map((part) => parseInt(part, 16)).filter((point) => point !== 0xfe0f).join();
}

function svg(set: IconSet, name: string, side: string): string {
  const { body, left = 0, top = 0, width = set.width ?? 16, height = set.height ?? 16 } = set.icons[name]!;
  return `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" ` +
    `width="${side}" height="${side}" viewBox="${left} ${top} ${width} ${height}">${body}</svg>`;
}

const [folder, side = "128"] = process.argv.slice(2);
if (!folder || !/^\d+$/.test(side)) {
  console.error("Usage: deno run -A render.ts FOLDER [SIDE]");
  process.exit(2);
}
const emojis: Emoji[] = require("emojibase-data/en/data.json");
const byCodePoints = new Map(emojis.map((emoji) => [codePointKey(emoji.hexcode), emoji]));
const byName = new Map(emojis.map((emoji) => [emoji.label.toLowerCase().replace(/\W+/g, "-"), emoji]));
const rows: string[] = [];

for (const [style, family] of Object.entries(FAMILIES)) {
  const set: IconSet = require(`@iconify-json/${style}/icons.json`);
  const characters: Record<string, string> = require(`@iconify-json/${style}/chars.json`);
  const hexcodes = new Map(
    Object.entries(characters).map(([hexcode, name]) => [set.aliases?.[name]?.parent ?? name, hexcode]),
  );
  const seen = new Set<Emoji>();
  await mkdir(join(folder, style), { recursive: true });
  await Promise.all(
    Object.keys(set.icons).map(async (name) => {
      const emoji = byName.get(name) ?? byCodePoints.get(codePointKey(hexcodes.get(name) ?? ""));
      const caption = emoji && !seen.has(emoji) && describe(emoji);
      if (!caption) return;
      seen.add(emoji);
      const file = `${style}/${name}.png`;
      await sharp(new TextEncoder().encode(svg(set, name, side))).png().toFile(join(folder, file));
      const { drawing, ...fields } = caption;
      rows.push(JSON.stringify({ file_name: file, ...fields, style, group: `${family}/${drawing}` }));
    }),
  );
}
await writeFile(join(folder, "metadata.jsonl"), rows.sort().join("\n") + "\n");
console.log(`Rendered ${rows.length} emoji into ${folder}`);
