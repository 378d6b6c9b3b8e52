/** Numbers in row-major order. */
export interface Tensor<Data extends Float32Array | Int32Array = Float32Array> {
  readonly data: Data;
  readonly shape: readonly number[];
}

export function sizeOf(shape: readonly number[]): number {
  return shape.reduce((size, length) => size * length, 1);
}

export function zeros(shape: readonly number[]): Tensor {
  return { data: new Float32Array(sizeOf(shape)), shape };
}

export function allFinite(values: Float32Array | Float64Array): boolean {
  // Zero times NaN or infinity is NaN. This is several times faster than asking of each, and more so in fours.
  let sum = 0;
  let index = values.length % 4;
  for (let first = 0; first < index; first++) sum += 0 * values[first]!;
  for (; index < values.length; index += 4) {
    sum += 0 * values[index]! + 0 * values[index + 1]! + (0 * values[index + 2]! + 0 * values[index + 3]!);
  }
  return sum === 0;
}

/** Σ weights[n] · vectors[n] */
export function weightedSum(weights: readonly number[], vectors: readonly Float64Array[]): Float64Array {
  const sum = new Float64Array(vectors[0]!.length);
  for (let term = 0; term < weights.length; term++) {
    const weight = weights[term]!;
    const vector = vectors[term]!;
    if (weight === 0) continue;
    for (let index = 0; index < sum.length; index++) sum[index]! += weight * vector[index]!;
  }
  return sum;
}

/** `copies` of `values`, end to end. */
export function repeat(values: ArrayLike<number>, copies: number): Float32Array {
  const repeated = new Float32Array(values.length * copies);
  for (let copy = 0; copy < copies; copy++) repeated.set(values, copy * values.length);
  return repeated;
}

export function addTo(sum: Float32Array, values: Float32Array, weight: number = 1): void {
  for (let index = 0; index < sum.length; index++) sum[index]! += weight * values[index]!;
}

/** Columns `start` to `end` of rows that are `width` long. */
export function columnsOf<Data extends Float32Array | Uint32Array>(
  rows: Data,
  width: number,
  start: number,
  end: number,
): Data {
  const part = rows.slice(0, rows.length / width * (end - start)) as Data;
  for (let index = 0, line = 0; index < part.length; line += width) {
    for (let column = start; column < end; column++) part[index++] = rows[line + column]!;
  }
  return part;
}

/** The inverse of `columnsOf`. */
export function setColumns<Data extends Float32Array | Uint32Array>(
  rows: Data,
  width: number,
  start: number,
  end: number,
  part: Data,
): void {
  for (let index = 0, line = 0; index < part.length; line += width) {
    for (let column = start; column < end; column++) rows[line + column] = part[index++]!;
  }
}

/** Shares the tensor's numbers. */
export function firstRows({ data, shape }: Tensor, rows: number): Tensor {
  return { data: data.subarray(0, rows * sizeOf(shape.slice(1))), shape: shape.with(0, rows) };
}

/** Parts of one length, end to end. */
export function joined(parts: readonly (Float32Array | Float64Array)[]): Float32Array {
  const whole = new Float32Array(parts.length * parts[0]!.length);
  parts.forEach((part, index) => whole.set(part, index * part.length));
  return whole;
}

export function matrixOf(rows: number, columns: number, entry: (row: number, column: number) => number): Tensor {
  const data = new Float32Array(rows * columns).map((_, index) => entry(Math.floor(index / columns), index % columns));
  return { data, shape: [rows, columns] };
}

export function transposed({ data, shape: [rows, columns] }: Tensor): Tensor {
  return matrixOf(columns!, rows!, (row, column) => data[column * columns! + row]!);
}

/** Of small matrices. */
export function product(left: Tensor, right: Tensor): Tensor {
  const [inner, columns] = right.shape as [number, number];
  return matrixOf(left.shape[0]!, columns, (row, column) => {
    const line = left.data.subarray(row * inner, (row + 1) * inner);
    return line.reduce((sum, value, at) => sum + value * right.data[at * columns + column]!, 0);
  });
}
