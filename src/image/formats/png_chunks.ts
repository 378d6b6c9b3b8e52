import crc32 from "crc-32";
import { PixloomError } from "../../errors.ts";
import { joinedBytes } from "../../typed_arrays.ts";
import { bytesOfText, textAt, viewOf } from "../binary.ts";

export interface Chunk {
  readonly type: string;
  readonly data: Uint8Array;
  /** With its length, type and checksum. */
  readonly whole: Uint8Array;
}

export const SIGNATURE_BYTES = 8;

/** Writers put kilobytes into each, so even a file at the limit of size has fewer. */
const MAX_CHUNKS = 2 ** 18;

/** Up to the end mark, or to the first chunk that the file does not hold in full. */
export function* chunksOfPng(file: Uint8Array): Generator<Chunk> {
  const view = viewOf(file);
  for (let start = SIGNATURE_BYTES, count = 0; start + 12 <= file.length; count++) {
    if (count === MAX_CHUNKS) {
      throw new PixloomError("invalid-image", `The PNG file has more than ${MAX_CHUNKS} chunks. Save it again.`);
    }
    const type = textAt(file, start + 4, 4);
    const end = start + 12 + view.getUint32(start);
    if (type === "IEND" || end > file.length) return;
    yield { type, data: file.subarray(start + 8, end - 4), whole: file.subarray(start, end) };
    start = end;
  }
}

export function passesChecksum({ whole }: Chunk): boolean {
  return crc32.buf(whole.subarray(4, -4)) === viewOf(whole).getInt32(whole.length - 4);
}

export function pngChunk(type: string, data: ArrayLike<number> = []): Uint8Array {
  const whole = joinedBytes([[0, 0, 0, 0], bytesOfText(type), data, [0, 0, 0, 0]]);
  viewOf(whole).setUint32(0, data.length);
  viewOf(whole).setInt32(whole.length - 4, crc32.buf(whole.subarray(4, -4)));
  return whole;
}
