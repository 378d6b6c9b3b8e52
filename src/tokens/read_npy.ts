/** Reads NumPy's array files: any version, byte order or axis order, of whole or floating-point numbers. */
import { getFloat16 } from "@petamoriken/float16";
import { quote } from "../errors.ts";
import { sizeOf } from "../math/tensor.ts";
import { refuse } from "./pxl.ts";

export interface NumberArray {
  readonly shape: readonly number[];
  /** In row-major order. */
  values(start?: number, end?: number): Float64Array;
}

type Read = (view: DataView, at: number, isLittle: boolean) => number | bigint;

const READERS: Readonly<Record<string, Read>> = {
  u1: (view, at) => view.getUint8(at),
  i1: (view, at) => view.getInt8(at),
  u2: (view, at, isLittle) => view.getUint16(at, isLittle),
  i2: (view, at, isLittle) => view.getInt16(at, isLittle),
  u4: (view, at, isLittle) => view.getUint32(at, isLittle),
  i4: (view, at, isLittle) => view.getInt32(at, isLittle),
  u8: (view, at, isLittle) => view.getBigUint64(at, isLittle),
  i8: (view, at, isLittle) => view.getBigInt64(at, isLittle),
  f2: getFloat16,
  f4: (view, at, isLittle) => view.getFloat32(at, isLittle),
  f8: (view, at, isLittle) => view.getFloat64(at, isLittle),
};
const LONGEST_HEADER = 2 ** 16;

/** Where a row-major index lies when the first axis runs fastest. */
function columnMajor(index: number, shape: readonly number[]): number {
  return shape.reduceRight((place, length) => {
    const along = index % length;
    index = (index - along) / length;
    return place * length + along;
  }, 0);
}

export function readNpy(file: Uint8Array): NumberArray {
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  if (file.length < 12) refuse("The .npy file is truncated.");
  const first = file[6] === 1 ? 10 + view.getUint16(8, true) : 12 + view.getUint32(8, true);
  const header = new TextDecoder().decode(file.subarray(10, Math.min(first, LONGEST_HEADER)));
  const lengths = /'shape': *\(([\d, ]*)\)/.exec(header)?.[1] ?? refuse("The .npy file's header is damaged.");
  const shape = (lengths.match(/\d+/g) ?? []).map(Number);
  const [, order, type = "record"] = /'descr': *'([<>|=]?)(\w{1,8})/.exec(header) ?? [];
  if (!Object.hasOwn(READERS, type)) {
    refuse(`The .npy file holds the type ${quote(type)}. Save plain numbers, such as int64 or float32.`);
  }
  const width = Number(type[1]);
  const size = sizeOf(shape);
  if (size === 0 || shape.length === 0) refuse(`The .npy file holds no picture: its shape is [${shape}].`);
  if (first + size * width > file.length) refuse(`The .npy file is truncated: the shape [${shape}] needs more bytes.`);
  const isColumnMajor = /'fortran_order': *True/.test(header);
  const valueAt = (index: number): number =>
    Number(READERS[type]!(view, first + width * (isColumnMajor ? columnMajor(index, shape) : index), order !== ">"));
  return {
    shape,
    values: (start = 0, end = size) => new Float64Array(end - start).map((_, at) => valueAt(start + at)),
  };
}
