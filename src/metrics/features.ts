/** Measures on sets of unit vectors. */

export type Vector = Float32Array;

/** Of the Gaussian kernel exp(sharpness · (cosine − 1)). */
const SHARPNESS = 5;

export function cosine(first: Vector, second: Vector): number {
  let sum = 0;
  for (let index = 0; index < first.length; index++) sum += first[index]! * second[index]!;
  return sum;
}

export interface WeightedSet {
  readonly vectors: readonly Vector[];
  /** Equal if left out. */
  readonly weights?: readonly number[] | undefined;
}

/** Over pairs of different members. */
function meanKernel(first: WeightedSet, second: WeightedSet): number {
  let sum = 0;
  let total = 0;
  first.vectors.forEach((one, row) =>
    second.vectors.forEach((other, column) => {
      if (first === second && row === column) return;
      const weight = (first.weights?.[row] ?? 1) * (second.weights?.[column] ?? 1);
      sum += weight * Math.exp(SHARPNESS * (cosine(one, other) - 1));
      total += weight;
    })
  );
  return sum / total;
}

/**
 * The squared maximum mean discrepancy from `reference`, times 1,000. It is unbiased, so it may fall below 0 where
 * the sets are alike. A set needs two members.
 */
export function distanceFrom(reference: WeightedSet): (vectors: readonly Vector[]) => number {
  const within = meanKernel(reference, reference);
  return (vectors) => {
    const set = { vectors };
    return 1000 * (within + meanKernel(set, set) - 2 * meanKernel(set, reference));
  };
}

export function nearest(vector: Vector, others: readonly Vector[]): { index: number; similarity: number } {
  let best = { index: -1, similarity: -Infinity };
  for (let index = 0; index < others.length; index++) {
    const similarity = cosine(vector, others[index]!);
    if (similarity > best.similarity) best = { index, similarity };
  }
  return best;
}
