import assert from "node:assert/strict";
import { cfg, extrapolate, weightAt } from "../../src/guidance/cfg.ts";
import { core2, type Core2Options } from "../../src/guidance/core2.ts";
import type { Guide } from "../../src/guidance/guidance.ts";
import { enlarge, ssg } from "../../src/guidance/ssg.ts";
import { dctWeights, resize } from "../../src/math/maps.ts";
import { product, repeat, transposed } from "../../src/math/tensor.ts";
import { categorical } from "../../src/samplers/categorical.ts";
import { assertClose, largestGap, normal } from "../support/index.ts";

const at = (index: number, total = 4, side?: number) => ({ index, total, progress: index / total, side });
const near = (actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 1e-5) =>
  assert.ok(largestGap(actual, expected) <= tolerance, `${Array.from(actual)} is not ${Array.from(expected)}`);
/** Prompted (3, 1), and null (1, 2). */
const BOTH = Float32Array.of(3, 1, 1, 2);
const guided = async (guide: Guide, step = at(0)) =>
  await guide.guide(BOTH.subarray(0, 2 * guide.branches(step)), step);

Deno.test("cfg extrapolates from the null branch, and needs none at scale 1 or past its interval", async () => {
  near(await guided(cfg({ scale: 2 })), [5, 0]);
  near(await guided(cfg({ scale: 3, ramp: "linear" })), [3, 1]);
  near(await guided(cfg({ scale: 3, ramp: "linear" }), at(2)), [5, 0]);
  assert.equal(cfg({ scale: 1 }).branches(at(0)), 1);
  const middle = cfg({ scale: 2, interval: [0.25, 0.5] });
  assert.deepEqual([0, 1, 2, 3].map((index) => middle.branches(at(index))), [2, 2, 2, 1]);
  near(await Promise.all([0, 1, 2, 3].map(async (index) => (await guided(middle, at(index)))[0])), [3, 5, 5, 3]);
});

Deno.test("a cutoff lets guidance raise plausible codes and lower any, token by token, and needs logits", () => {
  const prompted = [0, -1, -5, -5, 10, 2, 9, 2];
  const predictions = Float32Array.from([...prompted, -1, -4, -20, 0, 10, -8, 7, 2]);
  const step = { ...at(0), codes: 4 };
  near(cfg({ scale: 2 }).guide(predictions, step), [1, 2, 10, -10, 10, 12, 11, 2]);
  near(cfg({ scale: 2, cutoff: 0.1 }).guide(predictions, step), [1, 2, -4, -10, 10, 2, 11, 2]);
  assert.throws(() => cfg({ scale: 2, cutoff: 0.1 }).guide(predictions, at(0)), /"cutoff" needs logits/);
});

Deno.test("the power-cosine ramp has reAR's values", () => {
  const weights = (scale: number) =>
    [0, 128, 255].map((i) => weightAt(i / 256, { scale, ramp: "power-cosine", power: 2.75 }));
  near(weights(22), [1, 2.1243, 21.994], 1e-3);
  near(weights(1), [1, 1, 1], 0);
});

Deno.test("the DCT is orthonormal, and SSG's prior has the reference values", () => {
  const dct = dctWeights(5);
  near(product(dct, transposed(dct)).data, Array.from({ length: 25 }, (_, index) => +(index % 6 === 0)));
  const map = Float32Array.of(1, 2, 3, 4);
  near(enlarge(map, 2, 4, 1).subarray(0, 4), [0.3156, 0.4551, 0.7990, 0.9385], 1e-4);
  near(enlarge(map, 2, 4, 1, { prior: "zero-padded" }).subarray(0, 4), [0.2701, 0.4614, 0.7320, 0.9234], 1e-4);
  near(enlarge(map, 2, 3, 1), enlarge(map, 2, 3, 1, { prior: "zero-padded" }));
  near(enlarge(Float32Array.of(4), 1, 2, 1), [2, 2, 2, 2]);
  near(enlarge(Float32Array.of(4), 1, 2, 1, { keepAmplitude: true }), [4, 4, 4, 4]);
});

Deno.test("SSG's prior is linear, keeps the low band, and treats each channel alone", () => {
  const sum = (values: Float32Array, power: number) => values.reduce((total, value) => total + value ** power, 0);
  for (const [from, to] of [[3, 3], [3, 4], [4, 6], [6, 8]]) {
    const map = normal([from, from], from).data;
    const other = normal([from, from], 9).data;
    const prior = enlarge(map, from, to, 1);
    if (from === to) near(prior, map);
    const corner = resize(prior, dctWeights(to), 1).filter((_, index) => index % to < from && index / to < from);
    near(corner, resize(map, dctWeights(from), 1));
    assertClose(sum(prior, 1) / to ** 2, from / to * sum(map, 1) / from ** 2, 1e-5);
    assertClose(sum(enlarge(map, from, to, 1, { prior: "zero-padded" }), 2), sum(map, 2), 1e-4);
    near(enlarge(extrapolate(map, other, 3), from, to, 1), extrapolate(prior, enlarge(other, from, to, 1), 3));
    const woven = Float32Array.from([...map].flatMap((value, index) => [other[index], value]));
    near(enlarge(woven, from, to, 2).filter((_, index) => index % 2), prior);
  }
});

Deno.test("SSG leaves the first scale alone, sharpens constant logits, and ignores offsets", async () => {
  const logits = Float32Array.of(1, -2, 0.5);
  const guide = ssg({ scale: 1, strength: 2 }, 2);
  const off = ssg({ scale: 1, strength: 0 }, 2);
  for (const [index, [side, factor]] of [[1, 1], [2, 1 + 1.5 / 2], [4, 1 + 1 / 2]].entries()) {
    const maps = repeat(logits, 2 * side ** 2);
    near(await guide.guide(maps, at(index, 4, side)), maps.map((value) => value * factor));
    assert.deepEqual(await off.guide(maps, at(index, 4, side)), maps);
  }
  const firstCell = async (offset: number) => {
    const guide = ssg({ scale: 1, strength: 2 }, 1);
    const shifted = (side: number) =>
      normal([side, side, 3], side).data.map((value, index) => value + offset * Math.floor(index / 3));
    await guide.guide(shifted(2), at(0, 4, 2));
    return categorical().probabilities((await guide.guide(shifted(4), at(1, 4, 4))).subarray(0, 3), at(1));
  };
  near(await firstCell(1.5), await firstCell(0));
});

const withWeak = (options: Core2Options, guess: (prompted: Float32Array) => number[]) =>
  core2({ scale: 3, ...options }, { guess: (prompted) => Promise.resolve(Float32Array.from(guess(prompted))) });

Deno.test("CoRe² reduces to plain guidance where its formulas say so", async () => {
  const plain = (scale: number) => guided(cfg({ scale }));
  const junk = () => [9, -4];
  const identity = (prompted: Float32Array) => [...prompted];
  near(await guided(withWeak({ mode: "slow", strength: 1 }, junk)), await plain(3));
  near(await guided(withWeak({ mode: "slow", strength: 0 }, junk)), await guided(withWeak({ mode: "fast" }, junk)));
  for (const mode of ["slow", "fast"] as const) {
    near(await guided(withWeak({ mode, strength: 2.5 }, () => [7, -1])), await plain(3));
  }
  near(await guided(withWeak({ mode: "fast" }, identity)), await plain(1));
  near(await guided(withWeak({ mode: "slow", strength: 1.5 }, identity)), await plain(1 + 1.5 * 2));
  near(await guided(withWeak({ mode: "slow", strength: 1.5 }, () => [5, 0])), await plain(2 + 1.5 * 1));
  // Weak 0 and strong 2 reach an ideal of 3 at 1.5.
  near(await withWeak({ mode: "slow", strength: 1.5 }, () => [0]).guide(Float32Array.of(2, 2), at(0)), [3]);
});

Deno.test("on logits, a slow step samples in proportion to strong^v · weak^(1−v)", async () => {
  const softmax = (logits: ArrayLike<number>) => categorical().probabilities(Float32Array.from(logits), at(0));
  const strong = softmax(await guided(cfg({ scale: 1.2 })));
  const weak = softmax([0.5, 0]);
  const expected = softmax(strong.map((value, code) => Math.log(value ** 1.5 * weak[code] ** -0.5)));
  near(softmax(await guided(withWeak({ scale: 1.2, mode: "slow", strength: 1.5 }, () => [10.5, 10]))), expected);
});

Deno.test("CoRe²'s fast steps need no null branch", () => {
  const branches = (options: Core2Options) =>
    [0, 1, 2, 3].map((index) => withWeak(options, () => []).branches(at(index)));
  assert.deepEqual(
    ([{ mode: "slow" }, { mode: "fast" }, { mode: "mixed" }, { mode: "mixed", slowSteps: 3 }] as const).map(branches),
    [[2, 2, 2, 2], [1, 1, 1, 1], [2, 2, 1, 1], [2, 2, 2, 1]],
  );
});

Deno.test("a zigzag step goes forwards slowly, back fast, and forwards with plain guidance", async () => {
  // Velocities: prompted 1 and null 0, so that guidance gives 3. The weak network adds 0.5 to an estimate.
  const calls: number[][] = [];
  const predict = ([x]: Float64Array, time: number, branches: number) => {
    calls.push([x, time, branches]);
    return Promise.resolve(Float32Array.of(x + (1 - time), x).subarray(0, branches));
  };
  const guide = withWeak({ mode: "zigzag", strength: 2 }, ([estimate]) => [estimate + 0.5]);
  const [estimate] = await guide.denoise!(predict, Float64Array.of(0), at(0, 2), 0.5);
  // Slow velocity 1.5 + 2·(3 − 1.5), then the fast one 1 + 0.5/0.5, then 3, each for half of the time.
  assert.deepEqual(calls, [[0, 0, 2], [2.25, 0.5, 1], [1.25, 0, 2]]);
  assertClose(0.5 * estimate, 1.25 + 1.5, 1e-6);
});
