// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import * as fc from "fast-check";
import { Picture, type Quantizer, tokenizer, Tokens } from "../../mod.ts";
import { psnr } from "../../src/metrics/psnr.ts";
import { assertClose, fixture, isError, paint, scratch, SEEDED, TOKENIZER, waves } from "../support/index.ts";

const pipeline = await tokenizer().load({ device: "cpu" });
const { shapes } = pipeline.models[0] as any;
const roundTrip = async (image: any) => pipeline.decode(await pipeline.encode(image));
const reference = fixture(`${TOKENIZER}.json`);
const sample = { width: reference.width, height: reference.height, data: Uint8ClampedArray.from(reference.rgba) };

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
      assertClose(Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length), 0, 2);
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
    [undefined, /must be a file's bytes.*but got undefined/],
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
    isError("model-mismatch", /made with the model "other 0"/),
  );
  await assert.rejects(decode({ codebookId: "0" }), isError("model-mismatch", /quantizer/));
  await assert.rejects(decode({ width: 400 }), isError("invalid-tokens", /does not make a picture of 400×16/));
  await assert.rejects(decode({ ids: tokens.ids.subarray(1) }), isError("invalid-tokens", /need 24 numbers/));
  await assert.rejects(decode({ ids: tokens.ids.with(2, 4096) }), isError("invalid-tokens", /Token 2 holds 4096/));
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
