/** A module that makes its own memory grows it without asking, so the limit has to be written into its file. */
import { joinedBytes } from "../../typed_arrays.ts";

const HEADER_BYTES = 8;
const MEMORY_SECTION = 5;
const HAS_MAXIMUM = 1;
const PAGE_BYTES = 2 ** 16;

/** Numbers have seven bits to a byte, lowest first. */
function numberAt(bytes: Uint8Array, start: number): { value: number; end: number } {
  for (let value = 0, at = start;; at++) {
    value += (bytes[at]! & 127) * 128 ** (at - start);
    if (!(bytes[at]! >= 128)) return { value, end: at + 1 };
  }
}

const inThreeBytes = (value: number): number[] => [value & 127 | 128, value >> 7 & 127 | 128, value >> 14];

export function withMemoryLimit(wasm: Uint8Array, bytes: number): Uint8Array<ArrayBuffer> {
  for (let at = HEADER_BYTES; at < wasm.length;) {
    const length = numberAt(wasm, at + 1);
    const next = length.end + length.value;
    if (wasm[at] === MEMORY_SECTION) {
      // One memory: the count, its flags, and the pages that it begins with.
      const pages = numberAt(wasm, length.end + 2).value;
      const section = [1, HAS_MAXIMUM, ...inThreeBytes(pages), ...inThreeBytes(bytes / PAGE_BYTES)];
      return joinedBytes([wasm.subarray(0, at + 1), [section.length], section, wasm.subarray(next)]);
    }
    at = next;
  }
  throw new Error("the module has no memory of its own");
}
