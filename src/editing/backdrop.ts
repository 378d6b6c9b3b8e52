/** The starter models know icons on transparency, but people also have them on white, or on another plain colour. */
import type { Pixels } from "../image/picture.ts";
import type { Colour } from "../image/resize.ts";

const TOLERANCE = 12;
const MIN_PLAIN_SHARE = 0.6;

function forEachOnBorder({ width, height }: Pixels, visit: (pixel: number) => void): void {
  for (let column = 0; column < width; column++) {
    visit(column);
    visit((height - 1) * width + column);
  }
  for (let row = 0; row < height; row++) {
    visit(row * width);
    visit((row + 1) * width - 1);
  }
}

/** The median of the border. */
export function backdropOf(pixels: Pixels): Colour {
  const median = (channel: number): number => {
    const counts = new Uint32Array(256);
    forEachOnBorder(pixels, (pixel) => counts[pixels.data[4 * pixel + channel]!]!++);
    let seen = 0;
    return counts.findIndex((count) => (seen += count) > pixels.width + pixels.height);
  };
  return [median(0), median(1), median(2)];
}

/** Clears what has the backdrop's colour and touches the border, if most of the border has it. */
export function cutOut(pixels: Pixels, backdrop: Colour): Pixels {
  const { width, height } = pixels;
  const data = pixels.data.slice();
  const isPlain = (pixel: number): boolean =>
    data[4 * pixel + 3] === 255 &&
    backdrop.every((value, channel) => Math.abs(data[4 * pixel + channel]! - value) <= TOLERANCE);
  const open: number[] = [];
  forEachOnBorder(pixels, (pixel) => open.push(pixel));
  if (open.filter(isPlain).length < MIN_PLAIN_SHARE * open.length) return pixels;
  for (let pixel; (pixel = open.pop()) !== undefined;) {
    if (!isPlain(pixel)) continue;
    data[4 * pixel + 3] = 0;
    open.push(
      pixel - width,
      pixel + width,
      pixel % width > 0 ? pixel - 1 : -1,
      (pixel + 1) % width > 0 ? pixel + 1 : -1,
    );
  }
  return { width, height, data };
}
