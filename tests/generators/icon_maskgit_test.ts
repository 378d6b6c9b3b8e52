import assert from "node:assert/strict";
import { tokenizer } from "../../mod.ts";
import { psnr } from "../../src/metrics/psnr.ts";
import { paint } from "../support/index.ts";

Deno.test("maskgit at 128 px draws things in their own colours, as bitdance does, in any number of passes", async () => {
  await using maskgit = await tokenizer().generator("maskgit", { size: 128 }).load();
  await using bitdance = await tokenizer().generator("bitdance", { size: 128 }).load();
  const call = { prompt: ["a red heart", "pizza", "banana", "rainbow", "a blue fox"], seed: 0, style: "noto" };
  const expected = (await bitdance.generate(call)).images;
  for (const steps of [undefined, 6]) {
    for (const [index, image] of (await maskgit.generate({ ...call, steps })).images.entries()) {
      assert.ok(psnr(image, expected[index]) > 27, `${image.prompt}: ${psnr(image, expected[index])} dB`);
    }
  }
  // Only an empty corner is kept, which has no colour to lend.
  const mask = paint(128, 128, (x, y) => x < 8 && y > 119 ? [0, 0, 0, 255] : [255, 255, 255, 255]);
  const { images } = await maskgit.edit({ image: expected[0], mask, prompt: "a red heart", style: "noto" });
  assert.ok(psnr(images[0], expected[0]) > 27);
});
