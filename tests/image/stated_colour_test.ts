// The expected colours are Chromium's.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { deflateSync } from "node:zlib";
import { decodeImage } from "../../src/image/codecs.ts";
import { pngChunk } from "../../src/image/formats/png_chunks.ts";
import { nativeHost } from "../../src/runtime/hosts/native.ts";
import { bigEndian, png, tiff, TIFF_DATA_START } from "../support/files.ts";
import { fixture, largestGap } from "../support/index.ts";

const decode = (file: Uint8Array) => decodeImage(file, nativeHost.loadCodec);
const BRICK = [200, 60, 40];
const grey = (level: number) => [level, level, level];
const gamma = (value: number) => pngChunk("gAMA", bigEndian(Math.round(100_000 / value)));
const codes = (primaries: number, transfer: number, full = 1) => pngChunk("cICP", [primaries, transfer, 0, full]);
const primaries = (greenX: number, greenY: number) =>
  pngChunk("cHRM", bigEndian(31270, 32900, 64000, 33000, greenX, greenY, 15000, 6000));
const SRGB = pngChunk("sRGB", [0]);

async function assertShown(stored: number[], chunks: Uint8Array[], expected: number[], tolerance = 1) {
  const { data } = await decode(png(1, 1, deflateSync(Uint8Array.of(0, ...stored)), ...chunks));
  assert.ok(largestGap(data, [...expected, 255]) <= tolerance, `${data} is not ${expected}`);
}

Deno.test("a PNG's code points, gamma and primaries are applied, in their order of rank", async () => {
  await assertShown(BRICK, [codes(12, 13)], [217, 42, 23]);
  await assertShown(grey(55), [gamma(1)], grey(128));
  await assertShown(BRICK, [gamma(2.2), primaries(21000, 71000)], [231, 57, 34]);
  await assertShown(grey(148), [codes(9, 16)], grey(187));
  await assertShown(BRICK, [gamma(1), SRGB, codes(12, 13)], [217, 42, 23]);
  await assertShown([16, 235, 16], [codes(1, 13, 0)], [0, 255, 0], 0);
});

Deno.test("HDR keeps black, reaches white at its peak, and shows both curves' paper white alike", async () => {
  for (const transfer of [16, 18]) {
    for (const level of [0, 255]) await assertShown(grey(level), [codes(9, transfer)], grey(level), 0);
  }
  await assertShown(grey(191), [codes(9, 18)], grey(187), 4);
});

Deno.test("what means sRGB, or nothing, changes no pixel", async () => {
  const dark = [3, 12, 201];
  const broken = [pngChunk("gAMA", bigEndian(0)), pngChunk("cHRM", Array(32).fill(0)), gamma(1).with(-1, 0)];
  const usual = [[gamma(2.2)], [gamma(2.2), primaries(30000, 60000)], [gamma(1), SRGB], [codes(1, 1)], [codes(2, 2)]];
  for (const chunks of [...usual, ...broken.map((chunk) => [chunk])]) await assertShown(dark, chunks, dark, 0);
});

Deno.test("an AVIF's code points mean what a PNG's do", async () => {
  const file = Buffer.from(fixture("images/kinds.json")["turned-1.avif"].file, "base64");
  const plain = [...(await decode(file)).data.subarray(120, 123)];
  for (const [gamut, transfer] of [[12, 13], [9, 16]]) {
    file.set([0, gamut, 0, transfer], file.indexOf("nclx") + 4);
    const shown = [...(await decode(file)).data.subarray(120, 123)];
    assert.notDeepEqual(shown, plain);
    await assertShown(plain, [codes(gamut, transfer)], shown, 0);
  }
});

Deno.test("a TIFF's thumbnail is passed over, unless there is nothing else", async () => {
  const page = (side: number, tags = {}) => ({
    256: [side],
    257: [side],
    258: [8],
    262: [1],
    273: [TIFF_DATA_START],
    ...tags,
  });
  const sideOf = async (...pages: Record<number, number[]>[]) =>
    (await decode(tiff(new Uint8Array(16), ...pages))).width;
  const thumbnail = page(1, { 254: [1] });
  assert.equal(await sideOf(thumbnail, page(2, { 255: [2] }), page(3, { 254: [2] }), page(4)), 3);
  assert.equal(await sideOf(page(2), page(4)), 2);
  assert.equal(await sideOf(thumbnail), 1);
  // Its own directory is given as the one below it.
  assert.equal(await sideOf({ ...thumbnail, 330: [TIFF_DATA_START + 16] }), 1);
});
