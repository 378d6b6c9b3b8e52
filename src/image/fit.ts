/** Fits a picture to a size with the Lanczos filter. */
import * as z from "zod/mini";
import { PixloomError } from "../errors.ts";
import { oneOf, validate, wholeNumber } from "../validation.ts";
import { checkPixelLimit, type Pixels } from "./pixels.ts";
import { toRgba } from "./raw.ts";
import { cropped, type Filter, resampling, type Size, type Taps } from "./resize.ts";
import { type Steps, withPauses } from "./steps.ts";

export interface ResizeOptions {
  width?: number | undefined;
  height?: number | undefined;
  /** For another aspect ratio, `contain` (the default) pads with transparency, `cover` crops and `fill` stretches. */
  fit?: "contain" | "cover" | "fill" | undefined;
}

const LOBES = 3;
const SIDE = z.optional(wholeNumber(1, 65_535));
const OPTIONS = z.strictObject({ width: SIDE, height: SIDE, fit: z.optional(oneOf(["contain", "cover", "fill"])) });

const sinc = (x: number): number => x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);

/** Spreads the middle `span` of `from` sources over `to` targets. */
function lanczos(from: number, to: number, span: number): Filter {
  const ratio = span / to;
  const stretch = Math.max(1, ratio);
  function tapsOf(target: number): Taps {
    const centre = (from - span) / 2 + (target + 0.5) * ratio;
    const first = Math.max(0, Math.round(centre - LOBES * stretch));
    const length = Math.min(from, Math.round(centre + LOBES * stretch)) - first;
    const weights = Array.from({ length }, (_, index) => (first + index + 0.5 - centre) / stretch)
      .map((distance) => sinc(distance) * sinc(distance / LOBES));
    const total = weights.reduce((sum, weight) => sum + weight);
    return { first, weights: weights.map((weight) => weight / total) };
  }
  return { length: to, tapsOf };
}

function* filtering(pixels: Pixels, { width, height }: Size, shown: Size = pixels): Steps<Pixels> {
  checkPixelLimit(width, height);
  if (width === pixels.width && height === pixels.height) return pixels;
  const columns = lanczos(pixels.width, width, shown.width);
  return yield* resampling(pixels, columns, lanczos(pixels.height, height, shown.height));
}

export function fitted(picture: Pixels, options: ResizeOptions, signal?: AbortSignal): Promise<Pixels> {
  return withPauses(fitting(picture, options), signal);
}

function* fitting(picture: Pixels, options: ResizeOptions): Steps<Pixels> {
  const { width, height, fit = "contain" } = validate(OPTIONS, options, "Cannot resize the picture");
  if (!width && !height) {
    throw new PixloomError("invalid-option", 'Cannot resize the picture: give "width", "height" or both.');
  }
  const pixels = toRgba(picture);
  const scales = [(width ?? Infinity) / pixels.width, (height ?? Infinity) / pixels.height];
  const scaled = (side: number): number => Math.max(1, Math.round(side * Math.min(...scales)));
  const inner = { width: scaled(pixels.width), height: scaled(pixels.height) };
  if (!width || !height) return yield* filtering(pixels, inner);
  if (fit === "fill") return yield* filtering(pixels, { width, height });
  if (fit === "cover") {
    const scale = Math.max(...scales);
    return yield* filtering(pixels, { width, height }, { width: width / scale, height: height / scale });
  }
  checkPixelLimit(width, height);
  const left = -Math.floor((width - inner.width) / 2);
  const top = -Math.floor((height - inner.height) / 2);
  return cropped(yield* filtering(pixels, inner), { left, top, width, height });
}
