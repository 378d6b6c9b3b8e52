/** A directory of tags of a TIFF file, which is also the layout of an EXIF block. */
import { bytesAt, textAt, viewOf } from "../binary.ts";
import { ifReadable } from "./format.ts";

export const ORIENTATION_TAG = 274;

/** Of the types that hold bytes or whole numbers. */
const BYTES_OF_TYPE: Record<number, number> = { 1: 1, 3: 2, 4: 4, 6: 1, 7: 1, 8: 2, 9: 4, 13: 4, 16: 8, 18: 8 };

export class Directory {
  readonly littleEndian: boolean;
  /** Where the next directory is, or 0. */
  readonly next: number;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  /** Of a count or an offset: 8 in BigTIFF. */
  readonly #word: number;
  readonly #entries = new Map<number, number>();

  /** Without a `place` it is the first. */
  constructor(bytes: Uint8Array, place?: number) {
    this.#bytes = bytes;
    this.#view = viewOf(bytes);
    this.littleEndian = bytes[0] === 0x49;
    this.#word = this.#whole(2, 2) === 43 ? 8 : 4;
    const start = place ?? this.#whole(this.#word, this.#word);
    const countBytes = this.#word === 8 ? 8 : 2;
    const entryBytes = 4 + 2 * this.#word;
    const count = this.#whole(start, countBytes);
    for (let index = 0, at = start + countBytes; index < count && at + entryBytes <= bytes.length; index++) {
      const tag = this.#whole(at, 2);
      if (!this.#entries.has(tag)) this.#entries.set(tag, at);
      at += entryBytes;
    }
    this.next = ifReadable(() => this.#whole(start + countBytes + count * entryBytes, this.#word)) ?? 0;
  }

  first(tag: number): number | undefined {
    const field = this.#field(tag);
    return field && this.#whole(field.start, field.each);
  }

  numbers(tag: number, limit: number): number[] {
    const { start = 0, count = 0, each = 0 } = this.#field(tag) ?? {};
    return Array.from({ length: Math.min(count, limit) }, (_, index) => this.#whole(start + index * each, each));
  }

  bytes(tag: number): Uint8Array | undefined {
    const field = this.#field(tag);
    return field && bytesAt(this.#bytes, field.start, field.count * field.each);
  }

  #field(tag: number): { start: number; count: number; each: number } | undefined {
    const at = this.#entries.get(tag);
    if (at === undefined) return undefined;
    const each = BYTES_OF_TYPE[this.#whole(at + 2, 2)];
    const count = this.#whole(at + 4, this.#word);
    if (!each || count === 0) return undefined;
    const value = at + 4 + this.#word;
    const start = count * each <= this.#word ? value : this.#whole(value, this.#word);
    bytesAt(this.#bytes, start, count * each);
    return { start, count, each };
  }

  #whole(at: number, bytes: number): number {
    if (bytes === 1) return this.#view.getUint8(at);
    if (bytes === 2) return this.#view.getUint16(at, this.littleEndian);
    if (bytes === 4) return this.#view.getUint32(at, this.littleEndian);
    return Number(this.#view.getBigUint64(at, this.littleEndian));
  }
}

export function exifOrientation(block: Uint8Array | undefined): number | undefined {
  if (!block) return undefined;
  // JPEG puts "Exif\0\0" before the TIFF header. Some writers keep that in other formats, or put it twice.
  const start = textAt(block, 0, 32).search(/II\*\0|MM\0\*/);
  return start < 0 ? undefined : ifReadable(() => new Directory(block.subarray(start)).first(ORIENTATION_TAG));
}
