// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { loadJudge, Picture, tokenizer } from "../../mod.ts";
import { relevanceFrom } from "../../src/editing/relevance.ts";
import { meanOf } from "../../src/metrics/estimate.ts";
import { edited } from "../../src/text/avatars/edited.ts";
import { splitWord } from "../../src/text/avatars/traits.ts";
import { withPaletteCells } from "../../src/tokenizers/palette.ts";
import { keptShare, sharpness } from "../bench/avatars/pixels.ts";
import { assertClose } from "../support/index.ts";

const family = tokenizer().model("avatars");
const judge = await loadJudge({ model: "avatars", device: "cpu" });
const drawer = await family.generator().load({ threads: 1 });
const editor = await family.generator("maskgit").load({ threads: 1 });
const traitsOf = async (images: any) => (await judge.see(images)).map((each) => judge.traitsOf(each));

function band(top: number, bottom: number) {
  const data = new Uint8ClampedArray(4 * 128 * 128).map((_, at) => at % 4 === 3 ? 255 : 0);
  return new Picture({ width: 128, height: 128, data: data.fill(255, 4 * 128 * top, 4 * 128 * bottom) });
}

Deno.test("an edit keeps what its prompt does not speak of, and drops what it leaves out on purpose", () => {
  const portrait = (text: string) => Object.fromEntries(text.split(" ").filter(Boolean).map(splitWord));
  for (
    const [before, asked, after] of [
      ["gender:woman glasses:glasses", "gender:woman", "gender:woman glasses:none"],
      ["expression:smiling", "", "expression:neutral"],
      ["gender:man glasses:glasses", "beard:beard", "gender:man glasses:glasses beard:beard"],
      ["gender:man glasses:glasses", "gender:man beard:beard", "gender:man glasses:none beard:beard"],
      ["gender:man glasses:glasses beard:beard", "gender:man glasses:none", "gender:man glasses:none beard:beard"],
      ["gender:man expression:sad", "gender:man beard:beard", "gender:man expression:sad beard:beard"],
      ["hairLength:long hairColour:red", "hairShape:mohawk", "hairShape:mohawk hairColour:red"],
      ["headwear:cap headwearColour:red", "", "headwear:none"],
    ]
  ) assert.deepEqual(edited(portrait(before), portrait(asked)), portrait(after), `${before} → ${asked}`);
});

Deno.test("relevance is the total variation between two laws, and tells which tokens lose", async () => {
  const logits = (...shares: number[]) => () => Promise.resolve(Float32Array.from(shares, Math.log));
  const relevanceOf = await relevanceFrom(logits(0.3, 0.7, 0.9, 0.1, 0.9, 0.1), Uint32Array.of(0, 0, 1), 2);
  const relevance = await relevanceOf(logits(0.3, 0.7, 0.2, 0.8, 0.2, 0.8));
  [0, 0.7, 0.7].forEach((expected, slot) => assertClose(relevance[slot].variation, expected, 1e-6));
  assert.deepEqual(relevance.map(({ loses }) => loses), [false, true, false]);
});

Deno.test("a mask frees the colours that it covers and those that are unused, wherever the palette's cells lie", () => {
  const coverage = { shape: [4, 1, 2], data: Float32Array.of(9, 0, 9, 9, 0, 9, 0, 0) };
  const cells = withPaletteCells(Uint8Array.of(0, 1, 1, 1, 0, 0), 3, coverage, Uint8Array.of(1, 0));
  assert.deepEqual([...cells], [1, 0, 1, 0, 1, 0]);
});

for (
  const [sourcePrompt, prompt, trait, value, least] of [
    ["a woman without glasses", "a woman with glasses", "glasses", "glasses", 0.85],
    ["a woman with glasses", "a woman", "glasses", "none", 0.85],
    ["a clean-shaven man", "add a beard", "beard", "beard", 0.85],
    ["a man with brown hair", "blue hair", "hairColour", "blue", 0.6],
  ] as const
) {
  Deno.test(`"${sourcePrompt}" becomes "${prompt}", and stays the same person`, async () => {
    const { images } = await drawer.generate({ prompt: sourcePrompt, seed: 0, count: 5 });
    const results = [];
    for (const image of images) results.push((await editor.edit({ image, sourcePrompt, prompt, seed: 0 })).images[0]);
    const [before, after] = [await traitsOf(images), await traitsOf(results)];
    assert.ok(after.filter((seen, at) => seen[trait] === value && seen.skin === before[at].skin).length >= 4);
    assert.ok(meanOf(results.map((each, at) => keptShare(images[at], each))) >= least);
  });
}

Deno.test("an edit keeps an avatar's size, background and round crop", async () => {
  for (const round of [false, true]) {
    const look = { seed: 3, size: 256, background: "lavender", round };
    const [image] = (await drawer.generate({ prompt: "a woman with short hair, no glasses", ...look })).images;
    const [result] = (await editor.edit({ image, prompt: "glasses", seed: 0 })).images;
    assert.ok(result.data.every((value, at) => at % 4 < 3 || value === image.data[at]));
    assert.ok(keptShare(image, result) > 0.85 && keptShare(image, result) < 0.99);
    assert.ok(sharpness(result) > 0.75);
  }
});

for (const generator of ["maskgit", "imagebart"] as const) {
  Deno.test(`${generator} inpaints by words, anew for each seed, and only under the mask`, async () => {
    await using pipeline = await family.generator(generator).load({ threads: 1 });
    const [image] = (await drawer.generate({ prompt: "a man with short hair, no glasses, no hat", seed: 0 })).images;
    const { images } = await pipeline.edit({ image, mask: band(32, 80), prompt: "glasses", seed: 0, count: 4 });
    assert.ok((await traitsOf(images)).filter(({ glasses }) => glasses === "glasses").length >= 3);
    assert.equal(new Set(images.map(({ data }) => data.join())).size, 4);
    for (const { data } of images) assert.deepEqual(data.subarray(4 * 128 * 80), image.data.subarray(4 * 128 * 80));
  });
}

Deno.test("an inversion runs the source prompt on hidden tokens once, however many pictures it gives", async () => {
  const { images: [image] } = await drawer.generate({ prompt: "a woman", seed: 1 });
  const inversion = await editor.invert({ image, sourcePrompt: "a woman", steps: 2 });
  const { statistics } = await editor.edit({ inversion, prompt: "a woman with glasses", seed: 1, count: 2 });
  // Each picture takes its two steps, and one call on hidden tokens.
  assert.equal(statistics.modelCalls, 2 + 1 + 1 / 2);
});
