/** The starter models know icons on transparency, but people also have them on white, or on another plain colour. */
import type { Pixels } from "../image/picture.ts";
import type { Colour } from "../image/resize.ts";

const TOLERANCE = 12;
const MIN_PLAIN_SHARE = 0.6;

function borderOf({ width, height }: Pixels): number[] {
  const across = [...Array(width).keys()];
  const down = [...Array(height).keys()];
  return [
    ...across.flatMap((column) => [column, (height - 1) * width + column]),
    ...down.flatMap((row) => [row * width, (row + 1) * width - 1]),
  ];
}

/** The median of the border. */
export function backdropOf(pixels: Pixels): Colour {
  const border = borderOf(pixels);
  const median = (channel: number): number =>
    Uint8Array.from(border, (pixel) => pixels.data[4 * pixel + channel]!).sort()[border.length >> 1]!;
  return [median(0), median(1), median(2)];
}

/** Clears what has the backdrop's colour and touches the border, if most of the border has it. */
export function cutOut(pixels: Pixels, backdrop: Colour): Pixels {
  const { width, height } = pixels;
  const data = pixels.data.slice();
  const isPlain = (pixel: number): boolean =>
    data[4 * pixel + 3] === 255 &&
    backdrop.every((value, channel) => Math.abs(data[4 * pixel + channel]! - value) <= TOLERANCE);
  const open = borderOf(pixels);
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
