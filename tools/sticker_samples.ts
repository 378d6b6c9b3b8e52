/** Draws the sheet of stickers for the manual: each prompt with its place in the list as its seed, and none picked. */
import { writeFileSync } from "node:fs";
import { tokenizer } from "../mod.ts";
import { sheetOf } from "./sheet.ts";

const PROMPTS = [
  [
    "a cat wearing sunglasses",
    "angry avocado",
    "a white rocket on a navy circle",
    "a bear holding a balloon",
    "no dogs",
    "a folder with a lock",
  ],
  [
    "a puppy in a box",
    "a #1db954 owl wearing headphones",
    "a frog riding a skateboard",
    "three cupcakes",
    "a laptop on fire",
    "a sleepy moon",
  ],
];
const SIZE = 192;

await using pipeline = await tokenizer().generator("bitdance", { size: SIZE }).load();
const rows = [];
for (const [row, prompt] of PROMPTS.entries()) {
  const { images } = await pipeline.generate({ prompt, seed: row * prompt.length });
  rows.push(await Promise.all(images.map((image) => image.resize({ width: SIZE + 16, height: SIZE }))));
}
writeFileSync(new URL("../docs/samples/stickers.png", import.meta.url), await sheetOf(rows).png());
