const MAX_BITS = 12;

/**
 * Expands LZW to at most `limit` bytes. GIF packs its codes lowest bit first; TIFF packs them highest bit first, and
 * widens them one code earlier.
 */
export function expandLzw(data: Uint8Array, symbolBits: number, style: "gif" | "tiff", limit: number): Uint8Array {
  const output = new Uint8Array(limit);
  const clear = 1 << symbolBits;
  const early = style === "tiff" ? 1 : 0;
  // Each code stands for a stretch of what has been written.
  const starts = new Uint32Array(1 << MAX_BITS);
  const lengths = new Uint32Array(1 << MAX_BITS);
  let next = clear + 2;
  let width = symbolBits + 1;
  let written = 0;
  let previousLength = 0;
  for (let bit = 0; written < limit && bit + width <= 8 * data.length;) {
    const at = Math.floor(bit / 8);
    const window = early
      ? (data[at]! << 16 | data[at + 1]! << 8 | data[at + 2]!) >> 24 - bit % 8 - width
      : (data[at]! | data[at + 1]! << 8 | data[at + 2]! << 16) >> bit % 8;
    const code = window & (1 << width) - 1;
    bit += width;
    if (code === clear + 1) break;
    if (code === clear) {
      next = clear + 2;
      width = symbolBits + 1;
      previousLength = 0;
      continue;
    }
    if (previousLength > 0 && next < starts.length) {
      starts[next] = written - previousLength;
      lengths[next++] = previousLength + 1;
      if (next + early >= 1 << width && width < MAX_BITS) width++;
    }
    if (code >= next) throw new Error("its compressed data is broken");
    previousLength = code < clear ? 1 : Math.min(lengths[code]!, limit - written);
    if (code < clear) output[written] = code;
    else for (let index = 0; index < previousLength; index++) output[written + index] = output[starts[code]! + index]!;
    written += previousLength;
  }
  return output.subarray(0, written);
}
