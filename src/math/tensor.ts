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
  for (let index = 0; index < values.length; index++) {
    if (!Number.isFinite(values[index])) return false;
  }
  return true;
}

/** Σ weights[n] · vectors[n] */
export function weightedSum(weights: readonly number[], vectors: readonly Float64Array[]): Float64Array {
  const sum = new Float64Array(vectors[0]!.length);
  weights.forEach((weight, term) => {
    const vector = vectors[term]!;
    if (weight !== 0) { for (let index = 0; index < sum.length; index++) sum[index]! += weight * vector[index]!; }
  });
  return sum;
}

/** `copies` of `values`, end to end. */
export function repeat(values: ArrayLike<number>, copies: number): Float32Array {
  const repeated = new Float32Array(values.length * copies);
  for (let copy = 0; copy < copies; copy++) repeated.set(values, copy * values.length);
  return repeated;
}
