/** For each patch in raster order, its cells in raster order. */
export function patchOrder(rows: number, columns: number, patch: number): number[][] {
  const across = columns / patch;
  return Array.from({ length: rows / patch * across }, (_, index) => {
    const corner = Math.floor(index / across) * patch * columns + index % across * patch;
    return Array.from({ length: patch ** 2 }, (_, cell) => corner + Math.floor(cell / patch) * columns + cell % patch);
  });
}
