import type { Pixels } from "./pixels.ts";

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Area extends Size {
  readonly left: number;
  readonly top: number;
}

/** For each target, its first source and their weights. */
export type Taps = readonly { readonly first: number; readonly weights: readonly number[] }[];

/** Means of areas when shrinking, and linear when enlarging. */
function taps(from: number, to: number): Taps {
  const ratio = from / to;
  // An enlarged pixel is the mean over one source pixel's width around its centre.
  const reach = Math.max(1, ratio) / 2;
  return Array.from({ length: to }, (_, target) => {
    const start = Math.max(0, (target + 0.5) * ratio - reach);
    const end = Math.min(from, (target + 0.5) * ratio + reach);
    const first = Math.floor(start);
    const overlap = (source: number): number => (Math.min(end, source + 1) - Math.max(start, source)) / (end - start);
    return { first, weights: Array.from({ length: Math.ceil(end) - first }, (_, index) => overlap(first + index)) };
  });
}

/** Never overshoots, which suits masks and the pictures that models are given. */
export function resized(pixels: Pixels, { width, height }: Size): Pixels {
  if (width === pixels.width && height === pixels.height) return { width, height, data: pixels.data.slice() };
  return resampled(pixels, taps(pixels.width, width), taps(pixels.height, height));
}

/** Weighs colours by their alpha, so that those of transparent pixels do not bleed. */
export function resampled(pixels: Pixels, columns: Taps, lines: Taps): Pixels {
  const width = columns.length;
  const height = lines.length;
  const source = pixels.data;
  const data = new Uint8ClampedArray(4 * width * height);
  const line = new Float64Array(4 * pixels.width);
  for (const [row, rows] of lines.entries()) {
    line.fill(0);
    rows.weights.forEach((weight, index) => {
      for (let to = 0, from = (rows.first + index) * line.length; to < line.length; to += 4, from += 4) {
        const share = weight * source[from + 3]!;
        for (let channel = 0; channel < 3; channel++) line[to + channel]! += share * source[from + channel]!;
        line[to + 3]! += share;
      }
    });
    columns.forEach(({ first, weights }, column) => {
      const mean = (channel: number): number => {
        let sum = 0;
        for (let index = 0; index < weights.length; index++) {
          sum += weights[index]! * line[4 * (first + index) + channel]!;
        }
        return sum;
      };
      const at = 4 * (row * width + column);
      const alpha = mean(3);
      if (alpha <= 0) return;
      for (let channel = 0; channel < 3; channel++) data[at + channel] = mean(channel) / alpha;
      data[at + 3] = alpha;
    });
  }
  return { width, height, data };
}

/** An area of a picture, transparent where it reaches beyond it. */
export function cropped(pixels: Pixels, { left, top, width, height }: Area): Pixels {
  const data = new Uint8ClampedArray(4 * width * height);
  const start = Math.max(0, left);
  const end = Math.min(pixels.width, left + width);
  for (let row = Math.max(0, top); row < Math.min(pixels.height, top + height); row++) {
    const line = pixels.data.subarray(4 * (row * pixels.width + start), 4 * (row * pixels.width + end));
    data.set(line, 4 * ((row - top) * width + start - left));
  }
  return { width, height, data };
}

export type Colour = readonly [red: number, green: number, blue: number];

/** Opaque. */
export function laidOn({ width, height, data }: Pixels, colour: Colour): Pixels {
  const blend = (value: number, index: number): number =>
    index % 4 === 3 ? 255 : colour[index % 4]! + (value - colour[index % 4]!) * data[index | 3]! / 255;
  return { width, height, data: data.map(blend) };
}
