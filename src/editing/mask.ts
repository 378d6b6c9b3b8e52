import { PixloomError } from "../errors.ts";
import type { Pixels } from "../image/picture.ts";
import type { Area, Size } from "../image/resize.ts";
import { inStretches, type Steps } from "../image/steps.ts";
import { brightness, paintedLevels, SLACK, withoutRipples } from "./mask_levels.ts";

/** For each pixel, how much of it is redrawn: 0 to 255. */
export interface Mask extends Size {
  readonly weights: Uint8Array;
}

export interface ReadMask extends Mask {
  /** Says where the mask may not mean what it was taken for. */
  readonly warnings: readonly string[];
}

const FAINTEST_STROKE = 64;
const INVERT = "set invertMask (--invert-mask)";
const DOUBTS = {
  layer: "The mask looks like strokes on a transparent layer, but its transparent part is what is redrawn. " +
    `To redraw the strokes, ${INVERT}.`,
  white:
    `The mask has coloured strokes on white, but its white part is what is redrawn. To redraw the strokes, ${INVERT}.`,
  picture: "The mask shows the picture itself and has no transparency, so its bright parts are redrawn. " +
    "Erase the part to redraw and save it as PNG, or paint it white on black.",
};

/** An alpha that is high and the same throughout is a layer's opacity, and marks nothing. */
function marksByAlpha({ data }: Pixels): boolean {
  let least = 255;
  let most = 0;
  for (let at = 3; at < data.length; at += 4) {
    least = Math.min(least, data[at]!);
    most = Math.max(most, data[at]!);
  }
  return least < 192 || most - least >= SLACK;
}

/** Whether most of the pixels that `counts` picks have the picture's own colours. */
function showsPicture({ data }: Pixels, picture: Size | Pixels, counts: (at: number) => boolean): boolean {
  if (!("data" in picture)) return false;
  const near = (at: number): boolean => Math.abs(data[at]! - picture.data[at]!) < SLACK;
  let lead = 0;
  for (let at = 0; at < data.length; at += 4) {
    if (counts(at)) lead += picture.data[at + 3]! > 0 && near(at) && near(at + 1) && near(at + 2) ? 1 : -1;
  }
  return lead > 0;
}

/** A few paints amid transparency. A sheet with a part erased keeps more of its area, or of its rim. */
function isLayerOfStrokes({ width, height, data }: Pixels): boolean {
  const paints = new Uint32Array(512);
  let rim = 0;
  let paintedRim = 0;
  for (let pixel = 0, at = 0; at < data.length; pixel++, at += 4) {
    const painted = data[at + 3]! >= FAINTEST_STROKE;
    if (painted) paints[data[at]! >> 5 << 6 | data[at + 1]! >> 5 << 3 | data[at + 2]! >> 5]!++;
    if (pixel >= width && pixel < width * (height - 1) && (pixel + 1) % width > 1) continue;
    rim++;
    paintedRim += +painted;
  }
  const sum = (counts: Uint32Array): number => counts.reduce((total, count) => total + count, 0);
  const area = sum(paints);
  const fewPaints = area > 0 && sum(paints.sort().subarray(-4)) > 0.9 * area;
  return fewPaints && (paintedRim < 0.3 * rim || area < 0.25 * width * height);
}

function markedLevels(pixels: Pixels, picture: Size | Pixels): { levels: Uint8Array; doubt?: keyof typeof DOUBTS } {
  const { width, height, data } = pixels;
  if (marksByAlpha(pixels)) {
    const levels = new Uint8Array(width * height).map((_, pixel) => 255 - data[4 * pixel + 3]!);
    const strokes = isLayerOfStrokes(pixels) &&
      !showsPicture(pixels, picture, (at) => data[at + 3]! >= FAINTEST_STROKE);
    return { levels, ...strokes && { doubt: "layer" } };
  }
  const isColoured = (at: number): boolean =>
    Math.abs(data[at]! - data[at + 1]!) + Math.abs(data[at + 1]! - data[at + 2]!) >= SLACK;
  if ([isColoured, () => true].every((counts) => showsPicture(pixels, picture, counts))) {
    return { levels: brightness(pixels), doubt: "picture" };
  }
  const painted = paintedLevels(pixels);
  return { levels: withoutRipples(painted, pixels), ...painted.colourOnWhite && { doubt: "white" } };
}

/** White, or any colour on black, is redrawn. In a mask with transparency, what is transparent is redrawn. */
export function readMask(pixels: Pixels, picture: Size | Pixels, invert: boolean): ReadMask {
  const { width, height } = pixels;
  if (width !== picture.width || height !== picture.height) {
    const message = `The mask is ${width}×${height}, but the picture is ${picture.width}×${picture.height}.`;
    throw new PixloomError("invalid-image", `${message} Make them the same size.`);
  }
  const { levels, doubt } = markedLevels(pixels, picture);
  const weights = levels.map((level) => {
    const weight = invert ? 255 - level : level;
    return weight < SLACK ? 0 : weight > 255 - SLACK ? 255 : weight;
  });
  const warnings = doubt && (!invert || doubt === "picture") ? [DOUBTS[doubt]] : [];
  if (weights.some(Boolean)) return { width, height, weights, warnings };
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
export function* blending(original: Pixels, edited: Pixels, { width, height, weights }: Mask): Steps<Pixels> {
  const data = original.data.slice();
  yield* inStretches(data, (start, end) => {
    for (let at = start; at < end; at += 4) {
      const weight = weights[at / 4]!;
      if (weight === 0) continue;
      const kept = (255 - weight) * data[at + 3]!;
      const drawn = weight * edited.data[at + 3]!;
      for (let channel = at; channel < at + 3; channel++) {
        data[channel] = (kept * data[channel]! + drawn * edited.data[channel]!) / (kept + drawn);
      }
      data[at + 3] = (kept + drawn) / 255;
    }
  });
  return { width, height, data };
}
