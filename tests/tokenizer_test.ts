// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as fc from "fast-check";
import { Picture, type Quantizer, tokenizer, Tokens } from "../mod.ts";
import { Random } from "../src/math/random.ts";
import { psnr } from "../src/metrics/psnr.ts";
import { codebookQuantizer } from "../src/quantizers/codebook.ts";
import { withFeedback } from "../src/quantizers/feedback.ts";
import { groupVqCodebook } from "../src/quantizers/group_vq.ts";
import { Engine } from "../src/runtime/engine.ts";
import { nativeHost } from "../src/runtime/native.ts";
import { convTokenizer } from "../src/tokenizers/conv.ts";
import {
  assertClose,
  fixture,
  isError,
  largestGap,
  modelFolder,
  paint,
  scratch,
  SEEDED,
  TOKENIZER,
  waves,
} from "./support/index.ts";

const pipeline = await tokenizer().load({ device: "cpu" });
const { shapes } = pipeline.models[0] as any;
const roundTrip = async (image: any) => pipeline.decode(await pipeline.encode(image));
const reference = fixture(`${TOKENIZER}.json`);
const sample = { width: reference.width, height: reference.height, data: Uint8ClampedArray.from(reference.rgba) };

async function openGraphs(device: "cpu" | "wasm") {
  const engine = new Engine(nativeHost, device, {});
  const [encoder, decoder, search, feedback] = ["encoder", "decoder", "search", "feedback"].map((label) =>
    engine.add({
      label,
      bytes: 0,
      resident: [],
      weights: () => Promise.resolve(pathToFileURL(join(modelFolder(TOKENIZER), `${label}.onnx`))),
    })
  );
  await engine.start({});
  return { encoder, decoder, search, feedback, [Symbol.asyncDispose]: () => engine.dispose() };
}

for (const device of ["cpu", "wasm"] as const) {
  Deno.test(`the graphs on ${device} are within 1e-4 of PyTorch`, async () => {
    await using graphs = await openGraphs(device);
    const latents = await convTokenizer(graphs.encoder, graphs.decoder, shapes).encode(sample, {});
    assert.ok(largestGap(latents.data, reference.latents) < 1e-4);
    const codebook = groupVqCodebook(JSON.parse(readFileSync(join(modelFolder(TOKENIZER), "codebook.json"), "utf8")));
    const quantizer = withFeedback(codebookQuantizer("group-vq", codebook, graphs.search), graphs.feedback);
    const ids = await quantizer.quantize(latents, {});
    assert.deepEqual([...ids], reference.ids);
    const codes = { data: await quantizer.dequantize(ids, latents.shape), shape: [1, ...latents.shape] };
    assert.ok(
      largestGap((await graphs.decoder.run({ latents: codes })).floats("image").data, reference.decoded) < 1e-4,
    );
  });
}

Deno.test("Group-VQ's ids interleave the groups", () => {
  const file = { core: [[1, 0], [0, 2]], projections: [[[1], [10]], [[-1], [5]]], centres: [[100], [200]] };
  assert.deepEqual(groupVqCodebook(file), { data: Float32Array.of(101, 199, 120, 210), shape: [4, 1] });
  assert.throws(() => groupVqCodebook({ ...file, centres: [[1]] }), isError("invalid-model", /matching sizes/));
});

Deno.test("the search finds the nearest code, as brute force does", async () => {
  await using graphs = await openGraphs("cpu");
  const random = new Random(3);
  const [codes, vectors] = [5000, 900].map((count) => ({
    data: Float32Array.from({ length: 3 * count }, () => random.normal()),
    shape: [count, 3],
  }));
  const ids = await codebookQuantizer("vq", codes, graphs.search).quantize(vectors, {});
  for (let row = 0; row < 900; row += 9) {
    const distance = (code: number) =>
      [0, 1, 2].reduce((sum, axis) => sum + (codes.data[3 * code + axis] - vectors.data[3 * row + axis]) ** 2, 0);
    assertClose(distance(ids[row]), Math.min(...Array.from({ length: 5000 }, (_, code) => distance(code))), 1e-5);
  }
});

Deno.test("tiles give what one pass gives", async () => {
  await using graphs = await openGraphs("cpu");
  const [whole, tiled] = [1024, 144].map((side) => convTokenizer(graphs.encoder, graphs.decoder, shapes, side));
  const random = new Random(1);
  const image = paint(203, 170, () => [0, 0, 0].map(() => 255 * random.uniform()).concat(255));
  let tiles = 0;
  const latents = await whole.encode(image, {});
  assert.ok(
    largestGap((await tiled.encode(image, { onProgress: ({ total }) => tiles = total })).data, latents.data) < 1e-4,
  );
  assert.equal(tiles, 20);
  const frame = { ...image, opaque: true };
  assert.ok(
    largestGap((await tiled.decode(latents, frame, {})).data, (await whole.decode(latents, frame, {})).data) <= 1,
  );
});

Deno.test("any size comes back at that size, opaque if it was", async () => {
  const side = fc.integer({ min: 1, max: 70 });
  await fc.assert(
    fc.asyncProperty(side, side, async (width, height) => {
      const image = waves(width, height);
      const back = await roundTrip(image);
      assert.deepEqual([back.width, back.height], [width, height]);
      assert.ok(back.data.every((value, index) => index % 4 < 3 || value === 255));
      assert.ok(psnr(image, back) > 26, `${psnr(image, back)} dB`);
    }),
    { ...SEEDED, numRuns: 15, examples: [[1, 1], [1, 900], [900, 2]] },
  );
});

Deno.test("transparency survives, and the colour under it does not matter", async () => {
  const disc = (hidden: number) =>
    paint(32, 32, (x, y) => Math.hypot(x - 15.5, y - 15.5) < 11 ? [230, 40, 40, 255] : [hidden, 0, 0, 0]);
  const { data } = await roundTrip(disc(0));
  assert.deepEqual([data[3], data[4 * (16 * 32 + 16) + 3]], [0, 255]);
  assert.deepEqual((await pipeline.encode(disc(200))).ids, (await pipeline.encode(disc(0))).ids);
});

Deno.test("plain colours come back without a cast or a grid", async () => {
  for (const colour of [[255, 255, 255], [0, 0, 0], [128, 128, 128], [135, 190, 235], [200, 60, 50], [40, 90, 40]]) {
    const { data } = await roundTrip(paint(96, 96, () => [...colour, 255]));
    colour.forEach((expected, channel) => {
      const values = data.filter((_, index) => index % 4 === channel);
      const mean = values.reduce((a, b) => a + b) / values.length;
      assertClose(mean, expected, 4);
      assertClose(Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length), 0, 2.55);
    });
  }
});

Deno.test("bytes, a Blob, a path, a URL, ImageData and raw RGB give the same tokens", async () => {
  using folder = scratch();
  const picture = new Picture(waves(20, 12));
  const png = await picture.png();
  writeFileSync(folder.at("named wrongly #1.jpg"), png);
  const padded = new Uint8Array(png.length + 8);
  padded.set(png, 5);
  const { ids, bitsPerPixel } = await pipeline.encode(picture);
  assert.equal(bitsPerPixel, 24 * 12 / 240);
  const inputs = [
    png,
    png.buffer,
    padded.subarray(5, 5 + png.length),
    await picture.blob(),
    await picture.dataUrl(),
    folder.at("named wrongly #1.jpg"),
    pathToFileURL(folder.at("named wrongly #1.jpg")),
    new ImageData(picture.data, 20, 12),
    { width: 20, height: 12, data: picture.data.filter((_, index) => index % 4 < 3) },
  ];
  for (const input of inputs) assert.deepEqual((await pipeline.encode(input)).ids, ids);
});

Deno.test("what is no picture is refused with the cause", async () => {
  const cases: [unknown, RegExp][] = [
    [undefined, /takes a file's bytes.*but got undefined/],
    [{ width: 2, height: 2, data: new Uint8Array(5) }, /5 bytes are not/],
    [{ width: 0, height: 2, data: new Uint8Array(0) }, /whole and positive/],
    [{ width: 1, height: 1, data: [0, 0, 0] }, /Uint8Array/],
    [{ width: 9000, height: 9000, data: new Uint8Array(1) }, /64 megapixels/],
  ];
  for (const [input, message] of cases) {
    await assert.rejects(pipeline.encode(input as any), isError("invalid-image", message));
  }
  await assert.rejects(pipeline.encode("./no such.png"), isError("not-found", /no such\.png/));
});

Deno.test("tokens of another model, or impossible ones, are never decoded", async () => {
  const tokens = await pipeline.encode(sample);
  const decode = (change: object) => pipeline.decode({ ...tokens, ...change });
  await assert.rejects(
    decode({ model: "other", fingerprint: "0" }),
    isError("model-mismatch", /need the model "other 0"/),
  );
  await assert.rejects(decode({ codebookId: "0" }), isError("model-mismatch", /quantizer/));
  await assert.rejects(decode({ width: 400 }), isError("invalid-tokens", /do not make a picture of 400×16/));
  await assert.rejects(decode({ ids: tokens.ids.subarray(1) }), isError("invalid-tokens", /Expected 24 tokens/));
  await assert.rejects(decode({ ids: tokens.ids.with(2, 4096) }), isError("invalid-tokens", /Token 2 is 4096/));
  await assert.rejects(pipeline.decode(null as any), isError("invalid-tokens"));
  assert.deepEqual((await pipeline.decode(structuredClone(tokens))).data, (await pipeline.decode(tokens)).data);
});

Deno.test("a user's own quantizer plugs in, and its tokens go through a file", async () => {
  const scalar: Quantizer = {
    name: "scalar",
    bits: 7,
    quantize: ({ data }) => Uint32Array.from(data, (value) => Math.min(127, Math.max(0, Math.round(16 * value + 64)))),
    dequantize: (ids) => Float32Array.from(ids, (id) => (id - 64) / 16),
  };
  await using own = await tokenizer().quantizer(scalar).load();
  const file = (await own.encode(sample)).pxl();
  assert.equal(Tokens.fromPxl(file).ids.length, 24 * shapes.dimensions);
  assert.ok(psnr(sample, await own.decode(file)) > psnr(sample, await roundTrip(sample)));
  await assert.rejects(pipeline.decode(file), isError("model-mismatch", /quantizer "scalar"/));
});

Deno.test("PSNR matches its closed form, on white", () => {
  assertClose(
    psnr(paint(2, 2, () => [10, 10, 10, 255]), paint(2, 2, () => [15, 5, 15, 255])),
    20 * Math.log10(255 / 5),
    1e-9,
  );
  assert.equal(psnr(paint(1, 1, () => [9, 9, 9, 0]), paint(1, 1, () => [255, 255, 255, 255])), Infinity);
});
