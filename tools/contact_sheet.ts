/** Draws a sheet of unpicked samples: fixed prompts or your own, seeds 0 to 3, and a generator at its defaults. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { Picture, tokenizer } from "../mod.ts";

/** An evaluation set: never tune a model or its defaults on these. */
const EMOJI = `cat face, dog face, red heart, pizza, rocket, house, car, tree, sun, star, apple, banana, fish, flower,
  hamburger, ghost, fire, smiling face, umbrella, rainbow, birthday cake, panda, frog, soccer ball, key, light bulb,
  strawberry, airplane, snowman, crown, mushroom, penguin`;
const SEEDS = 4;
const ZOOM = 2;
const GAP = 3;

const program = new Command("contact_sheet.ts").arguments("<model> <sheet.png> [samples-folder]")
  .option("--prompts <list>", "separated by commas", EMOJI).parse();
const [model, sheetPath, samplesFolder] = program.args as [string, string, string?];
const prompts = program.opts<{ prompts: string }>().prompts.split(/\s*,\s*/);
await using pipeline = await tokenizer().model(model).generator().load();
const side = pipeline.size.width;
const across = Math.ceil(Math.sqrt(prompts.length / SEEDS)) + 1;
const cell = ZOOM * (side + GAP);
const blockWidth = SEEDS * cell + 4 * ZOOM * GAP;
const width = across * blockWidth;
const height = Math.ceil(prompts.length / across) * cell + ZOOM * GAP;
const data = new Uint8ClampedArray(4 * width * height).fill(255);

function paste(image: Picture, left: number, top: number): void {
  for (let y = 0; y < ZOOM * side; y++) {
    for (let x = 0; x < ZOOM * side; x++) {
      const source = 4 * (Math.floor(y / ZOOM) * side + Math.floor(x / ZOOM));
      for (let channel = 0; channel < 3; channel++) {
        const ink = (255 - image.data[source + channel]!) * image.data[source + 3]! / 255;
        data[4 * ((top + y) * width + left + x) + channel] = 255 - ink;
      }
    }
  }
}

if (samplesFolder) mkdirSync(samplesFolder, { recursive: true });
for (const [index, prompt] of prompts.entries()) {
  for (const image of (await pipeline.generate({ prompt, seed: 0, count: SEEDS })).images) {
    const left = index % across * blockWidth + 2 * ZOOM * GAP + image.seed * cell;
    paste(image, left, Math.floor(index / across) * cell + ZOOM * GAP);
    if (samplesFolder) writeFileSync(join(samplesFolder, `${prompt}-${image.seed}.png`), await image.png());
  }
}
writeFileSync(sheetPath, await new Picture({ width, height, data }).png());
