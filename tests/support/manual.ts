/** What the manual's examples need in order to run. */
import assert from "node:assert/strict";
import jpeg from "jpeg-js";
import { Picture, tokenizer } from "../../mod.ts";
import { examples } from "./examples.mjs";
import { paint, waves } from "./index.ts";

export const EXAMPLES = examples();

/** The files that examples read. */
export const FILES = await (async () => {
  await using pipeline = await tokenizer().generator().load({ device: "cpu" });
  const [heart, smiley] = (await pipeline.generate({ prompt: ["red heart", "smiling face"], seed: 0 })).images;
  const photo = jpeg.encode(waves(96, 64), 90).data;
  return {
    "heart.png": await heart.png(),
    "smiley.png": await smiley.png(),
    "mouth.png": await new Picture(paint(32, 32, (_, y) => y < 18 ? [0, 0, 0, 255] : [255, 255, 255, 255])).png(),
    "photo.jpg": photo,
    "photos/a.jpg": photo,
    "prompts.txt": "cat face\nred apple\n",
    "pictures.txt": "heart.png\nsmiley.png\n",
    "jobs.csv": EXAMPLES.find(({ language }) => language === "csv").code,
  };
})();

export async function succeed(command: string, args: string[], cwd: string, env = {}) {
  const { code, stderr } = await new Deno.Command(command, { args, cwd, env }).output();
  assert.equal(code, 0, new TextDecoder().decode(stderr));
}
