/** Three lossless ways for a `.pxl` file to hold floats. Every host that Pixloom runs on is little-endian. */
import { checkPayload } from "./pxl.ts";

interface Storage {
  /** Infinite if it cannot hold these values. */
  bytes(values: Float32Array): number;
  write(values: Float32Array): Uint8Array;
  read(payload: Uint8Array, count: number): Float32Array;
}

const isByte = (value: number): boolean =>
  value >= 0 && value <= 1 && Math.fround(Math.round(255 * value) / 255) === value;

const float32: Storage = {
  bytes: (values) => values.byteLength,
  write: (values) => new Uint8Array(values.buffer, values.byteOffset, values.byteLength),
  read(payload, count) {
    checkPayload(payload, 4 * count);
    return new Float32Array(new Uint8Array(payload).buffer);
  },
};

/** One bit for each value, set where it is not zero, and then those values. */
const sparse: Storage = {
  bytes: (values) => values.reduce((sum, value) => value === 0 ? sum : sum + 4, Math.ceil(values.length / 8)),
  write(values) {
    const payload = new Uint8Array(sparse.bytes(values));
    const view = new DataView(payload.buffer);
    for (let index = 0, offset = Math.ceil(values.length / 8); index < values.length; index++) {
      if (values[index] === 0) continue;
      payload[index >>> 3]! |= 1 << index % 8;
      view.setFloat32(offset, values[index]!, true);
      offset += 4;
    }
    return payload;
  },
  read(payload, count) {
    const isSet = (index: number): number => payload[Math.floor(index / 8)]! >> index % 8 & 1;
    let offset = Math.ceil(count / 8);
    let length = Math.ceil(count / 8);
    for (let index = 0; index < count && length <= payload.length; index++) length += 4 * isSet(index);
    checkPayload(payload, length);
    const values = new Float32Array(count);
    const view = new DataView(payload.buffer, payload.byteOffset);
    for (let index = 0; index < count; index++) {
      if (!isSet(index)) continue;
      values[index] = view.getFloat32(offset, true);
      offset += 4;
    }
    return values;
  },
};

/** 255ths. */
const bytes: Storage = {
  bytes: (values) => values.every(isByte) ? values.length : Infinity,
  write: (values) => new Uint8Array(values.length).map((_, index) => Math.round(255 * values[index]!)),
  read(payload, count) {
    checkPayload(payload, count);
    return new Float32Array(count).map((_, index) => payload[index]! / 255);
  },
};

export const STORAGES = { float32, sparse, bytes };

export function smallestStorage(values: Float32Array): { storage: keyof typeof STORAGES; bytes: number } {
  return (["float32", "sparse", "bytes"] as const).map((storage) => ({
    storage,
    bytes: STORAGES[storage].bytes(values),
  }))
    .reduce((best, next) => next.bytes < best.bytes ? next : best);
}
