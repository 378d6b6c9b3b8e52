export const MAX_BITS = 256;

/** How many 32-bit numbers hold one id. */
export function wordsPerId(bits: number): number {
  return Math.ceil(bits / 32);
}

/** How many bits each of an id's numbers holds. */
export function wordWidths(bits: number): number[] {
  return Array.from({ length: wordsPerId(bits) }, (_, word) => Math.min(32, bits - 32 * word));
}

/** Packs ids of `bits` bits each without gaps, lowest bit first. */
export function packBits(ids: Uint32Array, bits: number): Uint8Array {
  const widths = wordWidths(bits);
  const bytes = new Uint8Array(Math.ceil(ids.length / widths.length * bits / 8));
  // Plain arithmetic, because JavaScript's shifts stop at 32 bits.
  let pending = 0;
  let pendingBits = 0;
  let written = 0;
  for (let index = 0; index < ids.length; index++) {
    pending += ids[index]! * (1 << pendingBits);
    for (pendingBits += widths[index % widths.length]!; pendingBits >= 8; pendingBits -= 8) {
      bytes[written++] = pending % 256;
      pending = Math.floor(pending / 256);
    }
  }
  if (pendingBits > 0) bytes[written] = pending;
  return bytes;
}

export function unpackBits(bytes: Uint8Array, bits: number, count: number): Uint32Array {
  const widths = wordWidths(bits);
  const limits = widths.map((width) => 2 ** width);
  const ids = new Uint32Array(count * widths.length);
  let pending = 0;
  let pendingBits = 0;
  let read = 0;
  for (let index = 0; index < ids.length; index++) {
    const word = index % widths.length;
    for (; pendingBits < widths[word]!; pendingBits += 8) pending += bytes[read++]! * 2 ** pendingBits;
    ids[index] = pending % limits[word]!;
    pending = Math.floor(pending / limits[word]!);
    pendingBits -= widths[word]!;
  }
  return ids;
}
