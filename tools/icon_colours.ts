/** Writes `src/text/icons/main_colours.ts`, by which "a frog that is not green" is known to need paint. */
import { writeFileSync } from "node:fs";
import { colord } from "colord";
import { tokenizer } from "../mod.ts";

const NAMES = ["red", "orange", "yellow", "green", "teal", "blue", "purple", "pink", "brown", "white", "grey", "black"];
/** In degrees, for the first eight names. Beyond the last it is red again. */
const HUE_ENDS = [14, 38, 68, 160, 188, 250, 300, 345];
const LEAST_SHARE = 0.35;
const EVERY_NTH_PIXEL = 13;

function nameOf(r: number, g: number, b: number): string {
  const { h, s, v } = colord({ r, g, b }).toHsv();
  const hue = NAMES[HUE_ENDS.findIndex((end) => h <= end)] ?? "red";
  if (v < 30) return "black";
  if (s < 20) return v > 85 ? "white" : "grey";
  if (hue === "red" && s < 45 && v > 80) return "pink";
  return hue === "orange" && v < 80 ? "brown" : hue;
}

function mainColours(data: ArrayLike<number>): string[] {
  const names: string[] = [];
  for (let at = 0; at < data.length; at += 4 * EVERY_NTH_PIXEL) {
    if (data[at + 3]! > 127) names.push(nameOf(data[at]!, data[at + 1]!, data[at + 2]!));
  }
  return NAMES.filter((name) => names.filter((each) => each === name).length > LEAST_SHARE * names.length);
}

await using pipeline = await tokenizer().generator("bitdance", { size: 128 }).load();
const codes: string[] = [];
for (const prompt of pipeline.vocabulary) {
  const { images } = await pipeline.generate({ prompt, seed: 0, count: 3 });
  const found = images.flatMap(({ data }) => mainColours(data));
  codes.push(NAMES.map((name, index) => found.includes(name) ? index.toString(16) : "").join("") || "-");
}
writeFileSync(
  new URL("../src/text/icons/main_colours.ts", import.meta.url),
  `// Written by tools/icon_colours.ts.
export const COLOUR_NAMES = "${NAMES.join(" ")}";
/** For each starter thing, a hexadecimal digit for each colour that covers much of one of its drawings. */
export const MAIN_COLOURS = \`
${codes.join(" ").replace(/(.{1,118})(?: |$)/g, "  $1\n")}\`;
`,
);
