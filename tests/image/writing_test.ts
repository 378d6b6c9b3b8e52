import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { Picture } from "../../mod.ts";
import { decodeImage } from "../../src/image/codecs.ts";
import { psnr } from "../../src/metrics/psnr.ts";
import { nativeHost } from "../../src/runtime/hosts/native.ts";
import { isError, largestGap, paint } from "../support/index.ts";

const decode = (bytes: Uint8Array) => decodeImage(bytes, nativeHost.loadCodec);
const ramp = new Picture(paint(48, 32, (x, y) => [5 * x, 7 * y, 128 + 100 * Math.sin(x / 3), 255]));
const pixel = ({ data, width }: Picture, x: number, y: number) => [...data.slice(4 * (y * width + x)).slice(0, 4)];

for (const [type, signature] of [["image/jpeg", /^\xff\xd8\xff/], ["image/webp", /^RIFF....WEBP/s]] as const) {
  Deno.test(`${type} trades size for quality, as bytes, a Blob and a data URL`, async () => {
    const low = await ramp.bytes(type, 0.1);
    const high = await ramp.bytes(type, { quality: 0.95 });
    assert.match(Buffer.from(high).toString("latin1"), signature);
    assert.ok(low.length < high.length);
    assert.ok(psnr(ramp, await decode(high)) > Math.max(32, psnr(ramp, await decode(low))));
    const blob = await ramp.blob(type, { quality: 0.1 });
    assert.deepEqual([blob.type, await blob.bytes()], [type, low]);
    assert.equal(await ramp.dataUrl(type, 0.1), `data:${type};base64,${Buffer.from(low).toString("base64")}`);
  });
}

Deno.test("JPEG lays a picture on white, and WebP at quality 1 loses nothing", async () => {
  const veil = new Picture(paint(16, 16, () => [0, 0, 200, 51]));
  const flat = await decode(await veil.bytes("image/jpeg"));
  assert.ok(largestGap(flat.data, paint(16, 16, () => [204, 204, 244, 255]).data) <= 2);
  const speckled = new Picture(paint(9, 7, (x, y) => [x * 97 % 256, y * 61 % 256, x * y, x * 30]));
  assert.deepEqual((await decode(await speckled.bytes("image/webp", 1))).data, speckled.data);
});

Deno.test("a wrong type, quality or size is named", async () => {
  await assert.rejects(ramp.blob("image/jpg"), isError("invalid-option", /"image\/jpeg".*but is "image\/jpg"/));
  await assert.rejects(ramp.blob("image/jpeg", 80), isError("invalid-option", /"quality" .* 0 to 1, but is 80/));
  const strip = new Picture(paint(16_384, 1, () => [0, 0, 0, 255]));
  await assert.rejects(strip.bytes("image/webp"), isError("invalid-image", /16383 pixels a side/));
  await assert.rejects(ramp.resize({}), isError("invalid-option", /"width", "height" or both/));
  await assert.rejects(ramp.resize({ width: 1.5 }), isError("invalid-option", /"width" must be a whole number/));
  await assert.rejects(ramp.resize({ width: 60_000 }), isError("invalid-image", /over the limit/));
});

Deno.test("resize keeps the aspect, pads, crops or stretches", async () => {
  const flag = new Picture(paint(90, 30, (x) => x < 20 ? [255, 0, 0, 255] : [0, 0, 255, 255]));
  assert.equal((await flag.resize({ width: 30 })).height, 10);
  assert.equal((await flag.resize({ height: 60 })).width, 180);
  const corners = async (fit?: "cover" | "fill") => {
    const square = await flag.resize({ width: 30, height: 30, fit });
    assert.deepEqual([square.width, square.height], [30, 30]);
    return [9, 10, 19, 20].map((y) => pixel(square, 0, y).join());
  };
  assert.deepEqual(await corners(), ["0,0,0,0", "255,0,0,255", "255,0,0,255", "0,0,0,0"]);
  assert.deepEqual(await corners("cover"), Array(4).fill("0,0,255,255"));
  assert.deepEqual(await corners("fill"), Array(4).fill("255,0,0,255"));
});

Deno.test("the colour of transparent pixels does not bleed into a resized picture", async () => {
  const disc = new Picture(paint(20, 20, (x, y) => Math.hypot(x - 9, y - 9) < 6 ? [200, 40, 0, 255] : [0, 255, 0, 0]));
  for (const width of [7, 53]) {
    const { data } = await disc.resize({ width });
    const visible = [...data.keys()].filter((at) => at % 4 === 0 && data[at + 3] > 0);
    assert.deepEqual([...new Set(visible.map((at) => data.slice(at, at + 3).join()))], ["200,40,0"]);
  }
});
