/** Small tools for binary files. Reading past the end throws a `RangeError`. */

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function bytesAt(bytes: Uint8Array, start: number, length: number): Uint8Array {
  if (!(length >= 0 && start + length <= bytes.length)) throw new RangeError("past the end");
  return bytes.subarray(start, start + length);
}

/** One character for each byte, and fewer at the end of the file. */
export function textAt(bytes: Uint8Array, start: number, length: number): string {
  return String.fromCharCode(...bytes.subarray(start, start + length));
}

export function bytesOfText(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

/** The `index`-th number of a row of numbers of 1, 2, 4 or 8 bits, highest bits first. */
export function packedAt(bytes: Uint8Array, row: number, index: number, bits: number): number {
  const bit = index * bits;
  return bytes[row + (bit >>> 3)]! >> 8 - bits - (bit & 7) & (1 << bits) - 1;
}
