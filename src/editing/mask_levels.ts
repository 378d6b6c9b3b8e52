/** How strongly each pixel of an opaque mask is marked, from 0 to 255. */
import type { Pixels } from "../image/picture.ts";
import type { Size } from "../image/resize.ts";

/** Levels this close to black or white count as those. */
export const SLACK = 16;
/** Of a paint, between its strongest and its weakest channel. A tinted grey has less. */
const MIN_CHROMA = 48;
/** JPEG's ripples stay below this level, and stand out from their neighbours by `RIPPLE_HEIGHT` or more. */
const FAINT = 64;
const RIPPLE_HEIGHT = 5;

export function brightness({ width, height, data }: Pixels): Uint8Array {
  return new Uint8Array(width * height).map((_, pixel) =>
    Math.round(0.299 * data[4 * pixel]! + 0.587 * data[4 * pixel + 1]! + 0.114 * data[4 * pixel + 2]!)
  );
}

/** Calls `visit` for each pixel that is not grey, with the channel that lies furthest from the ground and how far. */
function forEachColoured(
  { data }: Pixels,
  ground: number,
  visit: (pixel: number, channel: number, distance: number, chroma: number) => void,
): void {
  for (let at = 0; at < data.length; at += 4) {
    const most = Math.max(data[at]!, data[at + 1]!, data[at + 2]!);
    const least = Math.min(data[at]!, data[at + 1]!, data[at + 2]!);
    if (most - least < SLACK) continue;
    const furthest = ground === 0 ? most : least;
    const channel = data[at] === furthest ? 0 : data[at + 1] === furthest ? 1 : 2;
    visit(at / 4, channel, Math.abs(furthest - ground), most - least);
  }
}

export interface Levels {
  readonly levels: Uint8Array;
  /** With paint: the levels by brightness alone, which lossy files keep sharper than colour. */
  readonly sharp?: Uint8Array;
  readonly colourOnWhite: boolean;
}

/** Brightness, but a paint of any colour counts in full: as white on a black ground, and as black on a white one. */
export function paintedLevels(pixels: Pixels): Levels {
  const levels = brightness(pixels);
  const count = (test: (level: number) => boolean): number => levels.reduce((sum, level) => sum + +test(level), 0);
  const ground = count((level) => level > 255 - SLACK) > 20 * count((level) => level < SLACK) ? 255 : 0;
  const paints = [0, 1, 2].map(() => ({ distance: 0, chroma: 0, contrast: 0, area: 0 }));
  forEachColoured(pixels, ground, (_, channel, distance, chroma) => {
    const paint = paints[channel]!;
    paint.distance = Math.max(paint.distance, distance);
    paint.chroma = Math.max(paint.chroma, chroma);
  });
  if (paints.every(({ chroma }) => chroma < MIN_CHROMA)) return { levels, colourOnWhite: false };
  forEachColoured(pixels, ground, (pixel, channel, distance) => {
    if (distance < 0.75 * paints[channel]!.distance) return;
    paints[channel]!.contrast += Math.abs(levels[pixel]! - ground);
    paints[channel]!.area++;
  });
  const sharp = levels.slice();
  const levelOf = (share: number): number => Math.abs(ground - Math.round(255 * Math.min(1, share)));
  forEachColoured(pixels, ground, (pixel, channel, distance) => {
    const paint = paints[channel]!;
    if (paint.chroma < MIN_CHROMA) return;
    const share = distance / paint.distance;
    sharp[pixel] = levelOf(Math.min(2 * share, Math.abs(levels[pixel]! - ground) * paint.area / paint.contrast));
    levels[pixel] = levelOf(share);
  });
  return { levels, sharp, colourOnWhite: ground === 255 };
}

/** From black or from white, whichever is nearer. */
const offset = (level: number): number => Math.min(level, 255 - level);

function survey(levels: Uint8Array, { width, height }: Size): Record<"edges" | "ripples" | "faint" | "grey", number> {
  const counts = { edges: 0, ripples: 0, faint: 0, grey: 0 };
  for (let y = 1; y < height - 1; y++) {
    for (let at = y * width + 1; at < (y + 1) * width - 1; at++) {
      const own = offset(levels[at]!);
      const white = levels[at]! >> 7;
      if (white !== levels[at + 1]! >> 7 || white !== levels[at + width]! >> 7) counts.edges++;
      if (own >= SLACK) counts[own < FAINT ? "faint" : "grey"]++;
      if (own < RIPPLE_HEIGHT || own >= FAINT) continue;
      const standsOut = (step: number): boolean =>
        [levels[at - step]!, levels[at + step]!].every((other) => (white ? 255 - other : other) <= own - RIPPLE_HEIGHT);
      if (standsOut(1) || standsOut(width)) counts.ripples++;
    }
  }
  return counts;
}

/** Whether much of what lies within two pixels is quite black, or for a bright pixel quite white. */
function isStray(levels: Uint8Array, at: number, width: number): boolean {
  const ground = 255 * (levels[at]! >> 7);
  let clean = 0;
  for (let y = -2; y <= 2; y++) {
    for (let x = -2; x <= 2; x++) clean += +(Math.abs(levels[at + y * width + x]! - ground) < SLACK / 2);
  }
  return clean >= 6;
}

/** Removes the ripples that lossy files have around strokes. A mask that has none stays as it is. */
export function withoutRipples({ levels, sharp }: Levels, size: Size): Uint8Array {
  const { edges, ripples, faint, grey } = survey(levels, size);
  if (ripples < 3 + edges / (sharp ? 100 : 20)) return levels;
  if (sharp && grey < 6 * edges) return sharp.map((level) => 255 * (level >> 7));
  const twoTone = grey < edges && faint < 8 * edges;
  return levels.map((level, at) => {
    const snaps = twoTone || offset(level) >= SLACK && offset(level) < FAINT && isStray(levels, at, size.width);
    return snaps ? 255 * (level >> 7) : level;
  });
}
