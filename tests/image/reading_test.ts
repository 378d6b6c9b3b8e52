import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Picture } from "../../mod.ts";
import { registerCodecs } from "../../src/image/codec_registry.ts";
import { decodeImage } from "../../src/image/codecs.ts";
import { upright } from "../../src/image/orientation.ts";
import { psnr } from "../../src/metrics/psnr.ts";
import { nativeHost } from "../../src/runtime/hosts/native.ts";
import { dataTest, fixture, fixturePath, isError, largestGap, paint, waves } from "../support/index.ts";

const decode = (bytes: Uint8Array) => decodeImage(bytes, nativeHost.loadCodec);
const text = (content: string) => new TextEncoder().encode(content);

Deno.test("a PNG gives back its pixels", async () => {
  const pixels = paint(7, 5, (x, y) => [x * 30, y * 50, 7, x * y * 10]);
  assert.deepEqual((await decode(await new Picture(pixels).png())).data, pixels.data);
});

Deno.test("each kind of file gives the pixels that Pillow reads", async () => {
  for (
    const [name, { width, height, rgba }] of Object.entries<{ width: number; height: number; rgba: number[] }>(
      fixture("images/pillow.json"),
    )
  ) {
    const pixels = await decode(readFileSync(fixturePath(`images/${name}`)));
    assert.deepEqual([pixels.width, pixels.height], [width, height], name);
    assert.ok(
      largestGap(pixels.data, rgba) <= (name.includes("cmyk") ? 3 : 0),
      `${name}: ${largestGap(pixels.data, rgba)}`,
    );
  }
});

Deno.test("a WebP's orientation is found behind a chunk of odd length", async () => {
  const file = readFileSync(fixturePath("images/turned.webp"));
  const at = file.indexOf("EXIF");
  const padded = Uint8Array.from([...file.subarray(0, at), ...text("XMP \x03\0\0\0abc\0"), ...file.subarray(at)]);
  new DataView(padded.buffer).setUint32(4, padded.length - 8, true);
  assert.equal((await decode(padded)).width, 8);
});

Deno.test("a file that is cut short is refused, and the next one still reads", async () => {
  for (const name of ["palette.png", "baseline.jpg", "progressive.jpg", "cmyk.jpg", "alpha.webp"]) {
    const file = readFileSync(fixturePath(`images/${name}`));
    await assert.rejects(decode(file.subarray(0, file.length - 30)), isError("invalid-image", /damaged/), name);
    assert.equal((await decode(file)).width, 16);
  }
});

Deno.test("empty files, text and other formats are named", async () => {
  await assert.rejects(decode(new Uint8Array()), isError("invalid-image", /empty/));
  await assert.rejects(decode(text("some notes")), isError("invalid-image", /not a picture/));
  const others = { HEIC: "\0\0\0\x18ftypheic\0\0\0\0mif1heic", PSD: "8BPS" };
  for (const [format, start] of Object.entries(others)) {
    const message = new RegExp(`The ${format} format is not supported. Convert the file to PNG or JPEG`);
    await assert.rejects(decode(text(start)), isError("invalid-image", message));
  }
});

Deno.test("a header alone refuses a picture over the limit", async () => {
  const png = await new Picture(waves(1, 1)).png();
  for (const offset of [16, 20]) new DataView(png.buffer).setUint32(offset, 50_000);
  await assert.rejects(decode(png), isError("invalid-image", /50000×50000, over the limit/));
});

Deno.test("the eight EXIF orientations turn as the standard says", () => {
  const stored = paint(3, 2, (x, y) => [1 + x + 3 * y, 0, 0, 0]);
  const turned = [1, 2, 3, 4, 5, 6, 7, 8].map((orientation) =>
    upright(stored, orientation).data.filter(Boolean).join("")
  );
  assert.deepEqual(turned, ["123456", "321654", "654321", "456123", "142536", "415263", "635241", "362514"]);
});

dataTest("PngSuite reads, but for its corrupt files", "formats/pngsuite", async (folder) => {
  for (const name of readdirSync(folder).filter((name) => /^\w{8}\.png$/.test(name) && name !== "PngSuite.png")) {
    const decoding = decode(readFileSync(join(folder, name)));
    if (name.startsWith("x")) await assert.rejects(decoding, isError("invalid-image"), name);
    else if (!/^(bas|s\d\d)i/.test(name)) assert.ok((await decoding).width > 0);
    else {assert.deepEqual(
        (await decoding).data,
        (await decode(readFileSync(join(folder, `${name.slice(0, 3)}n${name.slice(4)}`)))).data,
        name,
      );}
  }
});

dataTest("one scene in eight orientations reads upright", "formats/exif", async (folder) => {
  const [first, ...others] = await Promise.all(
    [1, 2, 3, 4, 5, 6, 7, 8].map((n) => decode(readFileSync(join(folder, `Landscape_${n}.jpg`)))),
  );
  for (const other of others) assert.ok(other.width === first.width && psnr(first, other) > 20);
});

for (const format of ["jpeg", "webp"]) {
  dataTest(`the ${format} samples read`, `formats/${format}`, async (folder) => {
    for (const name of readdirSync(folder)) {
      const { width, height, data } = await decode(readFileSync(join(folder, name)));
      assert.equal(data.length, 4 * width * height, name);
    }
  });
}

Deno.test("a codec that cannot be loaded is not blamed on the file", async () => {
  const loadCodec = registerCodecs(() => Promise.reject(new TypeError("Failed to fetch")));
  const file = readFileSync(fixturePath("images/baseline.jpg"));
  await assert.rejects(decodeImage(file, loadCodec), isError("download-failed", /codec .*Failed to fetch/));
});
