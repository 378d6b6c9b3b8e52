const BUCKETS = 2 ** 16;

/** The bucket that holds the value of this rank, and its rank within that bucket. */
function locate(counts: Uint32Array, rank: number): [bucket: number, rank: number] {
  let bucket = 0;
  while (rank > counts[bucket]!) rank -= counts[bucket++]!;
  return [bucket, rank];
}

/**
 * Sets the `share` of smallest magnitude to zero, among the first `columns` of rows that are `width` long. Of equal
 * values the earliest go first. The bits of a float sort as its magnitude does, so two histograms replace a sort.
 */
export function sparsify(values: Float32Array, share: number, width: number, columns: number): void {
  const bits = new Uint32Array(values.buffer, values.byteOffset, values.length);
  const each = (visit: (magnitude: number, index: number) => void): void => {
    for (let line = 0; line < bits.length; line += width) {
      for (let index = line; index < line + columns; index++) visit(bits[index]! & 0x7fffffff, index);
    }
  };
  const counts = new Uint32Array(BUCKETS);
  each((magnitude) => counts[magnitude >>> 16]!++);
  const [high, rank] = locate(counts, Math.round(share * values.length / width * columns));
  counts.fill(0);
  each((magnitude) => magnitude >>> 16 === high && counts[magnitude % BUCKETS]!++);
  let [low, ties] = locate(counts, rank);
  const threshold = high * BUCKETS + low;
  each((magnitude, index) => {
    if (magnitude < threshold || magnitude === threshold && ties-- > 0) values[index] = 0;
  });
}
