import type { Pixels } from "./pixels.ts";

/** Turns stored pixels upright, given their EXIF orientation (1 to 8). */
export function upright(stored: Pixels, orientation: number): Pixels {
  if (!(orientation >= 2 && orientation <= 8)) return stored;
  const transposed = orientation >= 5;
  const flipX = [2, 3, 7, 8].includes(orientation);
  const flipY = [3, 4, 6, 7].includes(orientation);
  const [width, height] = transposed ? [stored.height, stored.width] : [stored.width, stored.height];
  const source = new Uint32Array(stored.data.buffer, stored.data.byteOffset, width * height);
  const target = new Uint32Array(source.length);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const [x, y] = transposed ? [row, column] : [column, row];
      const line = (flipY ? stored.height - 1 - y : y) * stored.width;
      target[row * width + column] = source[line + (flipX ? stored.width - 1 - x : x)]!;
    }
  }
  return { width, height, data: new Uint8ClampedArray(target.buffer) };
}
