/** Packs ids of `bits` bits each without gaps, lowest bit first. */
export function packBits(ids: Uint32Array, bits: number): Uint8Array {
  const bytes = new Uint8Array(Math.ceil(ids.length * bits / 8));
  // Plain arithmetic, because JavaScript's shifts stop at 32 bits.
  let [pending, pendingBits, written] = [0, 0, 0];
  for (const id of ids) {
    pending += id * (1 << pendingBits);
    for (pendingBits += bits; pendingBits >= 8; pendingBits -= 8) {
      bytes[written++] = pending % 256;
      pending = Math.floor(pending / 256);
    }
  }
  if (pendingBits > 0) bytes[written] = pending;
  return bytes;
}

export function unpackBits(bytes: Uint8Array, bits: number, count: number): Uint32Array {
  const ids = new Uint32Array(count);
  const values = 2 ** bits;
  let [pending, pendingBits, read] = [0, 0, 0];
  for (let index = 0; index < count; index++) {
    for (; pendingBits < bits; pendingBits += 8) pending += bytes[read++]! * 2 ** pendingBits;
    ids[index] = pending % values;
    pending = Math.floor(pending / values);
    pendingBits -= bits;
  }
  return ids;
}
