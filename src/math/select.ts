function swap(values: Float32Array | Uint32Array, one: number, other: number): void {
  const kept = values[one]!;
  values[one] = values[other]!;
  values[other] = kept;
}

/** Quickselect: moves to `target` the value that sorting would, with none larger before it. `labels` move along. */
export function partitionAt(values: Float32Array, target: number, labels?: Uint32Array): void {
  for (let low = 0, high = values.length - 1; low < high;) {
    const pivot = values[target]!;
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left]! < pivot) left++;
      while (values[right]! > pivot) right--;
      if (left > right) break;
      if (labels) swap(labels, left, right);
      swap(values, left++, right--);
    }
    if (right < target) low = left;
    if (left > target) high = right;
  }
}

export function nthLargest(values: Float32Array, count: number): number {
  const work = values.slice();
  partitionAt(work, work.length - count);
  return work[work.length - count]!;
}

/** The indices of the `count` largest values, the largest first. Of equal values the earlier goes first. */
export function largest(values: Float32Array, count: number): number[] {
  const threshold = nthLargest(values, Math.min(count, values.length));
  const above: number[] = [];
  const equal: number[] = [];
  for (let index = 0; index < values.length; index++) {
    if (values[index]! > threshold) above.push(index);
    else if (values[index] === threshold && equal.length < count) equal.push(index);
  }
  return [...above.sort((a, b) => values[b]! - values[a]!), ...equal].slice(0, count);
}

/** The first, if several are equal. */
export function argmax(values: Float32Array): number {
  let best = 0;
  for (let index = 1; index < values.length; index++) if (values[index]! > values[best]!) best = index;
  return best;
}

/** The first index at which the running sum of `values` is above `limit`, or −1. */
export function indexPassing(values: ArrayLike<number>, limit: number): number {
  for (let index = 0, left = limit; index < values.length; index++) {
    left -= values[index]!;
    if (left < 0) return index;
  }
  return -1;
}
