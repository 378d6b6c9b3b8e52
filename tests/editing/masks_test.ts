import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Picture, tokenizer } from "../../mod.ts";
import { readMask } from "../../src/editing/mask.ts";
import { decodeImage } from "../../src/image/codecs.ts";
import { Random } from "../../src/math/random.ts";
import { nativeHost } from "../../src/runtime/hosts/native.ts";
import { dataTest, largestGap, paint, waves } from "../support/index.ts";

const SIDE = 64;
const PICTURE = waves(SIDE, SIDE);
const BLACK = [0, 0, 0, 255];
const WHITE = [255, 255, 255, 255];
const CLEAR = [0, 0, 0, 0];
const decode = (bytes: Uint8Array) => decodeImage(bytes, nativeHost.loadCodec);
const square = (colour: (x: number, y: number) => number[]) => paint(SIDE, SIDE, colour);
const levelsOf = (level: (x: number, y: number) => number) =>
  new Uint8Array(SIDE ** 2).map((_, pixel) => level(pixel % SIDE, Math.floor(pixel / SIDE)));
const inDisc = (x: number, y: number) => Math.hypot(x - 29, y - 35) < 13;
const DISC = levelsOf((x, y) => 255 * Number(inDisc(x, y)));
const disc = (inside: number[], outside: number[]) => square((x, y) => inDisc(x, y) ? inside : outside);
const read = (mask: typeof PICTURE, invert = false) => {
  const { weights, warnings } = readMask(mask, PICTURE, invert);
  return [weights, warnings];
};

Deno.test("paint of any colour on black is redrawn in full, also when the mask is not quite opaque", () => {
  for (const colour of [[255, 0, 0], [0, 0, 255], [237, 28, 36], [0, 128, 0], [255, 174, 201], [255, 255, 255]]) {
    for (const alpha of [255, 254, 230]) {
      assert.deepEqual(read(disc([...colour, alpha], [0, 0, 0, alpha])), [DISC, []], `${colour} ${alpha}`);
    }
  }
});

Deno.test("soft edges and greys keep their levels, in white or in colour", () => {
  for (const softness of [1, 3, 12]) {
    const level = (x: number, y: number) =>
      Math.round(255 * Math.min(1, Math.max(0, (20 - Math.hypot(x - 30, y - 30)) / softness)));
    const expected = levelsOf(level).map((each) => each < 16 ? 0 : each > 239 ? 255 : each);
    assert.deepEqual(read(square((x, y) => [level(x, y), level(x, y), level(x, y), 255])), [expected, []]);
    assert.deepEqual(read(square((x, y) => [level(x, y), 0, 0, 255])), [expected, []]);
    assert.deepEqual(read(square((x, y) => [9, 9, 9, 255 - level(x, y)])), [expected, []]);
  }
  assert.deepEqual(read(disc([40, 40, 40, 255], BLACK)), [DISC.map((level) => level && 40), []]);
});

Deno.test("the ripples of a lossy file mark nothing outside the strokes", async () => {
  const random = new Random(3);
  for (let round = 0; round < 24; round++) {
    const [left, top, radius, slope] = [40, 40, 14, 2].map((range) => range * random.uniform());
    const marked = (x: number, y: number) =>
      Math.hypot(x - left - 10, y - top - 10) < radius + 3 || round % 2 > 0 && Math.abs(y - slope * x - 5) < 3;
    const mask = new Picture(square((x, y) => marked(x, y) ? WHITE : BLACK));
    const file = await mask.bytes(round % 6 ? "image/jpeg" : "image/webp", 0.8 + 0.15 * random.uniform());
    const [weights] = read(await decode(file));
    assert.equal(largestGap(weights, levelsOf((x, y) => 255 * Number(marked(x, y)))), 0, `round ${round}`);
  }
});

Deno.test("a lossy file keeps its grey", async () => {
  const mask = new Picture(square((x, y) => inDisc(x, y) ? WHITE : y < 13 ? [100, 100, 100, 255] : BLACK));
  const [weights] = read(await decode(await mask.bytes("image/jpeg", 0.88)));
  assert.ok(largestGap(weights.slice(0, 8 * SIDE), Array(8 * SIDE).fill(100)) <= 3);
  // Beside real greys, a blurred pixel on the stroke's very edge cannot be told from a soft brush.
  const edge = levelsOf((x, y) => Number(Math.abs(Math.hypot(x - 29, y - 35) - 13) < 1));
  assert.deepEqual([...DISC.keys()].filter((at) => at >= 16 * SIDE && !edge[at] && weights[at] !== DISC[at]), []);
});

Deno.test("strokes on an empty layer or on white get a warning, and invertMask redraws them", () => {
  const red = [230, 30, 30, 255];
  for (
    const [mask, cause] of [
      ...[WHITE, BLACK, red].map((colour) => [disc(colour, CLEAR), /transparent layer.*invertMask/]),
      [disc(red, WHITE), /strokes on white.*invertMask/],
    ]
  ) {
    const [weights, [warning]] = read(mask);
    assert.deepEqual(weights, DISC.map((level) => 255 - level));
    assert.match(warning, cause);
    assert.deepEqual(read(mask, true), [DISC, []]);
  }
  const scribbled = square((x, y) => inDisc(x, y) ? red : [...PICTURE.data.slice(4 * (y * SIDE + x)).slice(0, 4)]);
  assert.match(read(scribbled)[1][0], /shows the picture itself/);
});

Deno.test("a picture or a sheet with a part erased gets no warning", () => {
  const parts = [inDisc, (x: number, y: number) => Math.hypot(x - 32, y - 32) < 30, (_: number, y: number) => y > 24];
  for (const erased of parts) {
    for (const sheet of [WHITE, BLACK]) {
      const expected = levelsOf((x, y) => 255 * Number(erased(x, y)));
      assert.deepEqual(read(square((x, y) => erased(x, y) ? CLEAR : sheet)), [expected, []]);
    }
  }
  const icon = disc([200, 0, 0, 255], CLEAR);
  const copy = square((x, y) => inDisc(x, y) && x < 33 ? [200, 0, 0, 255] : CLEAR);
  assert.deepEqual(readMask(copy, icon, false).warnings, []);
});

Deno.test("edit passes a mask's warning on", async () => {
  await using pipeline = await tokenizer().generator("maskgit").load();
  const { warnings } = await pipeline.edit({ image: PICTURE, mask: disc(WHITE, CLEAR), steps: 1, seed: 0 });
  assert.match(warnings.join(), /transparent layer/);
});

dataTest("masks as paint programs save them mark their strokes", "faults/masks", async (folder) => {
  const open = (name: string) => decode(readFileSync(join(folder, name)));
  const picture = await open("picture.png");
  const layers = ["white", "black"].map((colour) => `${colour}-on-transparent.either.png`);
  for (const name of ["alpha-254.png", "red-on-black.png", "jpeg.jpg", ...layers]) {
    const right = (await open(`${name.split(".")[0]}.right.png`)).data.filter((_, at) => at % 4 === 0);
    const isLayer = layers.includes(name);
    assert.equal(largestGap(readMask(await open(name), picture, isLayer).weights, right), 0, name);
    assert.equal(readMask(await open(name), picture, false).warnings.length, Number(isLayer), name);
  }
});
