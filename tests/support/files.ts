/** Builds picture files byte by byte. */
import { Buffer } from "node:buffer";
import { pngChunk } from "../../src/image/formats/png_chunks.ts";

export const bytes = (...parts: (string | ArrayLike<number>)[]) =>
  Buffer.concat(parts.map((part) => typeof part === "string" ? Buffer.from(part, "latin1") : Uint8Array.from(part)));

export const bigEndian = (...values: number[]) =>
  values.flatMap((value) => [24, 16, 8, 0].map((bits) => value >> bits & 255));

/** Of 8-bit RGB. */
export function png(width: number, height: number, packed: Uint8Array, ...chunks: Uint8Array[]) {
  const header = pngChunk("IHDR", [...bigEndian(width, height), 8, 2, 0, 0, 0]);
  return Buffer.concat([bytes("\x89PNG\r\n\x1a\n"), header, ...chunks, pngChunk("IDAT", packed), pngChunk("IEND")]);
}

export const TIFF_DATA_START = 8;

/** `data` lies at `TIFF_DATA_START`. Each page gives its tags' numbers. */
export function tiff(data: Uint8Array, ...pages: Record<number, number[]>[]) {
  let file = Buffer.concat([bytes("MM\0*", bigEndian(TIFF_DATA_START + data.length)), data]);
  for (const [index, page] of pages.entries()) {
    const tags = Object.entries(page);
    let end = file.length + 6 + 12 * tags.length;
    const entries = tags.map(([tag, values]) => {
      const value = values.length === 1 ? values[0] : (end += 4 * values.length) - 4 * values.length;
      return bigEndian(Number(tag) << 16 | 4, values.length, value);
    });
    const lists = tags.filter(([, values]) => values.length > 1).map(([, values]) =>
      values.flatMap((each) => bigEndian(each))
    );
    file = bytes(file, [0, tags.length], ...entries, bigEndian(index + 1 < pages.length ? end : 0), ...lists);
  }
  return file;
}
