/** Converts between RGBA bytes and the networks' layout: premultiplied planes [4, height, width] in [−1, 1]. */
import type { Pixels } from "../image/picture.ts";
import type { Tensor } from "../math/tensor.ts";
import type { Tile } from "./tiles.ts";

/** Under this alpha the decoder's output is noise, whose colour would be arbitrary. */
const CLEAR_BELOW = 3 / 255;
const SOLID_ABOVE = 252 / 255;

/** The pixels that a tile reads. Beyond the picture, its edge is repeated. */
export function readPlanes({ data, width, height }: Pixels, { x, y }: Tile): Tensor {
  const rows = y.readEnd - y.readStart;
  const columns = x.readEnd - x.readStart;
  const area = rows * columns;
  const planes = new Float32Array(4 * area);
  for (let row = 0, target = 0; row < rows; row++) {
    const line = Math.min(y.readStart + row, height - 1) * width;
    for (let column = 0; column < columns; column++, target++) {
      const source = 4 * (line + Math.min(x.readStart + column, width - 1));
      const alpha = data[source + 3]! / 255;
      for (let channel = 0; channel < 3; channel++) {
        planes[channel * area + target] = data[source + channel]! * alpha / 127.5 - 1;
      }
      planes[3 * area + target] = 2 * alpha - 1;
    }
  }
  return { data: planes, shape: [1, 4, rows, columns] };
}

/** Writes the pixels that a tile answers for. An opaque picture ignores the predicted alpha. */
export function writePlanes(planes: Float32Array, { x, y }: Tile, picture: Pixels, opaque: boolean): void {
  const { data, width, height } = picture;
  const area = planes.length / 4;
  for (let row = y.start; row < Math.min(y.end, height); row++) {
    const line = (row - y.readStart) * (x.readEnd - x.readStart) - x.readStart;
    for (let column = x.start; column < Math.min(x.end, width); column++) {
      const source = line + column;
      const target = 4 * (row * width + column);
      const predicted = (planes[3 * area + source]! + 1) / 2;
      const alpha = opaque || predicted > SOLID_ABOVE ? 1 : predicted;
      if (alpha < CLEAR_BELOW) continue;
      for (let channel = 0; channel < 3; channel++) {
        data[target + channel] = (planes[channel * area + source]! + 1) * 127.5 / alpha;
      }
      data[target + 3] = alpha * 255;
    }
  }
}
