import { PixloomError } from "../errors.ts";
import { isOpaque, type Pixels } from "../image/picture.ts";
import type { Area, Size } from "../image/resize.ts";

/** For each pixel, how much of it is redrawn: 0 to 255. */
export interface Mask extends Size {
  readonly weights: Uint8Array;
}

/** JPEG's ripples around a stroke stay within this many levels of black and of white. */
const SLACK = 16;

/** White is redrawn. In a mask with any transparency, what is transparent is redrawn, whatever its colours. */
export function readMask(pixels: Pixels, picture: Size, invert: boolean): Mask {
  const { width, height, data } = pixels;
  if (width !== picture.width || height !== picture.height) {
    const message = `The mask is ${width}×${height}, but the picture is ${picture.width}×${picture.height}.`;
    throw new PixloomError("invalid-image", `${message} Make them the same size.`);
  }
  const opaque = isOpaque(pixels);
  const weights = new Uint8Array(width * height).map((_, pixel) => {
    const at = 4 * pixel;
    const marked = opaque
      ? Math.round(0.299 * data[at]! + 0.587 * data[at + 1]! + 0.114 * data[at + 2]!)
      : 255 - data[at + 3]!;
    const weight = invert ? 255 - marked : marked;
    return weight < SLACK ? 0 : weight > 255 - SLACK ? 255 : weight;
  });
  if (weights.some(Boolean)) return { width, height, weights };
  const advice = invert
    ? "It is inverted, so black or opaque is redrawn."
    : "Make the part to redraw white, or transparent.";
  throw new PixloomError("invalid-image", `The mask is empty. ${advice}`);
}

/** The mask of a larger `area` around a picture, all of which is redrawn beyond the picture. */
export function extendedMask(mask: Mask | undefined, picture: Size, { left, top, width, height }: Area): Mask {
  const weights = new Uint8Array(width * height).fill(255);
  for (let row = 0; row < picture.height; row++) {
    const line = mask?.weights.subarray(row * picture.width, (row + 1) * picture.width) ??
      new Uint8Array(picture.width);
    weights.set(line, (row - top) * width - left);
  }
  return { width, height, weights };
}

/** `edited` where the mask says so, and elsewhere the very bytes of `original`. */
export function blended(original: Pixels, edited: Pixels, { width, height, weights }: Mask): Pixels {
  const data = original.data.slice();
  weights.forEach((weight, pixel) => {
    if (weight === 0) return;
    const at = 4 * pixel;
    const kept = (255 - weight) * data[at + 3]!;
    const drawn = weight * edited.data[at + 3]!;
    for (let channel = at; channel < at + 3; channel++) {
      data[channel] = (kept * data[channel]! + drawn * edited.data[channel]!) / (kept + drawn);
    }
    data[at + 3] = (kept + drawn) / 255;
  });
  return { width, height, data };
}
