/** Draws the manual's icons: each prompt with seeds 0 to 2, side by side, and none picked or left out. */
import { mkdirSync, writeFileSync } from "node:fs";
import { tokenizer } from "../mod.ts";
import { sheetOf } from "./sheet.ts";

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
mkdirSync(FOLDER, { recursive: true });
for (const prompt of PROMPTS) {
  const { images } = await pipeline.generate({ prompt, seed: 0, count: SEEDS });
  writeFileSync(new URL(`${prompt.replaceAll(" ", "-")}.png`, FOLDER), await sheetOf([images]).png());
}
