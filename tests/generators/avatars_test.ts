// What the avatar generators draw. `deno task bench:avatars` measures it on many more pictures.
// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { loadJudge, namesFor, tokenizer } from "../../mod.ts";
import { meanOf } from "../../src/metrics/estimate.ts";
import { splitWord, TRAITS } from "../../src/text/avatars/traits.ts";
import WITHHELD from "../../zoo/recipes/avatars/withheld.json" with { type: "json" };
import { FAMILY_MODELS } from "../../zoo/starters.ts";
import { closestPair, sharpness } from "../bench/avatars/pixels.ts";
import { assertDrawsAsPyTorch } from "../support/pytorch.ts";

const judge = await loadJudge({ model: "avatars", device: "cpu" });
const traitsOf = async (images: any) => (await judge.see(images)).map((each) => judge.traitsOf(each));
const PROMPTS = {
  "a woman with curly red hair and glasses": { hairShape: "curly", hairColour: "red", glasses: "glasses" },
  "a bald man with a beard in a blue hoodie": { hairLength: "bald", beard: "beard", clothesColour: "blue" },
  "dark skin, a yellow beanie and sunglasses": { skin: "dark", headwearColour: "yellow", glasses: "sunglasses" },
};

for (const { id, generator } of FAMILY_MODELS) {
  if (!generator) continue;
  Deno.test(`${id} draws what PyTorch draws, on cpu and wasm`, () => assertDrawsAsPyTorch(id, generator));

  const chain: any = tokenizer().model(id).generator();
  const chains = [
    ...namesFor("sampler", { generator }).map((name) => [name, chain.sampler(name)]),
    ...namesFor("guidance", { generator }).slice(1).map((name) => [name, chain.guidance(name)]),
  ];
  for (const [name, each] of chains) {
    Deno.test(`${id} with ${name} draws the named traits, sharply, and the seed decides the rest`, async () => {
      await using pipeline = await each.load({ device: "cpu", threads: 1 });
      const { images } = await pipeline.generate({ prompt: Object.keys(PROMPTS), seed: 0, count: 2 });
      const shown = (await traitsOf(images)).flatMap((seen, at) =>
        Object.entries(Object.values(PROMPTS)[at >> 1]).map(([trait, value]) => +(seen[trait] === value))
      );
      assert.ok(meanOf(shown) > 0.8, `${meanOf(shown)} of the traits show`);
      assert.ok(meanOf(images.map(sharpness)) > 0.8);
      assert.ok(closestPair(images).share > 0.03);
    });
  }
}

Deno.test("with no prompt, faces are pleasant, unlike each other, and of every skin tone and style", async () => {
  await using pipeline = await tokenizer().model("avatars").generator().load();
  const { images } = await pipeline.generate({ seed: 0, count: 100 });
  const seen = await traitsOf(images);
  const count = (trait: string, ...values: string[]) => seen.filter((each) => values.includes(each[trait])).length;
  for (const trait of ["skin", "style"]) {
    for (const value of TRAITS[trait]) assert.ok(count(trait, value) >= 50 / TRAITS[trait].length, value);
  }
  assert.ok(count("expression", "sad", "angry", "surprised") <= 3);
  assert.equal(count("headwear", "hijab", "turban"), 0);
  assert.ok(closestPair(images).share > 0.05);
});

Deno.test("pairs of traits that training never showed together are drawn", async () => {
  await using pipeline = await tokenizer().model("avatars").generator().load();
  const { images } = await pipeline.generate({ prompt: WITHHELD.map((pair) => pair.join(", ")), seed: 0, count: 4 });
  const shown = (await traitsOf(images)).map((seen, at) =>
    +WITHHELD[at >> 2].map(splitWord).every(([trait, value]) => seen[trait] === value)
  );
  assert.ok(meanOf(shown) >= 0.8, `${meanOf(shown)} of the pairs show`);
});
