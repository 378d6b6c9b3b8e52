// `fixtures/make_pictures.py` writes the files, and the pixels that Pillow and littleCMS read from them.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync, inflateSync } from "node:zlib";
import { decodeImage, sizeOfImage } from "../../src/image/codecs.ts";
import { converterFor } from "../../src/image/colour/to_srgb.ts";
import { chunksOfPng, pngChunk } from "../../src/image/formats/png_chunks.ts";
import { upright } from "../../src/image/orientation.ts";
import { Random } from "../../src/math/random.ts";
import { nativeHost } from "../../src/runtime/hosts/native.ts";
import { bytes, tiff, TIFF_DATA_START } from "../support/files.ts";
import { dataTest, fixture, fixturePath, isError, largestGap } from "../support/index.ts";

const KINDS: Record<string, { file: string; width: number; height: number; rgba: string }> = fixture(
  "images/kinds.json",
);
const decode = (bytes: Uint8Array) => decodeImage(bytes, nativeHost.loadCodec);
const kind = (name: string) => Buffer.from(KINDS[name].file, "base64");
const plain = (name: string) => readFileSync(fixturePath(`images/${name}`));
const inserted = (file: Buffer, at: number, ...parts: (string | ArrayLike<number>)[]) =>
  bytes(file.subarray(0, at), ...parts, file.subarray(at));
const segment = (marker: number, data: Buffer) => bytes([0xff, marker, data.length + 2 >> 8, data.length + 2], data);
const markerAt = (file: Buffer, marker: number) => file.indexOf(Uint8Array.of(0xff, marker));
const profileOf = (name: string) => {
  const { data } = [...chunksOfPng(kind(name))].find(({ type }) => type === "iCCP");
  return inflateSync(data.subarray(data.indexOf(0) + 2));
};

function meanGap(actual: Uint8ClampedArray, expected: ArrayLike<number>) {
  return actual.reduce((sum, value, at) => sum + Math.abs(value - expected[at]), 0) / actual.length;
}

Deno.test("every format, compression and profile gives the pixels of Pillow and littleCMS", async () => {
  for (const [name, { width, height, rgba }] of Object.entries(KINDS)) {
    const pixels = await decode(kind(name));
    const expected = Buffer.from(rgba, "base64");
    // AV1 leaves the enlarging of chroma to the decoder, and littleCMS rounds near black.
    const tolerance = /avif|sampled|rgb-table/.test(name)
      ? 6
      : /p3|gamma|profile|inks|ycck|565|16-bits/.test(name)
      ? 1
      : 0;
    assert.deepEqual([pixels.width, pixels.height], [width, height], name);
    assert.ok(largestGap(pixels.data, expected) <= tolerance, `${name}: ${largestGap(pixels.data, expected)}`);
    assert.ok(meanGap(pixels.data, expected) < 0.5, name);
  }
});

function exif(orientation: number, { little = false, start = 8, long = false } = {}) {
  const number = (value: number, length: number) => {
    const digits = Array.from({ length }, (_, index) => value >> 8 * index & 255);
    return little ? digits : digits.reverse();
  };
  const value = long ? number(orientation, 4) : [...number(orientation, 2), 0, 0];
  const entry = [...number(274, 2), ...number(long ? 4 : 3, 2), ...number(1, 4), ...value];
  const header = bytes(little ? "II" : "MM", number(42, 2), number(start, 4), Buffer.alloc(start - 8));
  return segment(0xe1, bytes("Exif\0\0", header, number(1, 2), entry, [0, 0, 0, 0]));
}

Deno.test("every layout of EXIF turns a JPEG upright, and the first block counts", async () => {
  const file = plain("baseline.jpg");
  const stored = await decode(file);
  const xmp = segment(0xe1, bytes("http://ns.adobe.com/xap/1.0/\0<x/>"));
  for (let orientation = 1; orientation <= 8; orientation++) {
    const layout = { little: orientation % 2 === 0, start: 8 + 7 * (orientation % 3), long: orientation % 4 < 2 };
    const at = orientation > 4 ? markerAt(file, 0xda) : 2;
    const turned = inserted(file, at, xmp, exif(orientation, layout), exif(9 - orientation));
    assert.deepEqual(await decode(turned), upright(stored, orientation));
  }
  assert.deepEqual(await decode(inserted(file, 2, segment(0xe1, bytes("Exif\0\0MM\0*\xff\xff\xff\xff")))), stored);
});

const JPEG_QUIRKS: Record<string, (file: Buffer) => Buffer> = {
  "fill bytes": (file) => inserted(file, markerAt(file, 0xdb), [0xff, 0xff, 0xff]),
  "junk between segments": (file) => inserted(file, markerAt(file, 0xda), "junk\xff\0"),
  "junk after the start": (file) => inserted(file, 2, [0, 0]),
  "an unknown JFIF version": (file) =>
    file.includes("JFIF") ? inserted(file, 2, segment(0xe0, bytes("JFIF\0\x07\0\0\0\x01\0\x01\0\0"))) : file,
  "an empty comment": (file) => inserted(file, 2, [0xff, 0xfe, 0, 0]),
  "a broken profile": (file) => inserted(file, 2, segment(0xe2, bytes("ICC_PROFILE\0\x01\x01broken"))),
  "the frame first": (file) => {
    const at = [0xc0, 0xc2, 0xca].map((marker) => markerAt(file, marker)).find((place) => place > 0);
    const end = at + 2 + file.readUint16BE(at + 2);
    return bytes([0xff, 0xd8], file.subarray(at, end), file.subarray(2, at), file.subarray(end));
  },
};

Deno.test("a JPEG's quirks change no pixel, and hide no cut", async () => {
  for (
    const file of [...["baseline.jpg", "progressive.jpg", "cmyk.jpg"].map(plain), kind("arithmetic-progressive.jpeg")]
  ) {
    const expected = await decode(file);
    const arithmetic = markerAt(file, 0xca) > 0;
    for (const [name, quirk] of Object.entries(JPEG_QUIRKS)) {
      const odd = quirk(file);
      assert.deepEqual(await decode(bytes(odd, "a trailer")), expected, name);
      const lastScan = odd.lastIndexOf(Uint8Array.of(0xff, 0xda));
      const cuts = [odd.subarray(0, -5), odd.subarray(0, lastScan), bytes(odd.subarray(0, -5), [0xff, 0xd9])];
      for (const cut of cuts.slice(0, arithmetic ? 2 : 3)) {
        await assert.rejects(decode(cut), isError("invalid-image", /damaged or cut short/), name);
      }
    }
    if (!arithmetic) assert.deepEqual(await decode(file.subarray(0, -2)), expected);
  }
});

Deno.test("a profile's parts are joined by their numbers, and CMYK needs no Adobe segment", async () => {
  const profile = profileOf("p3.png");
  const part = (number: number, data: Uint8Array) => segment(0xe2, bytes("ICC_PROFILE\0", [number, 2], data));
  const file = plain("baseline.jpg");
  const split = await decode(inserted(file, 2, part(2, profile.subarray(99)), part(1, profile.subarray(0, 99))));
  assert.deepEqual(split, await decode(inserted(file, 2, part(1, profile))));
  assert.notDeepEqual(split, await decode(file));
  const cmyk = plain("cmyk.jpg");
  assert.deepEqual(await decode(cmyk.with(markerAt(cmyk, 0xee) + 1, 0xfe)), await decode(cmyk));
});

Deno.test("a PNG's broken metadata, or its missing end, changes no pixel", async () => {
  const file = plain("grey.png");
  const expected = await decode(file);
  const chunks = [
    pngChunk("iCCP", bytes("broken\0\0not zlib")),
    pngChunk("iCCP", bytes("no profile\0\0", deflateSync(Buffer.alloc(2 ** 25)))),
    pngChunk("tEXt", bytes("k".repeat(90), "\0text")),
    pngChunk("zTXt", bytes("key\0\x07")),
    pngChunk("gAMA", [1]),
    pngChunk("tRNS", [1, 2, 3]),
    pngChunk("eXIf", bytes("MM\0*")),
    pngChunk("tIME", [1]).with(-1, 0),
  ];
  for (const chunk of chunks) assert.deepEqual(await decode(inserted(file, 33, chunk)), expected);
  for (const cut of [1, 7, 12]) assert.deepEqual(await decode(file.subarray(0, -cut)), expected);
});

Deno.test("a GIF's odd blocks, or a cut after its first frame, change no pixel", async () => {
  const file = kind("transparent.gif");
  const afterPalette = 13 + (3 << (file[10] & 7) + 1);
  const blocks = [bytes([0x21, 1, 12], Buffer.alloc(12), "\x02hi\0"), [0, 0], [0x21, 0x42, 2, 1, 2, 0]];
  const noScreenSize = Buffer.from(file).fill(0, 6, 10);
  for (const odd of [...blocks.map((each) => inserted(file, afterPalette, each)), file.subarray(0, -1), noScreenSize]) {
    assert.deepEqual(await decode(odd), await decode(file));
  }
  assert.deepEqual(await decode(kind("animated.gif").subarray(0, -40)), await decode(kind("animated.gif")));
});

Deno.test("an icon of 16 bits has its colours and its mask", async () => {
  const numbers = (...values: number[]) => new Uint8Array(Uint32Array.from(values).buffer);
  // Red and green under blue and white, of which red is masked.
  const bitmap = bytes(numbers(40, 2, 4, 16 << 16 | 1, 0, 0, 0, 0, 0, 0), numbers(0x03e0_7c00, 0x7fff_001f, 0x80, 0));
  const file = bytes([0, 0, 1, 0, 1, 0, 2, 2, 0, 0, 1, 0, 16, 0], numbers(bitmap.length, 22), bitmap);
  assert.deepEqual([...(await decode(file)).data], [0, 0, 255, 255, 255, 255, 255, 255, 255, 0, 0, 0, 0, 255, 0, 255]);
});

Deno.test("a fax's rows may have any fill, and LZW codes that name each other are refused", async () => {
  const packed = (bits: string) => Uint8Array.from(bits.match(/.{1,8}/g)!, (byte) => parseInt(byte.padEnd(8, "0"), 2));
  const strip = (data: Uint8Array, bits: number, compression: number) =>
    tiff(data, {
      256: [4],
      257: [2],
      258: [bits],
      259: [compression],
      262: [0],
      273: [TIFF_DATA_START],
      279: [data.length],
    });
  // By ITU-T T.4: the end of a line, two white pixels and two black ones.
  const row = "000000000001" + "0111" + "11";
  const { data } = await decode(strip(packed(`${row}000${row}`), 1, 3));
  assert.deepEqual([...data.filter((_, at) => at % 4 === 0)], [255, 255, 0, 0, 255, 255, 0, 0]);
  const codes = [256, 1, 260, 259, 259, 259].map((code) => code.toString(2).padStart(9, "0"));
  await assert.rejects(decode(strip(packed(codes.join("")), 8, 5)), isError("invalid-image", /data is broken/));
});

Deno.test("a file of any kind that is cut within its pixels is refused", async () => {
  for (const name of Object.keys(KINDS).filter((name) => !/^animated\.(gif|png|avif)/.test(name))) {
    const file = kind(name);
    // A TIFF file's directory may come after its pixels.
    const length = name === "masked.ico" ? 100 : name.endsWith("tiff") ? Math.floor(file.length / 8) : file.length - 40;
    await assert.rejects(decode(file.subarray(0, length)), isError("invalid-image", /damaged or cut short/), name);
  }
});

Deno.test("a header alone refuses a picture of any format that is over the limit", async () => {
  const places: Record<string, (file: Buffer) => number[]> = {
    "interlaced.gif": () => [7, 9],
    "runs.bmp": () => [19, 23],
    "turned.tiff": () => [19, 31],
    "animated.webp": () => [25, 28],
    "turned-1.avif": (file) => [10, 14].map((offset) => file.indexOf("ispe") + offset),
    "png.ico": (file) => [6, 10].map((offset) => file.lastIndexOf("IHDR") + offset),
    "arithmetic.jpeg": (file) => [5, 7].map((offset) => markerAt(file, 0xc9) + offset),
  };
  for (const [name, placesIn] of Object.entries(places)) {
    const file = kind(name);
    for (const at of placesIn(file)) file[at] = 0x7f;
    await assert.rejects(decode(file), isError("invalid-image", /325\d\d×325\d\d, over the limit/), name);
  }
});

const ROUNDS = Number(Deno.env.get("FUZZ_ROUNDS") ?? 12);

function* mutations(file: Uint8Array, random: Random, rounds: number) {
  const below = (limit: number) => Math.floor(limit * random.uniform());
  for (let round = 0; round < rounds; round++) {
    const changed = Uint8Array.from(file);
    for (let count = 1 + below(3); count > 0; count--) {
      // Headers and directories lie at the ends.
      const at = [below(file.length), below(200), file.length - 1 - below(200)][below(3)];
      changed[at] = [0, 255, below(256), changed[at] ^ 1 << below(8)][below(4)];
    }
    yield changed;
  }
}

Deno.test("a damaged file gives whole pixels or invalid-image", async () => {
  const random = new Random(1);
  const outcomes = { read: 0, refused: 0 };
  for (const name of Object.keys(KINDS)) {
    for (const file of mutations(kind(name), random, ROUNDS)) {
      try {
        const { width, height } = sizeOfImage(file);
        if (width * height > 1e6) continue;
        assert.equal((await decode(file)).data.length, 4 * width * height);
        outcomes.read++;
      } catch (error) {
        isError("invalid-image", /^(?!.*(undefined|is not a function))/)(error);
        outcomes.refused++;
      }
    }
  }
  assert.ok(outcomes.read > ROUNDS && outcomes.refused > ROUNDS);
});

Deno.test("a damaged profile that is accepted converts every pixel, and spares alpha", () => {
  const random = new Random(2);
  let converted = 0;
  for (const name of ["p3.png", "sampled.png", "rgb-table.png"]) {
    for (const profile of mutations(profileOf(name), random, ROUNDS)) {
      const data = Uint8ClampedArray.of(0, 128, 255, 77);
      let convert;
      try {
        convert = converterFor(profile, data, false);
      } catch {
        continue;
      }
      convert?.(data);
      converted += Number(convert !== undefined);
      assert.equal(data[3], 77);
    }
  }
  assert.ok(converted > ROUNDS);
});

dataTest("pictures as people bring them give the right pixels, or an error", "faults/pictures", async (folder) => {
  for (const name of readdirSync(folder).filter((name) => !name.includes(".right."))) {
    const decoding = decode(readFileSync(join(folder, name)));
    const answer = join(folder, `${name.split(".")[0]}.right.png`);
    if (name.endsWith(".svg")) assert.ok(meanGap((await decoding).data, (await decode(readFileSync(answer))).data) < 1);
    else if (existsSync(answer) && !name.includes(".either.")) {
      assert.ok(largestGap((await decoding).data, (await decode(readFileSync(answer))).data) <= 1, name);
    } else await assert.rejects(decoding, isError("invalid-image", /cut short|Convert the file/), name);
  }
});
