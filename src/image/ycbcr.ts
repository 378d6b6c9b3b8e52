/** Premultiplied pixels as full-range BT.601 planes: luma in [0, 1], and chroma around 0 at half the size. */
import type { Plane } from "../math/wavelets.ts";
import { Picture, type Pixels } from "./picture.ts";

/** Y, Cb, Cr and, unless the picture is opaque, alpha. */
export type Planes = readonly Plane[];

const RED = 0.299;
const GREEN = 0.587;
const BLUE = 0.114;
const CB_SCALE = 2 * (1 - BLUE);
const CR_SCALE = 2 * (1 - RED);

export function emptyPlanes(width: number, height: number, opaque: boolean): Planes {
  return (opaque ? [1, 2, 2] : [1, 2, 2, 1]).map((shrink) => ({
    data: new Float32Array(width * height / shrink ** 2),
    width: width / shrink,
    height: height / shrink,
  }));
}

/** Fills empty planes. Beyond the picture, its edge is repeated. */
export function fillPlanes(planes: Planes, { data, width, height }: Pixels): void {
  const [luma, cb, cr, alpha] = planes as [Plane, Plane, Plane, Plane?];
  for (let row = 0; row < luma.height; row++) {
    for (let column = 0; column < luma.width; column++) {
      const source = 4 * (Math.min(row, height - 1) * width + Math.min(column, width - 1));
      const full = row * luma.width + column;
      const half = (row >> 1) * cb.width + (column >> 1);
      const scale = data[source + 3]! / 255 ** 2;
      const red = data[source]! * scale;
      const green = data[source + 1]! * scale;
      const blue = data[source + 2]! * scale;
      // Written as differences, so that grey has no chroma at all.
      const y = green + RED * (red - green) + BLUE * (blue - green);
      luma.data[full] = y;
      cb.data[half]! += (blue - y) / CB_SCALE / 4;
      cr.data[half]! += (red - y) / CR_SCALE / 4;
      if (alpha) alpha.data[full] = 255 * scale;
    }
  }
}

export function planesToPicture(planes: Planes, width: number, height: number): Picture {
  const [luma, cb, cr, alpha] = planes as [Plane, Plane, Plane, Plane?];
  const data = new Uint8ClampedArray(4 * width * height);
  for (let row = 0, target = 0; row < height; row++) {
    for (let column = 0; column < width; column++, target += 4) {
      const full = row * luma.width + column;
      const half = (row >> 1) * cb.width + (column >> 1);
      data[target + 3] = alpha ? 255 * alpha.data[full]! : 255;
      if (data[target + 3] === 0) continue;
      const y = luma.data[full]!;
      const scale = 255 ** 2 / data[target + 3]!;
      const blueGap = CB_SCALE * cb.data[half]!;
      const redGap = CR_SCALE * cr.data[half]!;
      data[target] = (y + redGap) * scale;
      data[target + 1] = (y - (RED * redGap + BLUE * blueGap) / GREEN) * scale;
      data[target + 2] = (y + blueGap) * scale;
    }
  }
  return new Picture({ width, height, data });
}
