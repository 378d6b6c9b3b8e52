/** Windows bitmaps, as BMP files and icons hold them. */
import { bytesAt, packedAt, textAt, viewOf } from "../binary.ts";
import type { Pixels } from "../pixels.ts";
import type { Size } from "../resize.ts";
import { ifReadable, type OpenFile, unsupported } from "./format.ts";

const FILE_HEADER_BYTES = 14;
const CORE_HEADER_BYTES = 12;
const COMPRESSION = { none: 0, runs8: 1, runs4: 2, masks: 3, alphaMasks: 6 };

export interface Bitmap extends Size {
  readonly topDown: boolean;
  readonly bits: number;
  readonly hasRuns: boolean;
  /** Of red, green, blue and alpha, for 16 bits or more. */
  readonly masks: readonly number[];
  /** Blue, green and red, in entries of `entryBytes`. */
  readonly palette: Uint8Array;
  readonly entryBytes: number;
  /** Where the header and the palette end. */
  readonly end: number;
}

export const rowBytes = (width: number, bits: number): number => 4 * Math.ceil(width * bits / 32);

export function bitmapHeader(bytes: Uint8Array): Bitmap {
  const view = viewOf(bytes);
  const length = view.getUint32(0, true);
  const core = length === CORE_HEADER_BYTES;
  const field = (at: number): number => at + 4 <= length ? view.getUint32(at, true) : 0;
  const bits = view.getUint16(core ? 10 : 14, true);
  const compression = field(16);
  if (length < CORE_HEADER_BYTES || ![0, 1, 2, 4, 8, 16, 24, 32].includes(bits)) throw new Error("its header is wrong");
  if (bits === 0 || !Object.values(COMPRESSION).includes(compression)) throw unsupported("This compression of BMP");
  const maskCount = compression < COMPRESSION.masks
    ? 0
    : compression === COMPRESSION.alphaMasks || length >= 56
    ? 4
    : 3;
  const masks = Array.from({ length: maskCount }, (_, index) => view.getUint32(40 + 4 * index, true));
  const start = Math.max(length, maskCount && 40 + 4 * maskCount);
  const entryBytes = core ? 3 : 4;
  const end = start + entryBytes * (field(32) || (bits <= 8 ? 1 << bits : 0));
  const height = core ? view.getUint16(6, true) : view.getInt32(8, true);
  return {
    width: core ? view.getUint16(4, true) : view.getInt32(4, true),
    height: Math.abs(height),
    topDown: height < 0,
    bits,
    hasRuns: compression === COMPRESSION.runs8 && bits === 8 || compression === COMPRESSION.runs4 && bits === 4,
    masks: maskCount > 0 ? masks : bits === 16 ? [0x7c00, 0x3e0, 0x1f] : [0xff0000, 0xff00, 0xff],
    palette: bytes.subarray(start, end),
    entryBytes,
    end,
  };
}

/** One byte for each pixel. Pixels that are skipped get the first colour. */
function expandRuns(body: Uint8Array, { width, height, bits }: Bitmap): Uint8Array {
  const indices = new Uint8Array(width * height);
  for (let at = 0, x = 0, y = 0; y < height && (y < height - 1 || x < width);) {
    const [run = 0, code = 0] = bytesAt(body, at, 2);
    at += 2;
    if (run === 0 && code === 1) break;
    if (run === 0 && code < 3) {
      x = code === 0 ? 0 : x + body[at++]!;
      y += code === 0 ? 1 : bytesAt(body, at++, 1)[0]!;
      continue;
    }
    const source = run > 0 ? body.subarray(at - 1, at) : bytesAt(body, at, Math.ceil(code * bits / 8));
    for (let index = 0; index < (run || code) && x < width; index++) {
      indices[y * width + x++] = packedAt(source, 0, run > 0 ? index % (8 / bits) : index, bits);
    }
    if (run === 0) at += source.length + source.length % 2;
  }
  return indices;
}

export function bitmapPixels(bitmap: Bitmap, body: Uint8Array): Pixels {
  const { width, height, topDown, hasRuns, masks, palette, entryBytes } = bitmap;
  const bits = hasRuns ? 8 : bitmap.bits;
  const stride = hasRuns ? width : rowBytes(width, bits);
  // Some writers do not pad the last row.
  const rows = hasRuns
    ? expandRuns(body, bitmap)
    : bytesAt(body, 0, stride * (height - 1) + Math.ceil(width * bits / 8));
  const data = new Uint8ClampedArray(4 * width * height);
  let anyAlpha = 0;
  for (let y = 0, at = 0; y < height; y++) {
    const row = stride * (topDown ? y : height - 1 - y);
    for (let x = 0; x < width; x++, at += 4) {
      if (bits <= 8) {
        const entry = entryBytes * packedAt(rows, row, x, bits);
        for (let channel = 0; channel < 3; channel++) data[at + channel] = palette[entry + 2 - channel] ?? 0;
        continue;
      }
      let value = 0;
      for (let byte = 0; byte < bits / 8; byte++) value |= rows[row + x * bits / 8 + byte]! << 8 * byte;
      for (let channel = 0; channel < masks.length; channel++) {
        data[at + channel] = Math.floor(255 * ((value & masks[channel]!) >>> 0) / masks[channel]!);
      }
      anyAlpha |= data[at + 3]!;
    }
  }
  // Many writers leave the alpha of an opaque picture at zero.
  if (!anyAlpha) { for (let at = 3; at < data.length; at += 4) data[at] = 255; }
  return { width, height, data };
}

function embeddedProfile(header: Uint8Array): Uint8Array | undefined {
  const view = viewOf(header);
  if (view.getUint32(0, true) < 124 || textAt(header, 56, 4) !== "DEBM") return undefined;
  return bytesAt(header, view.getUint32(112, true), view.getUint32(116, true));
}

export function openBmp(file: Uint8Array): OpenFile {
  const header = file.subarray(FILE_HEADER_BYTES);
  const bitmap = bitmapHeader(header);
  const body = file.subarray(viewOf(file).getUint32(10, true) || FILE_HEADER_BYTES + bitmap.end);
  const { width, height } = bitmap;
  const decode = () => ({ pixels: bitmapPixels(bitmap, body), profile: ifReadable(() => embeddedProfile(header)) });
  return { width, height, decode };
}
