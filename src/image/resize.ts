import type { Pixels } from "./pixels.ts";
import { atOnce, inStretches, PIXELS_IN_A_STEP, type Steps } from "./steps.ts";

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Area extends Size {
  readonly left: number;
  readonly top: number;
}

/** A target's first source, and the weights of its sources. */
export interface Taps {
  readonly first: number;
  readonly weights: readonly number[];
}

/** Along one axis. Taps are worked out when they are needed, since a thin picture has millions of them. */
export interface Filter {
  readonly length: number;
  tapsOf(target: number): Taps;
}

/** The most columns that are worked on together, of the source and of the target. */
const BAND = 4096;

/** Means of areas when shrinking, and linear when enlarging. */
function areaFilter(from: number, to: number): Filter {
  const ratio = from / to;
  // An enlarged pixel is the mean over one source pixel's width around its centre.
  const reach = Math.max(1, ratio) / 2;
  function tapsOf(target: number): Taps {
    const start = Math.max(0, (target + 0.5) * ratio - reach);
    const end = Math.min(from, (target + 0.5) * ratio + reach);
    const first = Math.floor(start);
    const weights = [];
    for (let source = first; source < end; source++) {
      weights.push((Math.min(end, source + 1) - Math.max(start, source)) / (end - start));
    }
    return { first, weights };
  }
  return { length: to, tapsOf };
}

/** Never overshoots, which suits masks and the pictures that models are given. */
export function resized(pixels: Pixels, size: Size): Pixels {
  return atOnce(resizing(pixels, size));
}

export function* resizing(pixels: Pixels, { width, height }: Size): Steps<Pixels> {
  if (width === pixels.width && height === pixels.height) return { width, height, data: pixels.data.slice() };
  return yield* resampling(pixels, areaFilter(pixels.width, width), areaFilter(pixels.height, height));
}

function bandAt(columns: Filter, left: number): Taps[] {
  const band = [columns.tapsOf(left)];
  while (band.length < BAND && left + band.length < columns.length && band.at(-1)!.first - band[0]!.first < BAND) {
    band.push(columns.tapsOf(left + band.length));
  }
  return band;
}

function addRow(line: Float64Array, source: Uint8ClampedArray, start: number, weight: number): void {
  for (let to = 0, from = start; to < line.length; to += 4, from += 4) {
    const share = weight * source[from + 3]!;
    line[to]! += share * source[from]!;
    line[to + 1]! += share * source[from + 1]!;
    line[to + 2]! += share * source[from + 2]!;
    line[to + 3]! += share;
  }
}

function writeRow(line: Float64Array, band: readonly Taps[], target: Uint8ClampedArray, start: number): void {
  const origin = band[0]!.first;
  for (let column = 0, at = start; column < band.length; column++, at += 4) {
    const { first, weights } = band[column]!;
    let red = 0;
    let green = 0;
    let blue = 0;
    let alpha = 0;
    for (let index = 0, from = 4 * (first - origin); index < weights.length; index++, from += 4) {
      const weight = weights[index]!;
      red += weight * line[from]!;
      green += weight * line[from + 1]!;
      blue += weight * line[from + 2]!;
      alpha += weight * line[from + 3]!;
    }
    if (alpha <= 0) continue;
    target[at] = red / alpha;
    target[at + 1] = green / alpha;
    target[at + 2] = blue / alpha;
    target[at + 3] = alpha;
  }
}

/** Weighs colours by their alpha, so that those of transparent pixels do not bleed. */
export function* resampling(pixels: Pixels, columns: Filter, rows: Filter): Steps<Pixels> {
  const width = columns.length;
  const height = rows.length;
  const data = new Uint8ClampedArray(4 * width * height);
  for (let left = 0, work = 0; left < width;) {
    const band = bandAt(columns, left);
    const origin = band[0]!.first;
    const span = band.at(-1)!.first + band.at(-1)!.weights.length - origin;
    const line = new Float64Array(4 * span);
    for (let row = 0; row < height; row++) {
      const { first, weights } = rows.tapsOf(row);
      line.fill(0);
      for (let index = 0; index < weights.length; index++) {
        addRow(line, pixels.data, 4 * ((first + index) * pixels.width + origin), weights[index]!);
      }
      writeRow(line, band, data, 4 * (row * width + left));
      work += band.length + span * weights.length;
      if (work < PIXELS_IN_A_STEP) continue;
      work = 0;
      yield;
    }
    left += band.length;
  }
  return { width, height, data };
}

/** An area of a picture, transparent where it reaches beyond it. */
export function cropped(pixels: Pixels, { left, top, width, height }: Area): Pixels {
  const data = new Uint8ClampedArray(4 * width * height);
  if (left === 0 && top === 0 && width === pixels.width && height === pixels.height) {
    data.set(pixels.data);
    return { width, height, data };
  }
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
export function laidOn(pixels: Pixels, colour: Colour): Pixels {
  return atOnce(layingOn(pixels, colour));
}

export function* layingOn({ width, height, data: source }: Pixels, colour: Colour): Steps<Pixels> {
  const data = new Uint8ClampedArray(source.length);
  yield* inStretches(data, (start, end) => {
    for (let at = start; at < end; at += 4) {
      for (let channel = 0; channel < 3; channel++) {
        data[at + channel] = colour[channel]! + (source[at + channel]! - colour[channel]!) * source[at + 3]! / 255;
      }
      data[at + 3] = 255;
    }
  });
  return { width, height, data };
}
