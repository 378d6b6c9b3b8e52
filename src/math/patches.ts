/** For each patch in raster order, its cells in raster order. */
export function patchOrder(rows: number, columns: number, patch: number): number[][] {
  const across = columns / patch;
  return Array.from({ length: rows / patch * across }, (_, index) => {
    const corner = Math.floor(index / across) * patch * columns + index % across * patch;
    return Array.from({ length: patch ** 2 }, (_, cell) => corner + Math.floor(cell / patch) * columns + cell % patch);
  });
}

/** Visits each cell of square maps, with its place in raster order and among patches. Patches may overhang. */
function eachCell(maps: number, side: number, patch: number, visit: (raster: number, patched: number) => void): void {
  const padded = Math.ceil(side / patch) * patch;
  const order = patchOrder(padded, padded, patch).flat();
  for (let place = 0; place < maps * order.length; place++) {
    const cell = order[place % order.length]!;
    const map = Math.floor(place / order.length);
    const row = Math.floor(cell / padded);
    const column = cell % padded;
    if (row < side && column < side) visit((map * side + row) * side + column, place);
  }
}

/** Maps [side, side, channels], end to end, as [patches, patch², channels]. What overhangs is zero. */
export function toPatches(maps: Float32Array, side: number, patch: number, channels: number): Float32Array {
  const count = maps.length / side ** 2 / channels;
  const patches = new Float32Array(count * (Math.ceil(side / patch) * patch) ** 2 * channels);
  eachCell(
    count,
    side,
    patch,
    (from, to) => patches.set(maps.subarray(from * channels, (from + 1) * channels), to * channels),
  );
  return patches;
}

export function fromPatches(patches: Float32Array, side: number, patch: number, channels: number): Float32Array {
  const count = patches.length / (Math.ceil(side / patch) * patch) ** 2 / channels;
  const maps = new Float32Array(count * side ** 2 * channels);
  eachCell(
    count,
    side,
    patch,
    (to, from) => maps.set(patches.subarray(from * channels, (from + 1) * channels), to * channels),
  );
  return maps;
}
