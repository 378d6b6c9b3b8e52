/**
 * Writes the stickers' anchors: `deno run -A zoo/recipes/stickers/anchors.ts zoo/models/sticker-anchors-1`.
 *
 * The tables beside this file are model-labelled, in the pixels of the icon model's drawings. Things that are drawn alike
 * share their labels, and the other people get theirs from the labelled face that matches best.
 */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import process from "node:process";
import { tokenizer } from "../../../mod.ts";
import { sha256Hex } from "../../../src/math/hash.ts";
import type { Anchors, Head } from "../../../src/stickers/anchors.ts";
import { isFigure, isPerson } from "../../../src/text/harm/guarded.ts";
import { type Example, matchedHead } from "./face_matching.ts";

type Table = Record<string, Record<string, Anchors>>;
type Numbers<Count extends number, Found extends number[] = []> = Found["length"] extends Count ? Found
  : Numbers<Count, [...Found, number]>;

/** A thing without labels takes those of the first row whose pattern it fits. */
const ALIKE: readonly (readonly [RegExp, string])[] = [
  [/^(?:cat with|.+ cat(?: with .+)?$)/, "grinning cat"],
  [/-no-evil monkey$/, "see-no-evil monkey"],
  [/^(?!wind|upside).*\bface\b|^star-struck$|^head shaking|^exploding head$/, "slightly smiling face"],
  [/^(?:taxi|police car|sport utility vehicle)$/, "automobile"],
  [/^(?:minibus|trolleybus|delivery truck|ambulance|fire engine|articulated lorry)$/, "bus"],
  [/^(?:motor boat)$/, "speedboat"],
  [/^file folder$/, "open file folder"],
];
/** These are seen from afar or from the side, so any face found in them would be a false one. */
const FACELESS =
  /silhouette|selfie|speaking|racing|dancing|skier|snowboarder|mermaid|genie|^person (?!in tux|with veil|wearing|raising|shrugging|juggling)/;
const EXAMPLES = ["man", "woman", "baby", "astronaut", "cook"];

function rowsOf(name: string): { thing: string; style: string; words: string[]; numbers: number[] }[] {
  const [, ...lines] = readFileSync(new URL(`${name}.tsv`, import.meta.url), "utf8").trim().split("\n");
  return lines.map((line) => {
    const [thing, style, ...cells] = line.split("\t") as [string, string, ...string[]];
    const numbers = cells.map(Number).filter(Number.isFinite);
    return { thing, style, words: cells.slice(0, -numbers.length), numbers };
  });
}

function labelled(): Table {
  const table: Table = {};
  const add = (thing: string, style: string, anchors: Anchors): void => void ((table[thing] ??= {})[style] = anchors);
  const suiting = (suits: string | undefined): Anchors => suits === "badly" ? { isAwkward: true } : {};
  for (const { thing, style, words: [shows], numbers } of rowsOf("faces")) {
    const [x, y, u, v, across, down, top, halfWidth, chin, mouthX, mouthY, ...radii] = numbers as Numbers<13>;
    const mouth: Head["mouth"] = radii[0] > 0 ? { centre: [mouthX, mouthY], radii } : undefined;
    const eyes: Head["eyes"] = [[x, y], [u, v]];
    add(thing, style, {
      head: {
        isAlone: shows === "head",
        facing: 0,
        eyes,
        eye: [across, down],
        top: [(x + u) / 2, top],
        halfWidth,
        chin,
        mouth,
      },
    });
  }
  for (const { thing, style, words: [shows, side], numbers } of rowsOf("profiles")) {
    const [x, y, eye, u, v, halfWidth] = numbers as Numbers<6>;
    const facing = side === "left" ? -1 : 1;
    add(thing, style, {
      head: {
        isAlone: shows === "head",
        facing,
        eyes: [[x, y]],
        eye: [eye, eye],
        top: [u, v - halfWidth],
        halfWidth,
        chin: v + halfWidth,
      },
    });
  }
  for (const { thing, style, words: [suits], numbers } of rowsOf("openings")) {
    const [a, b, c, d, e, f] = numbers as Numbers<6>;
    add(thing, style, { opening: [[a, b], [c, d], [e, f]], ...suiting(suits) });
  }
  for (const { thing, style, words: [suits, side], numbers } of rowsOf("seats")) {
    const [x, y, size, turn] = numbers as Numbers<4>;
    add(thing, style, { seat: { at: [x, y], size, turn, facing: side === "left" ? -1 : 1 }, ...suiting(suits) });
  }
  return table;
}

function borrowed(styles: Table[string]): Table[string] {
  const entries = Object.entries(styles).map((
    [style, own],
  ) => [style, own.head ? { head: { ...own.head, keepsFace: true } } : own]);
  return Object.fromEntries(entries);
}

const folder = process.argv[2]!;
const table = labelled();
await using pipeline = await tokenizer().generator("bitdance", { size: 128 }).load({ threads: 1 });
const draw = async (prompt: string, style: string) => (await pipeline.generate({ prompt, style, seed: 0 })).images[0];
const unlabelled = pipeline.vocabulary.filter((thing) => !Object.hasOwn(table, thing));
for (const thing of unlabelled) {
  const other = ALIKE.find(([pattern]) => pattern.test(thing))?.[1];
  if (other) table[thing] = borrowed(table[other]!);
}
const people = unlabelled.filter((thing) => (isPerson(thing) || isFigure(thing)) && !FACELESS.test(thing));
for (const style of pipeline.styles) {
  const examples: Example[] = [];
  for (const thing of EXAMPLES) examples.push({ picture: await draw(thing, style), head: table[thing]![style]!.head! });
  for (const thing of people) {
    const head = matchedHead(await draw(thing, style), examples);
    if (head) (table[thing] ??= {})[style] = { head: { ...head, keepsFace: true } };
  }
}

const content = new TextEncoder().encode(`${JSON.stringify(table)}\n`);
const manifest = {
  format: 1,
  id: basename(folder),
  kind: "anchors",
  description: "Where the heads, openings and seats of the 128 px icons are, for stickers",
  files: { anchors: { name: "anchors.json", bytes: content.length, sha256: sha256Hex(content) } },
  licence: "CC-BY-4.0",
  credits: JSON.parse(readFileSync(new URL("../icons/credits.json", import.meta.url), "utf8")),
};
mkdirSync(folder, { recursive: true });
writeFileSync(join(folder, "anchors.json"), content);
writeFileSync(join(folder, "model.json"), `${JSON.stringify(manifest, null, 2)}\n`);
console.log(`Wrote ${folder}: ${Object.keys(table).length} things, ${content.length} bytes`);
