// The editing methods' formulas, on models small enough to work out by hand.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Canvas } from "../../src/editing/canvas.ts";
import { type Corruption, Gaps } from "../../src/editing/inversion.ts";
import { blending, readMask } from "../../src/editing/mask.ts";
import { masked } from "../../src/editing/masked.ts";
import { multinomial, ratesUpTo, reverseStep } from "../../src/editing/multinomial.ts";
import { keptShare, reverseWeights, swapped } from "../../src/generators/imagebart.ts";
import { hiddenAfter } from "../../src/generators/maskgit.ts";
import { resized } from "../../src/image/resize.ts";
import { atOnce } from "../../src/image/steps.ts";
import { Random } from "../../src/math/random.ts";
import { normalise } from "../../src/samplers/categorical.ts";
import { assertClose, assertFollows, isError, largestGap, normal, paint, SEEDED } from "../support/index.ts";

Deno.test("the cosine schedule leaves MaskGIT's counts hidden", () => {
  assert.deepEqual([1, 2, 3, 4, 5, 6, 7, 8].map((pass) => hiddenAfter(pass, 8, 1024)), [
    1004,
    946,
    851,
    724,
    568,
    391,
    199,
    0,
  ]);
});

Deno.test("ImageBART's chain has the paper's shares, and its steps compose", () => {
  const kept = (rates: number[]) => rates.map((_, step) => keptShare(rates.slice(0, step + 1)));
  assert.deepEqual(kept([0.09, 0.104, 0.139, 0.266, 1]).map((share) => Math.floor(256 * share)), [
    232,
    208,
    179,
    131,
    0,
  ]);
  assert.deepEqual(kept([0.152, 0.231, 1]).map((share) => Math.floor(256 * share)), [217, 166, 0]);
  assert.ok(largestGap(kept([1 / 4, 1 / 3, 1 / 2, 1]), [3 / 4, 2 / 4, 1 / 4, 0]) < 1e-12);
  const random = new Random(1);
  const twice = Array.from({ length: 5000 }, () => swapped(swapped(0, 0.2, 4, random), 0.5, 4, random));
  assertFollows(twice, [0.4 + 0.15, 0.15, 0.15, 0.15]);
});

Deno.test("ImageBART's reverse step is the posterior", () => {
  const posterior = (noisier: number, kept: number, rate: number) =>
    normalise(reverseWeights(Float32Array.of(7, 0, 0, 0), noisier, kept, rate));
  assert.ok(largestGap(posterior(1, 0.8, 0.5), [17, 5, 1, 1].map((each) => each / 24)) < 1e-6);
  assert.deepEqual([...posterior(1, 1, 0.5)], [1, 0, 0, 0]);
  assert.deepEqual(posterior(1, 0.8, 1), posterior(2, 0.8, 1));
});

Deno.test("the mask-and-replace posterior is Bayes' rule", () => {
  const codes = 3;
  const clean = Float32Array.of(0.5, 0.3, 0.2);
  for (const step of [1, 2, 5]) {
    const before = ratesUpTo(step - 1, 5, codes);
    const now = ratesUpTo(step, 5, codes);
    const law = ({ keep, each, mask }: typeof now, from: number, to: number) =>
      from === codes ? +(to === codes) : to === codes ? mask : each + (from === to ? keep : 0);
    const keep = now.keep / before.keep;
    const mask = 1 - (1 - now.mask) / (1 - before.mask);
    const one = { keep, mask, each: (1 - keep - mask) / codes };
    for (const token of [0, 2, codes]) {
      const through = (own: number) =>
        [0, 1, 2, 3].map((between) => law(before, own, between) * law(one, between, token));
      for (const own of [0, 1]) assertClose(through(own).reduce((a, b) => a + b), law(now, own, token), 1e-12);
      const expected = [0, 1, 2, 3].map((between) =>
        clean.reduce((sum, share, own) => sum + share * through(own)[between] / law(now, own, token), 0)
      );
      assert.ok(largestGap(reverseStep(clean, token, before, now), expected) < 1e-6);
    }
  }
});

Deno.test("the gaps are an anchor plus the change that the new prompt asks for", async () => {
  const oneSlot: Corruption = {
    at: () => Uint32Array.of(0),
    scores: (logits) => logits,
    target: () => Float32Array.of(4, 0, 0),
    moved: (chosen) => chosen,
  };
  const always = (...logits: number[]) => () => Promise.resolve(Float32Array.from(logits));
  const gaps = new Gaps(oneSlot, 1);
  await gaps.record(always(1, 0, -1), 1);
  const edits = (logits: number[], anchor: number, noise: number) =>
    Array.fromAsync(
      { length: 4000 },
      async (_, seed) => (await gaps.edit(always(...logits), { start: 1, anchor, noise }, seed))[0],
    );
  assertFollows(await edits([-1, 3, 0], 0.7, 0.3), [0.0018, 0.9978, 0.0005]);
  assertFollows(await edits([-1, 3, 0], 1, 1), [...normalise(Float32Array.of(2, 3, 1).map(Math.exp))]);
  assertFollows(await edits([0, 1, 0], 0, 1), [...normalise(Float32Array.of(0, 1, 0).map(Math.exp))]);
});

Deno.test("with the source prompt, no noise and full anchoring, any denoiser retraces the picture", async () => {
  await fc.assert(
    fc.asyncProperty(fc.nat(), fc.integer({ min: 1, max: 9 }), fc.constantFrom(0.3, 1), async (seed, steps, start) => {
      const random = new Random(seed);
      const ids = new Uint32Array(12).map(() => 5 * random.uniform());
      const inverted = { ids, codebook: normal([5, 2], seed), steps, seed, firmness: 10 };
      for (const corruption of [masked(inverted, "nested"), masked(inverted, "fresh"), multinomial(inverted)]) {
        const seen: Uint32Array[] = [];
        const untrained = (tokens: Uint32Array) => {
          seen.push(tokens);
          return Promise.resolve(
            normal([12, 5], tokens.reduce((sum, token) => 3 * sum + token)).data.map((each) => 9 * each),
          );
        };
        const gaps = new Gaps(corruption, steps);
        await gaps.record(untrained, start);
        const recorded = seen.splice(0);
        assert.deepEqual(await gaps.edit(untrained, { start, anchor: 1, noise: 0 }, 1), ids);
        assert.deepEqual(seen.reverse(), recorded);
      }
    }),
    { ...SEEDED, numRuns: 40 },
  );
});

const row = (...pixels: number[][]) => paint(pixels.length, 1, (x) => pixels[x]);
const weightsOf = (pixels: ReturnType<typeof row>, invert = false) => [...readMask(pixels, pixels, invert).weights];

Deno.test("a mask is read by its brightness, or by its transparency if it has any", () => {
  const greys = row(...[0, 9, 128, 250, 255].map((grey) => [grey, grey, grey, 255]));
  assert.deepEqual(weightsOf(greys), [0, 0, 128, 255, 255]);
  assert.deepEqual(weightsOf(greys, true), [255, 255, 127, 0, 0]);
  assert.deepEqual(weightsOf(row([255, 255, 255, 255], [0, 0, 0, 0], [9, 9, 9, 55])), [0, 255, 200]);
  assert.throws(
    () => weightsOf(row([3, 3, 3, 255])),
    isError("invalid-image", /mask is empty. Make the part to redraw white/),
  );
  assert.throws(
    () => readMask(greys, { width: 1, height: 5 }, false),
    isError("invalid-image", /mask is 5×1, but the picture is 1×5/),
  );
});

Deno.test("grey blends by alpha, and black keeps even the colour of a transparent pixel", () => {
  const original = row([9, 8, 7, 0], [200, 0, 0, 255], [200, 0, 0, 0]);
  const result = atOnce(blending(original, row(...Array(3).fill([0, 0, 100, 255])), {
    width: 3,
    height: 1,
    weights: Uint8Array.of(0, 51, 51),
  }));
  assert.deepEqual([...result.data], [9, 8, 7, 0, 160, 0, 20, 255, 0, 0, 100, 51]);
});

Deno.test("resizing averages areas, interpolates linearly, and lets no hidden colour bleed", () => {
  assert.deepEqual([...resized(row([200, 0, 0, 255], [0, 99, 0, 0]), { width: 1, height: 1 }).data], [200, 0, 0, 128]);
  const reds = (from: number[], width: number) =>
    [...resized(row(...from.map((red) => [red, 0, 0, 255])), { width, height: 1 }).data].filter((_, index) =>
      index % 4 === 0
    );
  assert.deepEqual([reds([0, 90, 180], 2), reds([0, 200], 4)], [[30, 150], [0, 50, 150, 200]]);
});

Deno.test("any picture fits the square, and any pixel of a mask frees a cell", async () => {
  const side = fc.integer({ min: 1, max: 150 });
  await fc.assert(
    fc.asyncProperty(side, side, fc.nat(), fc.constantFrom(255, 200), async (width, height, place, alpha) => {
      const picture = paint(width, height, (x, y) => [x, y, 0, alpha]);
      const canvas = new Canvas(picture, 32);
      assert.equal(Math.max(canvas.area.width, canvas.area.height), 32);
      const mask = { width, height, weights: new Uint8Array(width * height) };
      mask.weights[place % mask.weights.length] = 255;
      assert.ok(canvas.cellsUnder(mask, 8).includes(1));
      assert.deepEqual((await canvas.restore(canvas.square, undefined, canvas.square)).data, picture.data);
    }),
    SEEDED,
  );
  const wide = new Canvas(paint(64, 32, () => [0, 0, 0, 9]), 32);
  const corner = wide.cellsUnder({ width: 64, height: 32, weights: new Uint8Array(2048).fill(255, 0, 9) }, 8);
  assert.deepEqual([...corner.keys()].filter((cell) => corner[cell]), [16, 17]);
});

Deno.test("a plain backdrop is cut out for the model and put back, and what it encloses is kept", async () => {
  const ring = paint(
    32,
    32,
    (x, y) => Math.abs(Math.hypot(x - 16, y - 16) - 9) < 2 ? [200, 0, 0, 255] : [250, 250, 240, 255],
  );
  const canvas = new Canvas(ring, 32);
  assert.deepEqual([0, 16 * 32 + 16].map((pixel) => canvas.square.data[4 * pixel + 3]), [0, 255]);
  assert.deepEqual((await canvas.restore(canvas.square, undefined)).data, ring.data);
});
