import { Unzlib } from "fflate/browser";
import { joined } from "../binary.ts";

/** A step expands to 16 MB at most. */
const STEP = 2 ** 14;

/** Stops soon after `limit` bytes, so that a small file cannot fill the memory. */
export function inflated(data: Uint8Array, limit: number): Uint8Array {
  const parts: Uint8Array[] = [];
  let length = 0;
  const stream = new Unzlib((part) => {
    parts.push(part);
    length += part.length;
  });
  for (let start = 0; start < data.length && length < limit; start += STEP) {
    stream.push(data.subarray(start, start + STEP), start + STEP >= data.length);
  }
  return joined(parts).subarray(0, limit);
}
