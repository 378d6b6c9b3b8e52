// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { psnr } from "../../evaluate.ts";
import { Latents, tokenizer } from "../../mod.ts";
import { Random } from "../../src/math/random.ts";
import { sparsify } from "../../src/math/sparsify.ts";
import { analyse, filterPair } from "../../src/math/wavelets.ts";
import { assertClose, fixture, isError, largestGap, paint, SEEDED, waves } from "../support/index.ts";

const oracles = fixture("oracles.json");
const FILTERS = ["haar", "coif1"] as const;
const load = (options: any) => tokenizer("wavelet", { sparsity: 0, ...options }).load();
const energy = (values: ArrayLike<number>) => Array.from(values).reduce((sum, value) => sum + value ** 2, 0);

Deno.test("latents equal those built from PyWavelets", async () => {
  for (const filter of FILTERS) {
    const pipeline = await load({ filter, levels: 3 });
    const { data } = await pipeline.encode({ width: 24, height: 16, data: Uint8Array.from(oracles.pixels) });
    assert.ok(largestGap(data, oracles.wavelets[filter]) < 1e-5, filter);
  }
});

Deno.test("the filters have the stated sums, and Haar gives the worked example", () => {
  const sum = (values: number[]) => values.reduce((a, b) => a + b);
  for (const [low, high] of FILTERS.map(filterPair)) {
    assert.ok(largestGap([sum(low), energy(low), sum(high)], [Math.SQRT2, 1, 0]) < 1e-12);
  }
  assertClose(sum(filterPair("coif1")[1].map((tap, index) => tap * index)), 0, 1e-12);
  const plane = { data: Float32Array.of(1, 2, 3, 4), width: 2, height: 2 };
  analyse(plane, 1, "haar");
  assert.ok(largestGap(plane.data, [5, -1, -2, 0]) < 1e-6);
});

Deno.test("tokens have 1.5 · 4^L channels, and a plain colour has only its three coarse values", async () => {
  for (const levels of [2, 3, 4, 5]) {
    const { shape, data } = await (await load({ filter: "coif1", levels })).encode(
      paint(128, 128, () => [0, 0, 255, 255]),
    );
    assert.deepEqual(shape, [128 >> levels, 128 >> levels, [24, 96, 384, 1536][levels - 2]]);
    const coarse = [0.114 * 2 ** levels, 0.5 * 2 ** (levels - 1), -0.114 / 1.402 * 2 ** (levels - 1)];
    assert.ok(largestGap(data.subarray(0, shape[2]), [...coarse, ...Array(shape[2] - 3).fill(0)]) < 1e-5);
  }
});

Deno.test("with nothing dropped, grey and alpha come back exactly at any size, and energy is kept", async () => {
  const side = fc.integer({ min: 1, max: 50 });
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...FILTERS),
      fc.integer({ min: 2, max: 6 }),
      side,
      side,
      fc.boolean(),
      async (filter, levels, width, height, opaque) => {
        const random = new Random(width);
        const image = paint(
          width,
          height,
          () => [...Array(3).fill(255 * random.uniform()), opaque ? 255 : 1 + 250 * random.uniform()],
        );
        const pipeline = await load({ filter, levels });
        assert.deepEqual((await pipeline.decode((await pipeline.encode(image)).pxl())).data, image.data);
      },
    ),
    { ...SEEDED, numRuns: 40 },
  );
  const grey = paint(32, 48, (x, y) => [...Array(3).fill(x * y % 251), 255]);
  const { data } = await (await load({ filter: "coif1" })).encode(grey);
  assertClose(energy(data), energy(grey.data.filter((_, index) => index % 4 === 0)) / 255 ** 2, 1e-3);
});

Deno.test("sparsity drops what a stable sort by magnitude would", () => {
  const value = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.float({ noNaN: true, noDefaultInfinity: true }));
  fc.assert(
    fc.property(fc.array(value, { minLength: 1, maxLength: 60 }), fc.nat(100), (list, percent) => {
      const values = Float32Array.from(list);
      const expected = Float32Array.from(list);
      const order = [...list.keys()].sort((a, b) => Math.abs(list[a]) - Math.abs(list[b]));
      for (const index of order.slice(0, Math.round(percent / 100 * list.length))) expected[index] = 0;
      sparsify(values, percent / 100, list.length, list.length);
      assert.equal(largestGap(values, expected), 0);
    }),
    SEEDED,
  );
});

Deno.test("the squared error is that of the dropped coefficients, and dropping shrinks the file", async () => {
  const random = new Random(1);
  const grey = paint(64, 64, (x) => [...Array(3).fill(80 + x + 40 * random.uniform()), 255]);
  const whole = await load({ filter: "coif1" });
  const sparse = await load({ filter: "coif1", sparsity: 0.8 });
  const all = await whole.encode(grey);
  const kept = await sparse.encode(grey);
  assert.equal(kept.data.filter((value) => value === 0).length, Math.round(0.8 * 1.5 * 64 ** 2));
  assertClose(kept.bitsPerPixel, 1.5 * (1 + 0.2 * 32), 0.01);
  const dropped = energy(all.data) - energy(kept.data);
  assertClose(psnr(grey, await whole.decode(kept)), -10 * Math.log10(dropped / 64 ** 2), 0.02);
});

Deno.test("a picture whose padding would not fit in memory is refused", async () => {
  const line = { width: 3e6, height: 1, data: new Uint8Array(3e6) };
  await assert.rejects((await load({ levels: 6 })).encode(line), isError("invalid-image", /too long and thin/));
});

Deno.test("a Haar token depends on its own block alone", async () => {
  const pipeline = await load({ levels: 3 });
  const image = waves(16, 8);
  const before = await pipeline.encode(image);
  const after = await pipeline.encode({ ...image, data: image.data.with(4 * 8, 0) });
  assert.deepEqual(after.data.subarray(0, 96), before.data.subarray(0, 96));
  assert.notDeepEqual(after.data.subarray(96), before.data.subarray(96));
});

Deno.test("the block projection keeps the coarse levels and alpha, and loses only what it cannot hold", async () => {
  for (const filter of FILTERS) {
    const plain = await load({ filter });
    const projected = await load({ filter, projection: true });
    const image = waves(48, 32);
    const faded = paint(16, 16, (x, y) => [9, 9, 9, x * y]);
    const wide = await plain.encode(image);
    const narrow = await projected.encode(image);
    assert.deepEqual(narrow.shape, [2, 3, 128]);
    assert.deepEqual(narrow.data.subarray(0, 48), wide.data.subarray(0, 48));
    assert.ok(energy(narrow.data) <= energy(wide.data) * 1.0001);
    const coarseOnly = new Latents({
      ...narrow,
      data: narrow.data.map((value, index) => index % 128 < 48 ? value : 0),
    });
    assert.ok(psnr(image, await projected.decode(narrow)) > psnr(image, await projected.decode(coarseOnly)) + 0.5);
    const alphaOf = ({ data }: any) => data.filter((_: number, index: number) => index % 4 === 3);
    assert.deepEqual(alphaOf(await projected.decode(await projected.encode(faded))), alphaOf(faded));
    await assert.rejects(plain.decode(narrow), isError("model-mismatch", /projection=true/));
  }
  await assert.rejects(
    load({ levels: 5, projection: true }),
    isError("invalid-option", /no projection for haar with 5 levels.*"haar-3"/),
  );
});
