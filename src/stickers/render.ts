/** Turns art into pixels. All blending is on premultiplied RGBA, from 0 to 1. */
import type { Pixels } from "../image/pixels.ts";
import { resized } from "../image/resize.ts";
import { withLongerSide } from "../enlarging/enlarger.ts";
import type { Steps } from "../image/steps.ts";
import { type Art, frameOf, type Group, type Shape } from "./art.ts";
import { distancesTo } from "./distances.ts";
import { type Affine, boxAround, clamp, composed, IDENTITY, inverse, mapped, scaleOf, UNITS } from "./geometry.ts";
import { type Outline, scan } from "./outlines.ts";

export interface View {
  readonly side: number;
  /** From the art's units to pixels. */
  readonly transform: Affine;
  /** Versions of the art's pictures with more pixels. */
  readonly enlarged?: ReadonlyMap<Pixels, Pixels>;
}

type Layer = Float32Array;

/** Parts merge where this share of the edge between them has colours nearer than `ALIKE`. */
const MERGING_SHARE = 0.4;
const ALIKE = 0.24;

function over(layer: Layer, pixel: number, colour: ArrayLike<number>, at: number, share: number): void {
  const kept = 1 - colour[at + 3]! * share;
  for (let channel = 0; channel < 4; channel++) {
    layer[4 * pixel + channel] = layer[4 * pixel + channel]! * kept + colour[at + channel]! * share;
  }
}

function inPixels(outlines: readonly Outline[], { transform }: View): Outline[] {
  return outlines.map((outline) => outline.map((point) => mapped(transform, point)));
}

function drawShape(layer: Layer, { outlines, colour, opacity }: Shape, view: View): void {
  const paint = [...colour.map((value) => value / 255), 1];
  scan(inPixels(outlines, view), view.side, (pixel, share) => over(layer, pixel, paint, 0, share * opacity));
}

const MARGIN = 3;

/** With a transparent margin, so that sampling need not test for the edge. */
function premultiplied({ width, height, data }: Pixels): Layer {
  const stride = width + 2 * MARGIN;
  const layer = new Float32Array(4 * stride * (height + 2 * MARGIN));
  for (let pixel = 0; pixel < width * height; pixel++) {
    const to = 4 * ((Math.floor(pixel / width) + MARGIN) * stride + pixel % width + MARGIN);
    const alpha = data[4 * pixel + 3]! / 255;
    for (let channel = 0; channel < 3; channel++) layer[to + channel] = data[4 * pixel + channel]! / 255 * alpha;
    layer[to + 3] = alpha;
  }
  return layer;
}

/** Catmull-Rom between `b` and `c`, and never beyond them: crisp, but with no halo. */
function cubic(a: number, b: number, c: number, d: number, t: number): number {
  if (b === c) return b;
  const value = b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
  return b < c ? clamp(value, b, c) : clamp(value, c, b);
}

function addSample(sum: Float64Array, source: Layer, stride: number, x: number, y: number): void {
  const column = Math.floor(x);
  const row = Math.floor(y);
  const across = (at: number): number =>
    cubic(source[at - 4]!, source[at]!, source[at + 4]!, source[at + 8]!, x - column);
  for (let channel = 0, at = row * stride + 4 * column; channel < 4; channel++, at++) {
    sum[channel]! += cubic(across(at - stride), across(at), across(at + stride), across(at + 2 * stride), y - row);
  }
}

function* drawPicture(layer: Layer, given: Pixels, { side, transform, enlarged }: View): Steps {
  const shown = UNITS * scaleOf(transform);
  const best = enlarged?.get(given) ?? given;
  const isFine = Math.max(best.width, best.height) > 2.5 * shown;
  const picture = isFine ? resized(best, withLongerSide(best, Math.ceil(2 * shown))) : best;
  const { width, height } = picture;
  const density = Math.max(width, height) / UNITS;
  const samples = density * UNITS > 1.4 * shown ? 2 : 1;
  const [a, b, c, d, e, f] = composed([density, 0, 0, density, MARGIN - 0.5, MARGIN - 0.5], inverse(transform));
  const source = premultiplied(picture);
  const box = boxAround(frameOf(picture).map((corner) => mapped(transform, corner)));
  const sum = new Float64Array(4);
  for (let row = Math.max(0, Math.floor(box.top)); row < Math.min(side, box.bottom); row++) {
    for (let column = Math.max(0, Math.floor(box.left)); column < Math.min(side, box.right); column++) {
      sum.fill(0);
      for (let sample = 0; sample < samples * samples; sample++) {
        const u = column + (sample % samples + 0.5) / samples;
        const v = row + (Math.floor(sample / samples) + 0.5) / samples;
        const x = a * u + c * v + e;
        const y = b * u + d * v + f;
        const isInside = x >= MARGIN - 1 && y >= MARGIN - 1 && x < width + MARGIN && y < height + MARGIN;
        if (isInside) addSample(sum, source, 4 * (width + 2 * MARGIN), x, y);
      }
      if (sum[3]! > 0) over(layer, row * side + column, sum, 0, 1 / samples ** 2);
    }
    yield;
  }
}

/** Whether much of the edge of `above` lies on its own colour. */
function merges(below: Layer, above: Layer, side: number): boolean {
  const reach = Math.ceil(1.5 * side / UNITS);
  let touching = 0;
  let alike = 0;
  for (let pixel = reach * side; pixel < side * (side - reach); pixel++) {
    if (above[4 * pixel + 3]! < 0.98 || below[4 * pixel + 3]! < 0.98) continue;
    if ([-1, 1, -side, side].every((step) => above[4 * (pixel + reach * step) + 3]! > 0.5)) continue;
    const squares = [0, 1, 2].reduce((sum, at) => sum + (above[4 * pixel + at]! - below[4 * pixel + at]!) ** 2, 0);
    touching++;
    if (squares < ALIKE ** 2) alike++;
  }
  return alike > MERGING_SHARE * touching && alike > 8 * reach * side / UNITS;
}

function leaveGap(below: Layer, above: Layer, { gap = 0, rim }: Group, side: number): void {
  const width = gap * side / UNITS;
  const paint = rim && [...rim.map((value) => value / 255), 1];
  const distances = distancesTo(side, (pixel) => above[4 * pixel + 3]! > 0.5);
  distances.forEach((distance, pixel) => {
    if (distance > width + 2) return;
    // Distances between whole pixels are ragged, and their mean over a few is not.
    const around = [-1, 1, -side, side].reduce(
      (sum, step) => sum + Math.min(distance + 1, distances[pixel + step] ?? distance),
      0,
    );
    const share = clamp(width + 1 - (around + distance) / 5, 0, 1);
    if (paint) over(below, pixel, paint, 0, share);
    else for (let channel = 0; channel < 4; channel++) below[4 * pixel + channel]! *= 1 - share;
  });
}

function* drawGroup(layer: Layer, art: Group, outer: View): Steps {
  const view = { ...outer, transform: composed(outer.transform, art.transform ?? IDENTITY) };
  let own = art.clip || art.gap !== undefined ? new Float32Array(layer.length) : layer;
  for (const child of art.children) yield* draw(own, child, view);
  if (own === layer) return;
  if (art.clip) {
    const whole = own;
    const clipped = own = new Float32Array(layer.length);
    scan(inPixels(art.clip, view), view.side, (pixel, share) => over(clipped, pixel, whole, 4 * pixel, share));
  }
  if (art.gap && (!art.onlyIfAlike || merges(layer, own, view.side))) leaveGap(layer, own, art, view.side);
  for (let pixel = 0; pixel < view.side ** 2; pixel++) {
    if (own[4 * pixel + 3]! > 0) over(layer, pixel, own, 4 * pixel, 1);
  }
}

function* draw(layer: Layer, art: Art, view: View): Steps {
  yield;
  if ("picture" in art) yield* drawPicture(layer, art.picture, view);
  else if ("outlines" in art) drawShape(layer, art, view);
  else yield* drawGroup(layer, art, view);
}

export function* rendering(art: Art, view: View): Steps<Pixels> {
  const layer = new Float32Array(4 * view.side ** 2);
  yield* draw(layer, art, view);
  const data = new Uint8ClampedArray(layer.length);
  for (let at = 0; at < layer.length; at += 4) {
    const alpha = layer[at + 3]!;
    if (alpha < 0.5 / 255) continue;
    for (let channel = 0; channel < 3; channel++) data[at + channel] = 255 * layer[at + channel]! / alpha;
    data[at + 3] = 255 * alpha;
  }
  return { width: view.side, height: view.side, data };
}
