/** The starter models know icons on transparency, but people also have them on white, or on another plain colour. */
import type { Pixels } from "../image/picture.ts";
import type { Colour } from "../image/resize.ts";
import { indexPassing } from "../math/select.ts";

const TOLERANCE = 12;
const MIN_PLAIN_SHARE = 0.6;
const RIM_POINTS = 32;
const RIM_RADIUS = 0.485;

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
    return indexPassing(counts, pixels.width + pixels.height);
  };
  return [median(0), median(1), median(2)];
}

/** The colour of a plain disc that fills the picture, as a round crop of a picture with a background leaves. */
export function discOf({ width, height, data }: Pixels): Colour | undefined {
  const rim = Array.from({ length: RIM_POINTS }, (_, index) => {
    const angle = 2 * Math.PI * index / RIM_POINTS;
    const x = Math.floor(width * (0.5 + RIM_RADIUS * Math.cos(angle)));
    const y = Math.floor(height * (0.5 + RIM_RADIUS * Math.sin(angle)));
    return data.subarray(4 * (y * width + x), 4 * (y * width + x + 1));
  });
  if (data[3] !== 0 || rim.some((pixel) => pixel[3]! < 255 - TOLERANCE)) return undefined;
  const alike = (one: Uint8ClampedArray): number =>
    rim.filter((other) => other.every((value, channel) => Math.abs(value - one[channel]!) <= 2)).length;
  // Hair can fill more of the rim than the backdrop does, but seldom its diagonals at the top.
  const left = rim[RIM_POINTS * 5 / 8]!;
  const right = rim[RIM_POINTS * 7 / 8]!;
  const [red, green, blue] = alike(right) > alike(left) ? right : left;
  return [red!, green!, blue!];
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
