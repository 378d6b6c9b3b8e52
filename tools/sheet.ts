import { Picture, type Pixels } from "../mod.ts";

/** Lays out rows of pictures of one size. */
export function sheetOf(rows: readonly (readonly Pixels[])[]): Picture {
  const cell = rows[0]![0]!;
  const width = cell.width * Math.max(...rows.map(({ length }) => length));
  const height = cell.height * rows.length;
  const data = new Uint8ClampedArray(4 * width * height);
  for (let y = 0; y < height; y++) {
    const start = 4 * cell.width * (y % cell.height);
    rows[Math.floor(y / cell.height)]!.forEach((picture, column) =>
      data.set(picture.data.subarray(start, start + 4 * cell.width), 4 * (y * width + column * cell.width))
    );
  }
  return new Picture({ width, height, data });
}
