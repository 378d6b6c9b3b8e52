import assert from "node:assert/strict";
import * as fc from "fast-check";
import { tokenizer } from "../../mod.ts";
import { fitPq, fitRq, groupVq, kMeans, multichannel, multiScale, pq, rq, type Search, vq } from "../../quantizers.ts";
import { columnsOf, type Tensor } from "../../src/math/tensor.ts";
import { codebookOf } from "../../src/quantizers/quantizer.ts";
import { isError, normal, SEEDED } from "../support/index.ts";

const rowsOf = ({ data, shape }: Tensor) =>
  Array.from({ length: data.length / shape.at(-1)! }, (_, row) => [
    ...data.subarray(row * shape.at(-1)!, (row + 1) * shape.at(-1)!),
  ]);

/** The first nearest code of each vector, in float64. */
function bruteForce(vectors: Tensor, codes: Tensor) {
  const table = rowsOf(codes);
  return Uint32Array.from(rowsOf(vectors), (vector) => {
    const distances = table.map((code) => code.reduce((sum, value, axis) => sum + (value - vector[axis]) ** 2, 0));
    return distances.indexOf(Math.min(...distances));
  });
}

/** Normal points about each of `centres` in turn. */
function clusters(count: number, centres: number[][], spread: number, seed: number): Tensor {
  const dimensions = centres[0].length;
  const { data, shape } = normal([count, dimensions], seed);
  const centreAt = (index: number) => centres[Math.floor(index / dimensions) % centres.length][index % dimensions];
  return { data: data.map((value, index) => centreAt(index) + spread * value), shape };
}

const PARIS = [48.85, 2.35];
const CITIES = [PARIS, [40.71, -74.01], [-33.87, 151.21], [35.68, 139.69]];

/** From one to five clusters, at up to ten million times their spread from the origin, at any scale. */
const layouts = fc.record({
  seed: fc.nat(1e6),
  dimensions: fc.constantFrom(1, 2, 3, 8, 24),
  count: fc.integer({ min: 1, max: 5 }),
  scale: fc.oneof(fc.integer({ min: -6, max: 6 }), fc.integer({ min: -36, max: 30 })).map((power) => 10 ** power),
  offset: fc.integer({ min: 0, max: 7 }).map((power) => 10 ** power),
}).map(({ seed, dimensions, count, scale, offset }) => {
  const centres = rowsOf(normal([count, dimensions], seed)).map((row) => row.map((value) => value * offset * scale));
  return (points: number, stream: number) => clusters(points, centres, scale, seed + stream);
});

for (const device of ["cpu", "wasm"] as const) {
  Deno.test(`search on ${device} is float64's, at any offset and scale`, async () => {
    await using pipeline = await tokenizer().load({ device });
    const check = async (vectors: Tensor, codes: Tensor) =>
      assert.deepEqual(await pipeline.search(vectors.data, codes), bruteForce(vectors, codes));
    for (const centres of [[PARIS], CITIES]) {
      await check(clusters(device === "cpu" ? 2200 : 200, centres, 0.01, 1), clusters(1100, centres, 0.01, 2));
    }
    await fc.assert(
      fc.asyncProperty(
        layouts,
        fc.nat(90),
        fc.constantFrom(1, 2, 31, 33, 200, 1025),
        (points, vectors, codes) => check(points(vectors, 1), points(codes, 2)),
      ),
      { ...SEEDED, numRuns: device === "cpu" ? 100 : 30 },
    );
  });
}

Deno.test("search is exact with outliers, with ties, and for vectors far from every code", async () => {
  await using pipeline = await tokenizer().load({ device: "cpu" });
  const near = (count: number, seed: number) => clusters(count, [PARIS], 0.01, seed);
  const changed = (tensor: Tensor, change: (value: number, index: number) => number) => ({
    ...tensor,
    data: tensor.data.map(change),
  });
  const withOutlier = (tensor: Tensor, outlier: number) => changed(tensor, (value, at) => at === 0 ? outlier : value);
  const onLattice = (tensor: Tensor, steps: number) => changed(tensor, (value) => Math.round(value * steps) / steps);
  const cases = [
    ...[0, -9999, 1e18, 1e19, 3e38].flatMap((outlier) => [
      [withOutlier(near(99, 1), outlier), near(300, 2)],
      [near(99, 1), withOutlier(near(300, 2), outlier)],
    ]),
    [onLattice(near(200, 1), 256), onLattice(near(600, 2), 128)],
    [onLattice(clusters(200, CITIES, 0.01, 1), 64), onLattice(clusters(600, CITIES, 0.01, 2), 64)],
    [clusters(99, [[1e5, -1e5]], 1, 1), near(300, 2)],
  ];
  for (const [index, [vectors, codes]] of cases.entries()) {
    assert.deepEqual(await pipeline.search(vectors.data, codes), bruteForce(vectors, codes), `case ${index}`);
  }
  await assert.rejects(pipeline.search(near(9, 1).data, near(9, 2), AbortSignal.abort()), isError("aborted"));
});

Deno.test("every quantizer of users' own codes fits and codes as float64 does, with and without a pipeline", async () => {
  await using pipeline = await tokenizer().load({ device: "cpu" });
  const reference: Search = (data, codes) =>
    Promise.resolve(bruteForce({ data, shape: [data.length / codes.shape[1], codes.shape[1]] }, codes));
  async function results(vectors: Tensor, search: Search | undefined) {
    const dimensions = vectors.shape[1];
    const options = { size: 12, iterations: 4, search };
    const codes = await kMeans(vectors, options);
    const blocks = await fitPq(vectors, { ...options, blocks: Math.min(2, dimensions) });
    const rounds = await fitRq(vectors, { ...options, rounds: 3 });
    const [first, second] = rowsOf(vectors);
    const projection = [first.map((value, axis) => value - second[axis])];
    const weights = {
      core: rowsOf(normal([9, 1], 1)),
      projections: [projection, projection],
      centres: [first, second],
    };
    const ids = await Promise.all([
      vq(codes, search).quantize(vectors),
      pq(blocks, search).quantize(vectors),
      rq(rounds, search).quantize(vectors),
      groupVq(weights, {}, search).quantize(vectors),
      multichannel(vq(codes, search), 2).quantize({ ...vectors, shape: [32, 2 * dimensions] }),
      multiScale({ codes, sides: [1, 2, 4] }, search).quantize({ ...vectors, shape: [8, 8, dimensions] }),
    ]);
    assert.deepEqual(ids[0], bruteForce(vectors, codes));
    assert.deepEqual(columnsOf(ids[2], 3, 0, 1), bruteForce(vectors, rounds[0]));
    assert.deepEqual(ids[3], bruteForce(vectors, await codebookOf(groupVq(weights))));
    return { codes, blocks, rounds, ids };
  }
  await fc.assert(
    fc.asyncProperty(layouts, async (points) => {
      const expected = await results(points(64, 1), reference);
      for (const search of [undefined, pipeline.search]) {
        assert.deepEqual(await results(points(64, 1), search), expected);
      }
    }),
    { ...SEEDED, numRuns: 20 },
  );
});

Deno.test("fitted codes are the float64 means of their vectors, far from the origin too", async () => {
  const vectors = clusters(4000, CITIES, 0.01, 1);
  const codes = await kMeans(vectors, { size: 4 });
  const ids = bruteForce(vectors, codes);
  for (const [id, code] of rowsOf(codes).entries()) {
    const members = rowsOf(vectors).filter((_, row) => ids[row] === id);
    assert.equal(members.length, 1000);
    assert.deepEqual(code, code.map((_, axis) => Math.fround(members.reduce((sum, row) => sum + row[axis], 0) / 1000)));
  }
});
