/** The `count`-th largest of `values`, by quickselect. */
export function nthLargest(values: Float32Array, count: number): number {
  const work = values.slice();
  const target = work.length - count;
  for (let [low, high] = [0, work.length - 1]; low < high;) {
    const pivot = work[target]!;
    let left = low;
    let right = high;
    while (left <= right) {
      while (work[left]! < pivot) left++;
      while (work[right]! > pivot) right--;
      if (left > right) break;
      const swapped = work[left]!;
      work[left++] = work[right]!;
      work[right--] = swapped;
    }
    if (right < target) low = left;
    if (left > target) high = right;
  }
  return work[target]!;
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
