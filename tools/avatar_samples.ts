/** Draws the README's avatars, with fixed prompts and seeds, and none picked or left out. */
import { mkdirSync, writeFileSync } from "node:fs";
import { type Picture, tokenizer } from "../mod.ts";
import { sheetOf } from "./sheet.ts";

const FOLDER = new URL("../docs/samples/avatars/", import.meta.url);
const GENERATORS = ["bitdance", "ar", "rear", "tensor-ar", "var", "maskgit", "imagebart", "flow"] as const;
const EDITS = ["no glasses", "blue hair", "short hair", "a yellow beanie", "sunglasses", "laughing", "a green hoodie"];
const HER = "a smiling woman with curly red hair and glasses";
const family = tokenizer().model("avatars");

const save = async (name: string, row: readonly Picture[]): Promise<void> =>
  writeFileSync(new URL(`${name}.png`, FOLDER), await sheetOf([row]).png());

mkdirSync(FOLDER, { recursive: true });
await using drawer = await family.generator().load();
const { images } = await drawer.generate({ prompt: HER, seed: 0, count: 8 });
await save("seeds", images);
await save("anyone", (await drawer.generate({ seed: 0, count: 8 })).images);

const ofEach = [];
for (const generator of GENERATORS) {
  await using pipeline = await family.generator(generator).load();
  ofEach.push((await pipeline.generate({ prompt: "a man with a beard in a blue hoodie", seed: 0 })).images[0]);
}
await save("generators", ofEach);

await using editor = await family.generator("maskgit").load();
const edited = await editor.edit({ image: images[0], sourcePrompt: HER, prompt: EDITS, seed: 0 });
await save("edits", [images[0], ...edited.images]);
