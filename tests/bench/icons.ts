/** Measures the 128 px icon models. `docs/benchmarks.md` explains each figure. */
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import process from "node:process";
import { Command } from "commander";
import { type Generation, PixloomError, tokenizer } from "../../mod.ts";
import { modelFolder, paint, ROOT, scratch } from "../support/index.ts";
import { isWithheld } from "./icons/withheld.ts";
import { installPython, PYTHON } from "./peers.ts";

const program = new Command("bench:icons").argument("[emoji]", "from zoo/recipes/emoji/render.ts; else only the cost")
  .option("--tuning", "use the tuning prompts, to choose settings").parse();
const linesOf = (path: string) => readFileSync(join(ROOT, path), "utf8").trim().split("\n");
const rowsOf = (path: string) => linesOf(path).slice(1).map((line) => line.split("\t") as [string, string, string]);
const output = (command: string, ...args: string[]) =>
  JSON.parse(execFileSync(command, args, { cwd: ROOT, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }));

async function quality(emoji: string) {
  using folder = scratch();
  await using icons = await tokenizer().generator("bitdance", { size: 128 }).load();
  await using small = await tokenizer().generator("bitdance").load();
  await using editor = await tokenizer().generator("maskgit", { size: 128 }).load();
  const { colours, badges }: Record<"colours" | "badges", string[]> = JSON.parse(
    readFileSync(join(modelFolder(icons.models.at(-1)!.id), "drawings.json"), "utf8"),
  );
  const prompts = rowsOf(`tests/bench/icon_prompts/${program.opts().tuning ? "tuning" : "test"}.tsv`)
    .map(([prompt, things, kind]) => ({ prompt, things: things.split("|"), kind }));
  const gallery = [
    ...new Set([...linesOf("tests/bench/icon_prompts/gallery.txt"), ...prompts.flatMap(({ things }) => things)]),
  ];
  const sources = new Map(rowsOf("zoo/recipes/icons/things.tsv").map(([name, , source]) => [name, source]));
  const files = new Map(
    readFileSync(join(emoji, "metadata.jsonl"), "utf8").trim().split("\n").map((line) => JSON.parse(line))
      .map(({ text, style, file_name }) => [`${text}/${style}`, join(emoji, file_name)]),
  );
  const fileOf = (thing: string, set: string) => files.get(`${sources.get(thing)}/${set}`);

  let count = 0;
  /** Each case's seed is its index. A refused prompt has no file. */
  async function drawAll<Case extends object>(cases: Case[], draw: (each: Case, seed: number) => Promise<Generation>) {
    const drawn = [];
    for (const [seed, each] of cases.entries()) {
      try {
        const [image] = (await draw(each, seed)).images;
        writeFileSync(folder.at(`${++count}.png`), await image.png());
        drawn.push({ style: image.understood?.style, ...each, file: `${count}.png` });
      } catch (error) {
        if (!(error instanceof PixloomError && error.code === "unknown-prompt")) throw error;
        drawn.push(each);
      }
    }
    return drawn;
  }

  const withheld = gallery.flatMap((thing, index) => {
    const unseen = colours.filter((colour) => isWithheld(colour, thing));
    return unseen.length > 0 ? { thing, colour: unseen[index % unseen.length] } : [];
  });
  // No 128 px model learnt from Emoji One.
  const strangers = gallery.map((thing, index) => ({
    thing,
    colour: colours[index % colours.length],
    source: fileOf(thing, "emojione"),
  }))
    .filter(({ source }) => source);
  const mask = paint(
    128,
    128,
    (x, y) => x >= 36 && x < 92 && y >= 60 && y < 108 ? [255, 255, 255, 255] : [0, 0, 0, 255],
  );
  const drawn = {
    gallery,
    plain: await drawAll(
      icons.vocabulary.filter((_, index) => index % 4 === 0).map((thing) => ({ thing })),
      ({ thing }, seed) => icons.generate({ prompt: thing, seed }),
    ),
    prompts: await drawAll(prompts, ({ prompt }, seed) => icons.generate({ prompt, seed })),
    promptsAt32px: await drawAll(prompts, ({ prompt }, seed) => small.generate({ prompt, seed })),
    withheldColours: await drawAll(
      withheld,
      ({ thing, colour }, seed) => icons.generate({ prompt: `${colour} ${thing}`, seed }),
    ),
    badges: await drawAll(
      gallery.slice(0, 100).map((thing, index) => ({ thing, badge: badges[index % badges.length] })),
      ({ thing, badge }, seed) => icons.generate({ prompt: `${thing} with a ${badge} badge`, seed }),
    ),
    repaints: await drawAll(
      strangers,
      ({ source, colour }, seed) => editor.edit({ image: source, prompt: colour, seed }),
    ),
    inpaints: await drawAll(
      gallery.slice(0, 60).map((thing) => ({ thing, style: "twemoji" })),
      ({ thing }, seed) => editor.edit({ image: fileOf(thing, "twemoji"), mask, prompt: thing, seed }),
    ),
  };
  writeFileSync(folder.at("drawn.json"), JSON.stringify(drawn));
  installPython();
  return output(PYTHON, "-m", "tests.bench.icons.judge", emoji, folder.at("."));
}

const costOn = (device: string) => output(process.execPath, "run", "-A", "tests/bench/icons/cost.ts", device);
const cost = { cpu: costOn("cpu"), wasm: costOn("wasm") };
const [emoji] = program.args;
console.log(JSON.stringify({ cost, ...emoji && await quality(resolve(emoji)) }, null, 2));
