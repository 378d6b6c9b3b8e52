import { isA } from "../typed_arrays.ts";
import { wordsPerId } from "./bits.ts";

const MAGIC_AND_VERSION = [0x93, 0x4e, 0x55, 0x4d, 0x50, 0x59, 1, 0];
const PREFIX_BYTES = 10;
const ALIGNMENT = 64;

export const isNpy = (file: Uint8Array): boolean =>
  MAGIC_AND_VERSION.slice(0, 6).every((byte, at) => file[at] === byte);

/** An id of more than 32 bits has an axis of its own. */
export function npyShapeOf({ shape, bits = 0 }: { shape: readonly number[]; bits?: number }): readonly number[] {
  return bits > 32 ? [...shape, wordsPerId(bits)] : shape;
}

/** NumPy's array file, version 1.0. */
export function writeNpy(
  values: Uint32Array | BigInt64Array | Float32Array,
  shape: readonly number[],
): Uint8Array<ArrayBuffer> {
  const type = isA(values, Uint32Array) ? "<u4" : values.BYTES_PER_ELEMENT === 8 ? "<i8" : "<f4";
  const fields = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape.join(", ")}${
    shape.length === 1 ? "," : ""
  }), }`;
  const start = Math.ceil((PREFIX_BYTES + fields.length + 1) / ALIGNMENT) * ALIGNMENT;
  const file = new Uint8Array(start + values.byteLength);
  file.set(MAGIC_AND_VERSION);
  new DataView(file.buffer).setUint16(8, start - PREFIX_BYTES, true);
  file.set(new TextEncoder().encode(`${fields.padEnd(start - PREFIX_BYTES - 1)}\n`), PREFIX_BYTES);
  file.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), start);
  return file;
}
