// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { measureQuantizer } from "../../evaluate.ts";
import {
  binary,
  bsq,
  fitPq,
  fitRq,
  fsq,
  groupVq,
  kMeans,
  multichannel,
  multiScale,
  pq,
  rq,
  vq,
} from "../../quantizers.ts";
import { areaWeights, bicubicWeights, resize } from "../../src/math/maps.ts";
import { Random } from "../../src/math/random.ts";
import { joinDigits, splitDigits } from "../../src/quantizers/digits.ts";
import { assertClose, fixture, isError, largestGap, normal, SEEDED } from "../support/index.ts";

const oracles = fixture("oracles.json");
const given = { data: Float32Array.from(oracles.vectors), shape: [40, 4] };
const rebuilt = async (quantizer: any, vectors: any) =>
  quantizer.dequantize(await quantizer.quantize(vectors), vectors.shape);
const errorOf = async (quantizer: any, vectors: any) => (await measureQuantizer(quantizer, vectors)).error;
const rowsOf = ({ data, shape }: any) =>
  Array.from({ length: shape[0] }, (_, row) => [...data.subarray(row * shape[1], (row + 1) * shape[1])]);
const ramp = (copies: number) => ({
  data: Float32Array.from({ length: 4000 * copies }, (_, index) => (Math.floor(index / copies) + 0.5) / 2000 - 1),
  shape: [4000, copies],
});
const centres = (count: number) => Array.from({ length: count }, (_, cell) => [(2 * cell + 1) / count - 1]);

Deno.test("ids and vectors equal vector-quantize-pytorch's", async () => {
  // It numbers bits from the highest, and keeps a product's digits apart.
  const reversed = (ids: number[]) =>
    ids.map((id) => parseInt([...id.toString(2).padStart(4, "0")].reverse().join(""), 2));
  const joined = (digits: number[]) =>
    Array.from({ length: 40 }, (_, row) => digits[2 * row] + 6 * digits[2 * row + 1]);
  const cases: any = {
    vq: [vq(oracles.vq.tables[0])],
    pq: [pq(oracles.pq.tables), joined],
    rq: [rq(oracles.rq.tables)],
    fsq: [fsq([8, 5, 4, 3])],
    binary: [binary(4), reversed],
    bsq: [bsq(4), reversed],
  };
  for (const [name, [quantizer, renumber = (ids: number[]) => ids]] of Object.entries<any>(cases)) {
    assert.deepEqual([...await quantizer.quantize(given)], renumber(oracles[name].ids), name);
    assert.ok(largestGap(await rebuilt(quantizer, given), oracles[name].quantized) < 1e-5, name);
  }
});

Deno.test("digits join into the number that BigInt gives, and split again, past 2⁵³ too", () => {
  const digit = fc.integer({ min: 1, max: 2 ** 20 }).chain((radix) => fc.tuple(fc.constant(radix), fc.nat(radix - 1)));
  fc.assert(
    fc.property(fc.array(digit, { minLength: 1, maxLength: 12 }), (pairs) => {
      const radices = pairs.map(([radix]) => radix);
      const digits = pairs.map(([, value]) => Uint32Array.of(value));
      const id = joinDigits(digits, radices);
      const expected = pairs.reduceRight((sum, [radix, value]) => sum * BigInt(radix) + BigInt(value), 0n);
      assert.equal(id.reduceRight((sum, word) => sum << 32n | BigInt(word), 0n), expected);
      assert.deepEqual(splitDigits(id, radices), digits);
    }),
    SEEDED,
  );
});

Deno.test("PQ equals VQ over the product of its tables, and its error is the sum over blocks", async () => {
  const first = rowsOf(normal([5, 1], 1));
  const second = rowsOf(normal([7, 3], 2));
  const product = vq(second.flatMap((tail) => first.map((head) => [...head, ...tail])));
  assert.deepEqual(await pq([first, second]).quantize(given), await product.quantize(given));
  const block = (start: number, end: number) => ({
    data: Float32Array.from(rowsOf(given).flatMap((row) => row.slice(start, end))),
    shape: [40, end - start],
  });
  assertClose(
    await errorOf(product, given),
    await errorOf(vq(first), block(0, 1)) + await errorOf(vq(second), block(1, 4)),
    1e-6,
  );
});

Deno.test("scaling data and codes keeps the ids, and scales the error by the square", async () => {
  const codes = normal([30, 4], 1);
  const times4 = ({ data, shape }: any) => ({ data: data.map((value: number) => 4 * value), shape });
  assert.deepEqual(await vq(times4(codes)).quantize(times4(given)), await vq(codes).quantize(given));
  assertClose(await errorOf(vq(times4(codes)), times4(given)), 16 * await errorOf(vq(codes), given), 1e-6);
});

Deno.test("errors on uniform and Gaussian sources match their closed forms", async () => {
  assertClose(await errorOf(vq(centres(5)), ramp(1)), 1 / 75, 1e-6);
  assertClose(await errorOf(vq(centres(16).map(([a]) => [a, a])), ramp(2)), 1 / 384, 1e-6);
  assertClose(await errorOf(pq([centres(4), centres(4)]), ramp(2)), 1 / 24, 1e-6);
  const { data, shape } = normal([20_000, 8], 1);
  assertClose(
    await errorOf(binary(8), { data: data.map((value) => value * Math.sqrt(2 / Math.PI)), shape }) / 8,
    0.363,
    0.003,
  );
  const unit = Float32Array.from(
    rowsOf({ data, shape }).flatMap((row) => row.map((value) => value / Math.hypot(...row))),
  );
  assertClose(await errorOf(bsq(8), { data: unit, shape }), 0.354, 0.003);
  const sample = normal([1500, 8], 2);
  assertClose(await errorOf(vq(normal([4096, 8], 3)), sample), 1.47, 0.06);
  assertClose(await errorOf(pq([normal([64, 4], 4), normal([64, 4], 5)]), sample), 1.9, 0.25);
});

Deno.test("the paper's set-up compresses 32-fold, and usage counts the ids seen", async () => {
  const figures = await measureQuantizer(multichannel(binary(16), 2), normal([16, 16, 32], 1));
  assert.deepEqual([figures.tokensPerVector, figures.bitsPerVector, figures.compression], [2, 32, 32]);
  const half = await measureQuantizer(vq([[-0.5], [0.5], [9], [10]]), ramp(1));
  assert.equal(half.usage, 0.5);
  assertClose(half.relativeError, 1 / 4, 1e-6);
});

Deno.test("FSQ has exactly its levels, and binary counts zero as −1", async () => {
  const wide = { data: ramp(1).data.map((value) => 30 * value), shape: [4000, 1] };
  for (const levels of [2, 3, 4, 5, 8]) assert.equal(new Set(await fsq([levels]).quantize(wide)).size, levels);
  assert.deepEqual([...await rebuilt(binary(3), { data: Float32Array.of(0, -0, 1e-30), shape: [3] })], [-1, -1, 1]);
});

Deno.test("binary tokens of up to 256 bits give back the signs", async () => {
  for (const bits of [1, 31, 32, 33, 64, 100, 128, 256]) {
    const vectors = normal([9, bits], bits);
    assert.equal((await binary(bits).quantize(vectors)).length, 9 * Math.ceil(bits / 32));
    assert.deepEqual(await rebuilt(binary(bits), vectors), vectors.data.map(Math.sign));
  }
  assert.deepEqual([...await binary(33).quantize({ data: new Float32Array(33).fill(1), shape: [33] })], [
    2 ** 32 - 1,
    1,
  ]);
});

Deno.test("multichannel tokens equal PQ with tied tables, and quantizing twice changes nothing", async () => {
  const table = normal([9, 2], 1);
  const chunks = multichannel(vq(table), 2);
  const data = await rebuilt(chunks, given);
  assert.deepEqual(data, await rebuilt(pq([table, table]), given));
  assert.deepEqual(await chunks.quantize({ data, shape: given.shape }), await chunks.quantize(given));
  assert.deepEqual(chunks.idShape([5, 8, 4]), [5, 8, 2]);
});

const weights = {
  core: rowsOf(normal([6, 4], 1)),
  projections: [2, 3].map((seed) => rowsOf(normal([4, 4], seed))),
  centres: rowsOf(normal([2, 4], 4)),
};
const allCodes = (quantizer: any) =>
  quantizer.dequantize(new Uint32Array(quantizer.codebookSize).map((_, id) => id), [
    quantizer.codebookSize,
    quantizer.dimensions,
  ]);

Deno.test("Group-VQ's ids interleave the groups", async () => {
  const small = { core: [[1, 0], [0, 2]], projections: [[[1], [10]], [[-1], [5]]], centres: [[100], [200]] };
  assert.deepEqual([...await allCodes(groupVq(small))], [101, 199, 120, 210]);
  assert.throws(() => groupVq({ ...small, centres: [[1]] }), isError("invalid-model", /matching sizes/));
});

Deno.test("extending Group-VQ keeps old ids, and raises no vector's error", async () => {
  await fc.assert(
    fc.asyncProperty(fc.nat(60), fc.nat(60), fc.nat(), async (added, more, seed) => {
      const [small, large] = [12 + added, 12 + added + more].map((codebookSize) =>
        groupVq(weights, { codebookSize, seed })
      );
      assert.deepEqual((await allCodes(large)).subarray(0, 4 * (12 + added)), await allCodes(small));
      assert.ok(large.startsWith(groupVq(weights).codebookId!) && large.startsWith(small.codebookId!, 12 + added));
      for (const row of rowsOf(given).slice(0, 8)) {
        const vector = { data: Float32Array.from(row), shape: [4] };
        assert.ok(await errorOf(large, vector) <= await errorOf(small, vector));
      }
    }),
    { ...SEEDED, numRuns: 30, examples: [[0, 0, 5]] },
  );
  assert.equal(groupVq(weights, { codebookSize: 12, seed: 3 }).codebookId, groupVq(weights).codebookId);
  assert.throws(
    () => groupVq(weights, { codebookSize: 8, resize: "extend" }),
    isError("invalid-option", /cannot be extended/),
  );
});

Deno.test("resampled codes have their group's centre and covariance, and are another codebook", async () => {
  const resampled = groupVq(weights, { codebookSize: 40_000, resize: "resample" });
  assert.equal(resampled.startsWith(groupVq(weights).codebookId!), false);
  const codes = rowsOf({ data: await allCodes(resampled), shape: [40_000, 4] });
  for (const group of [0, 1]) {
    const offsets = codes.filter((_, id) => id % 2 === group).map((code) =>
      code.map((x, axis) => x - weights.centres[group][axis])
    );
    const mean = (of: (row: number[]) => number, rows = offsets) =>
      rows.reduce((sum, row) => sum + of(row), 0) / rows.length;
    for (const [a, b] of [[0, 0], [0, 1], [2, 3], [3, 3]]) {
      assertClose(mean((row) => row[a]), 0, 0.06);
      assertClose(mean((row) => row[a] * row[b]), 4 * mean((row) => row[a] * row[b], weights.projections[group]), 0.2);
    }
  }
});

Deno.test("area and bicubic resizing equal PyTorch's", () => {
  const square = Float32Array.from(oracles.square);
  assert.ok(largestGap(resize(square, areaWeights(8, 3), 2), oracles.area) < 1e-5);
  assert.ok(largestGap(resize(square, bicubicWeights(8, 11), 2), oracles.bicubic) < 1e-5);
  const bins = rowsOf(areaWeights(16, 3)).map((row) => [row.findIndex(Boolean), row.findLastIndex(Boolean) + 1]);
  assert.deepEqual(bins, [[0, 6], [5, 11], [10, 16]]);
});

Deno.test("multi-scale with one scale is plain VQ, and further scales code what is left", async () => {
  const codes = normal([200, 2], 1);
  const latents = normal([7, 9, 2], 2);
  assert.deepEqual(await rebuilt(multiScale({ codes, sides: [4] }), latents), await rebuilt(vq(codes), latents));
  const lifted = { data: latents.data.map((value) => value / 3 + 3), shape: latents.shape };
  const coarseToFine = multiScale({ codes, sides: [1, 2, 4] });
  assert.deepEqual(coarseToFine.idShape(latents.shape), [2, 3, 21]);
  assert.ok(await errorOf(coarseToFine, lifted) < await errorOf(vq(codes), lifted) / 10);
});

Deno.test("k-means finds clusters and the best uniform levels, and more blocks or rounds lower the error", async () => {
  const random = new Random(1);
  const clusters = Array.from({ length: 300 }, (_, row) => [10 * (row % 3) + random.normal() / 10]);
  assert.deepEqual(
    [...(await kMeans(clusters, { size: 3 })).data].map((x) => Math.round(Math.abs(x))).sort((a, b) => a - b),
    [0, 10, 20],
  );
  assertClose(await errorOf(vq(await kMeans(ramp(1), { size: 4, iterations: 100 })), ramp(1)), 1 / 48, 1e-4);
  const vectors = normal([500, 5], 1);
  const plain = await errorOf(vq(await kMeans(vectors, { size: 8 })), vectors);
  assert.ok(await errorOf(pq(await fitPq(vectors, { size: 8, blocks: 2 })), vectors) < 0.7 * plain);
  assert.ok(await errorOf(rq(await fitRq(vectors, { size: 8, rounds: 2 })), vectors) < 0.7 * plain);
  assert.equal(
    await errorOf(vq(await kMeans([[1], [1], [1]], { size: 2 })), { data: Float32Array.of(1), shape: [1] }),
    0,
  );
});

Deno.test("wrong vectors, tables and ids are named", async () => {
  const quantizer = vq([[0, 0], [1, 1], [2, 2]]);
  const cases: [() => unknown, RegExp][] = [
    [() => quantizer.quantize(given), /have 4 dimensions, but this quantizer takes 2/],
    [() => quantizer.quantize([[1, 2]] as any), /must be \{ data: Float32Array, shape \}/],
    [() => quantizer.quantize({ data: Float32Array.of(1, NaN), shape: [1, 2] }), /NaN/],
    [() => quantizer.quantize({ data: Float32Array.of(1), shape: [1, 2] }), /needs 2/],
    [() => vq([[1, 2], [3]]), /row 1/],
    [() => vq([]), /empty/],
    [() => pq([]), /at least one table/],
    [() => rq([[[1]], [[1, 2]]]), /one shape/],
    [() => fsq([4, 1]), /from 2 to/],
    [() => fsq(Array(129).fill(4)), /258 bits/],
    [() => binary(257), /from 1 to 256/],
    [() => multiScale({ codes: [[1]], sides: [2, 2] }), /must rise/],
    [() => kMeans([[1]], { size: 2 }), /at least as many vectors/],
  ];
  for (const [call, message] of cases) {
    await assert.rejects(async () => await call(), isError("invalid-option", message));
  }
  await assert.rejects(quantizer.dequantize(Uint32Array.of(3), [1, 2]), isError("invalid-tokens", /ends at 2/));
  await assert.rejects(quantizer.dequantize(Uint32Array.of(0), [2, 2]), isError("invalid-tokens", /of 2 numbers/));
  await assert.rejects(
    fsq(Array(21).fill(3)).dequantize(Uint32Array.of(0, 3), [21]),
    isError("invalid-tokens", /beyond/),
  );
  await assert.rejects(quantizer.quantize(normal([9, 2], 1), { signal: AbortSignal.abort() }), isError("aborted"));
});
