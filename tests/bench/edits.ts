/** Measures edits of held-out emoji: a change of colour, and a new upper half. `--tuning` takes other emoji. */
import process from "node:process";
import { psnr } from "../../evaluate.ts";
import { type EditOptions, type Pixels, tokenizer } from "../../mod.ts";
import { cropped } from "../../src/image/resize.ts";
import { paint } from "../support/index.ts";
import { agrees, type Case, heldOut, judge, outline, recolouring, row, SIDE } from "./edit_measures.ts";

const [folder, mode] = process.argv.slice(2);
if (!folder) throw new Error("Usage: deno task bench:edits EMOJI [--tuning]");
const suite = mode === "--tuning" ? "tuning" : "test";
const cases = await heldOut(folder, suite, 96);
const load = (name: "maskgit" | "imagebart" | "ar" | "rear") =>
  tokenizer().generator(name).load({ device: "cpu", threads: 1 });
const [maskgit, imagebart, ar, rear] = await Promise.all([
  load("maskgit"),
  load("imagebart"),
  load("ar"),
  load("rear"),
]);
const maskOf = (inside: (x: number, y: number) => boolean) =>
  paint(SIDE, SIDE, (x, y) => inside(x, y) ? [255, 255, 255, 255] : [0, 0, 0, 255]);

const RECOLOURINGS: Record<string, (each: Case) => EditOptions> = {
  "inversion, strength 0.25": ({ caption }) => ({ sourcePrompt: caption, strength: 0.25 }),
  "inversion": ({ caption }) => ({ sourcePrompt: caption }),
  "inversion, strength 0.75": ({ caption }) => ({ sourcePrompt: caption, strength: 0.75 }),
  "inversion, multinomial": ({ caption }) => ({ sourcePrompt: caption, form: "multinomial" }),
  "re-noising, 0.6": () => ({ method: "vary", strength: 0.6, scale: 3 }),
  "re-noising, 0.85": () => ({ method: "vary", strength: 0.85, scale: 3 }),
  "re-noising, 0.95": () => ({ method: "vary", strength: 0.95, scale: 3 }),
  "inpainting the silhouette": ({ image }) => ({ mask: maskOf((x, y) => image.data[4 * (y * SIDE + x) + 3]! > 127) }),
};
console.log(`${cases.length} emoji\nRecolouring | Agreement, % | Structure | Outline`);
for (const [name, optionsFor] of Object.entries(RECOLOURINGS)) {
  const edit = async (each: Case, seed: number) =>
    (await maskgit.edit({ image: each.image, prompt: each.recoloured[0], seed, ...optionsFor(each) })).images[0];
  console.log(await recolouring(name, cases, edit));
}

const upper = (image: Pixels) => cropped(image, { left: 0, top: 0, width: SIDE, height: SIDE / 2 });
const inpaint = (pipeline: typeof ar) => async ({ image, caption: prompt }: Case, seed: number) =>
  (await pipeline.edit({ image, prompt, seed, mask: maskOf((_, y) => y < SIDE / 2) })).images[0];
/** A next-token generator draws the upper half first, so it cannot see the lower. */
const blind = (pipeline: typeof ar) => async ({ image, caption: prompt }: Case, seed: number) => {
  const { data } = upper((await pipeline.generate({ prompt, seed })).images[0]);
  return { ...image, data: image.data.map((value, index) => data[index] ?? value) };
};
const COMPLETIONS = {
  ar: blind(ar),
  rear: blind(rear),
  imagebart: inpaint(imagebart),
  maskgit: inpaint(maskgit),
};
console.log("Upper half | Agreement, % | PSNR | Outline | Distance");
for (const [name, complete] of Object.entries(COMPLETIONS)) {
  const figures = [];
  const images = [];
  for (const [seed, each] of cases.entries()) {
    const image = await complete(each, seed);
    images.push(image);
    const halves = [upper(each.image), upper(image)] as const;
    const rivals = cases.map(({ caption }) => caption).filter((caption) => caption !== each.caption);
    figures.push([100 * +await agrees(image, [each.caption, ...rivals]), psnr(...halves), outline(...halves)]);
  }
  console.log(`${row(name, figures, [0, 1, 2])} | ${judge.suites[suite].distance(await judge.see(images)).toFixed(1)}`);
}
