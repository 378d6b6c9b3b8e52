/** Writes a JPEG scan with the plainest Huffman tables, in which each symbol is its own code of 8 bits. */
import { joinedBytes } from "../../typed_arrays.ts";

const END_OF_BLOCK = 0;
const SIXTEEN_ZEROS = 0xf0;
const PART_BYTES = 2 ** 16;

function table(id: number, symbols: number): Uint8Array {
  return joinedBytes([[id], new Uint8Array(16).with(7, symbols), new Uint8Array(symbols).map((_, symbol) => symbol)]);
}

export const PLAIN_TABLES: Uint8Array = joinedBytes([table(0x00, 16), table(0x10, 255)]);

/** Blocks are in zigzag order. Yields the coded data in parts. */
export function* huffmanScan(blocks: Iterable<Int16Array>): Generator<Uint8Array> {
  const bytes: number[] = [];
  let pending = 0;
  let pendingBits = 0;

  function write(value: number, bits: number): void {
    pending = pending << bits | value & (1 << bits) - 1;
    for (pendingBits += bits; pendingBits >= 8; pendingBits -= 8) {
      const byte = pending >> pendingBits - 8 & 255;
      bytes.push(byte);
      if (byte === 0xff) bytes.push(0);
    }
  }

  function writeCoefficient(zeros: number, value: number): void {
    const bits = Math.min(14, 32 - Math.clz32(Math.abs(value)));
    write(zeros << 4 | bits, 8);
    write(value < 0 ? value - 1 : value, bits);
  }

  let lastDc = 0;
  for (const block of blocks) {
    writeCoefficient(0, block[0]! - lastDc);
    lastDc = block[0]!;
    let zeros = 0;
    for (let k = 1; k < 64; k++, zeros++) {
      if (block[k] === 0) continue;
      for (; zeros > 15; zeros -= 16) write(SIXTEEN_ZEROS, 8);
      writeCoefficient(zeros, block[k]!);
      zeros = -1;
    }
    if (zeros > 0) write(END_OF_BLOCK, 8);
    if (bytes.length >= PART_BYTES) yield Uint8Array.from(bytes.splice(0));
  }
  write(0x7f, 7);
  yield Uint8Array.from(bytes);
}
