import { Unzlib } from "fflate/browser";
import { joinedBytes } from "../../typed_arrays.ts";

/** A step expands to 16 MB at most. */
const STEP = 2 ** 14;

/** Stops soon after `limit` bytes, so that a small file cannot fill the memory. It gives all that it got. */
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
  return parts.length === 1 ? parts[0]! : joinedBytes(parts);
}

/** Only counts, with the host's own quicker code. Broken data is left for the decoder to find. */
export async function inflatesBeyond(data: Uint8Array<ArrayBuffer>, limit: number): Promise<boolean> {
  const { readable, writable } = new DecompressionStream("deflate");
  const writer = writable.getWriter();
  let length = 0;
  const counted = readable.pipeTo(new WritableStream({ write: (part) => void (length += part.length) })).catch(
    () => {},
  );
  try {
    for (let start = 0; start < data.length && length <= limit; start += STEP) {
      await writer.write(data.subarray(start, start + STEP));
    }
    await (length > limit ? writer.abort() : writer.close());
  } catch {
    // What came before the break has been counted.
  }
  await counted;
  return length > limit;
}
