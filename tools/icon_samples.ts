/** Draws the README's samples: each prompt with seeds 0 to 2, side by side, and none picked or left out. */
import { mkdirSync, writeFileSync } from "node:fs";
import { Picture, tokenizer } from "../mod.ts";

const PROMPTS = [
  "a blue fox",
  "notifications",
  "a slice of pizza",
  "a folder with a star",
  "cute puppies",
  "a green elefant",
];
const SEEDS = 3;
const FOLDER = new URL("../docs/samples/icons/", import.meta.url);

await using pipeline = await tokenizer().generator("bitdance", { size: 128 }).load();
const { width: side, height } = pipeline.size;
const width = SEEDS * side;
mkdirSync(FOLDER, { recursive: true });
for (const prompt of PROMPTS) {
  const data = new Uint8ClampedArray(4 * width * height);
  for (const image of (await pipeline.generate({ prompt, seed: 0, count: SEEDS })).images) {
    for (let y = 0; y < height; y++) {
      data.set(image.data.subarray(4 * y * side, 4 * (y + 1) * side), 4 * (y * width + image.seed * side));
    }
  }
  writeFileSync(
    new URL(`${prompt.replaceAll(" ", "-")}.png`, FOLDER),
    await new Picture({ width, height, data }).png(),
  );
}
