/** Gives a flat picture's main parts an exact colour, and keeps their shading and its details. */
import type { Pixels } from "../image/pixels.ts";
import { inStretches, type Steps } from "../image/steps.ts";
import { chromaOf, commonest, difference, INK, lightnessOf, mixed, type Rgb, WHITE } from "./colours.ts";
import { boxAround, clamp, heightOf, type Point, widthOf } from "./geometry.ts";

/** A new colour, and how much of the old one was paint. */
type Brush = (colour: Rgb) => { colour: Rgb; share: number };

interface Sample {
  readonly colour: Rgb;
  readonly point: Point;
  /** It lies at the picture's silhouette. */
  readonly isOuter: boolean;
}

interface Painter {
  readonly brush: Brush;
  readonly main: Rgb;
  /** The colour of a symbol, or of eyes, that would vanish in the paint. A white muzzle may. */
  readonly lost?: { readonly colour: Rgb; readonly isSymbol: boolean } | undefined;
}

const GRID = 96;
const LEAST_CHROMA = 42;
/** Further parts are painted until this share of the picture is. */
const ENOUGH = 0.4;
/** A part that has this share, and nearly the colour already, is the only one that is painted. */
const LARGE_PART = 0.3;
/** A disc covers 0.79 of its box. */
const TILE_FULLNESS = 0.74;
const MOST_PARTS = 3;
const SHADING = 0.8;
/** A detail stands this far from the main colour, and is lost if it comes nearer than `LOST`. */
const DISTINCT = 90;
const LOST = 62;
/** Below this lightness all colours look alike. */
const DARK = 64;

const ramp = (value: number, none: number, full: number): number => clamp((value - none) / (full - none), 0, 1);
const dot = (a: Rgb, b: Rgb): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const plus = (a: Rgb, b: Rgb, times = 1): Rgb => [a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]];
const tintOf = (colour: Rgb): Rgb => plus(colour, [1, 1, 1], -(colour[0] + colour[1] + colour[2]) / 3);
/** Greys are often eyes and outlines, so they must be larger than a coloured part to be painted before it. */
const worthOf = (colour: Rgb): number => chromaOf(colour) >= LEAST_CHROMA ? 1 : lightnessOf(colour) > 90 ? 0.6 : 0.45;

function samplesOf({ width, height, data }: Pixels): Sample[] {
  const step = Math.max(1, Math.floor(Math.max(width, height) / GRID));
  const reach = Math.ceil(Math.max(width, height) / 48);
  const alphaAt = (x: number, y: number): number => x < 0 || x >= width ? 0 : data[4 * (y * width + x) + 3] ?? 0;
  const samples = [];
  for (let y = 0; y < height; y += step) {
    for (let x = 0; x < width; x += step) {
      if (alphaAt(x, y) < 200) continue;
      const at = 4 * (y * width + x);
      const isOuter =
        Math.min(alphaAt(x - reach, y), alphaAt(x + reach, y), alphaAt(x, y - reach), alphaAt(x, y + reach)) < 128;
      samples.push({
        colour: [data[at]!, data[at + 1]!, data[at + 2]!] as const,
        point: [x / step, y / step] as const,
        isOuter,
      });
    }
  }
  return samples;
}

/** It is linear between the main colour and any grey, so soft edges get no fringe. */
function hueBrush(main: Rgb, target: Rgb): Brush {
  const mainTint = tintOf(main);
  const strength = dot(mainTint, mainTint);
  return (colour) => {
    const tint = tintOf(colour);
    const along = dot(tint, mainTint);
    const nearness = ramp(along / Math.sqrt(strength * dot(tint, tint) + 1e-6), 0.76, 0.91);
    const amount = clamp(along / strength, 0, 1);
    const shading = (lightnessOf(colour) - amount * lightnessOf(main)) * (1 - amount * (1 - SHADING));
    return {
      colour: mixed(colour, plus([shading, shading, shading], target, amount), nearness),
      share: nearness * amount,
    };
  };
}

/** It fades towards black and white as a soft edge does, and so leaves no fringe either. */
function greyBrush(main: Rgb, target: Rgb): Brush {
  const level = lightnessOf(main);
  return (colour) => {
    const shading = lightnessOf(colour) - level;
    const reach = Math.max(75, 0.8 * (shading < 0 ? level : 255 - level));
    const share = ramp(Math.abs(shading), reach, 30) * ramp(difference(tintOf(colour), tintOf(main)), 70, 22);
    return { colour: plus(colour, plus(target, main, -1), share), share };
  };
}

const brushOf = (main: Rgb, target: Rgb): Brush =>
  (chromaOf(main) >= LEAST_CHROMA ? hueBrush : greyBrush)(main, target);

/** Of a part's tones the commonest is the one that gets the very colour. */
function toneOf(colours: readonly Rgb[], part: Rgb, target: Rgb): Rgb {
  const brush = brushOf(part, target);
  const tones = colours.filter((colour) => brush(colour).share > 0.6);
  return tones.length > 0 ? commonest(tones, { reach: 28 }).colour : part;
}

function mainPartsOf(colours: readonly Rgb[], target: Rgb): Painter {
  const brushes: Brush[] = [];
  const mains: Rgb[] = [];
  let left = colours;
  do {
    const main = toneOf(left, commonest(left, { worth: worthOf }).colour, target);
    const brush = brushOf(main, target);
    const rest = left.filter((colour) => brush(colour).share < 0.5);
    // A large grey part, such as a page or a belly, is painted alone: in one colour with the rest, all would merge.
    if (chromaOf(main) < LEAST_CHROMA && left.length - rest.length > ENOUGH * colours.length) return { brush, main };
    mains.push(main);
    brushes.push(brush);
    left = rest;
  } while (brushes.length < MOST_PARTS && left.length > (1 - ENOUGH) * colours.length);
  const brush: Brush = (colour) =>
    brushes.map((each) => each(colour)).reduce((best, each) => each.share > best.share ? each : best);
  return { brush, main: mains[0]! };
}

function painterOf(picture: Pixels, target: Rgb): Painter {
  const samples = samplesOf(picture);
  const colours = samples.map(({ colour }) => colour);
  const box = boxAround(samples.map(({ point }) => point));
  const isTile = samples.length > TILE_FULLNESS * (widthOf(box) + 1) * (heightOf(box) + 1);
  const alike = colours.filter((colour) => difference(colour, target) < LOST);
  if (!isTile && alike.length > LARGE_PART * samples.length) {
    const main = toneOf(colours, commonest(alike).colour, target);
    return { brush: brushOf(main, target), main };
  }
  const { brush, main } = mainPartsOf(colours, target);
  const details = samples.filter(({ colour }) => difference(colour, main) > DISTINCT && brush(colour).share < 0.6);
  const shown = (colour: Rgb): Rgb => brush(colour).colour.map((value) => clamp(value, 0, 255)) as [...Rgb];
  const merges = (colour: Rgb): boolean =>
    difference(colour, target) < LOST || Math.max(lightnessOf(colour), lightnessOf(target)) < DARK;
  const lost = details.filter(({ colour }) => merges(shown(colour)));
  const { colour } = commonest(lost.map((sample) => sample.colour));
  const isEnclosed = lost.length > 0.004 * samples.length &&
    lost.filter(({ isOuter }) => isOuter).length < 0.04 * lost.length;
  const isSymbol = lost.length > 0.6 * details.length && (isTile || lost.length > 0.03 * samples.length);
  return {
    brush,
    main,
    lost: isEnclosed && (isSymbol || lightnessOf(colour) < 2 * DARK) ? { colour, isSymbol } : undefined,
  };
}

/** Whether painting it plainly would leave a blank tile. */
export const losesSymbol = (picture: Pixels, target: Rgb): boolean =>
  painterOf(picture, target).lost?.isSymbol ?? false;

/** Alpha never changes, and nor does a clear pixel's colour. */
export function* repainting(picture: Pixels, target: Rgb): Steps<Pixels> {
  const { brush, main, lost } = painterOf(picture, target);
  const detail = lost?.colour;
  const contrast = lightnessOf(target) > 128 ? INK : WHITE;

  function paint(colour: Rgb): Rgb {
    const painted = brush(colour).colour;
    if (!detail) return painted;
    const span = plus(detail, main, -1);
    const along = clamp(dot(plus(colour, main, -1), span) / dot(span, span), 0, 1);
    const isBetween = ramp(difference(colour, mixed(main, detail, along)), 70, 35);
    return mixed(painted, contrast, isBetween * ramp(along, 0.25, 0.85));
  }

  const data = picture.data.slice();
  const known = new Map<number, Rgb>();
  yield* inStretches(data, (start, end) => {
    for (let at = start; at < end; at += 4) {
      if (data[at + 3] === 0) continue;
      const key = data[at]! << 16 | data[at + 1]! << 8 | data[at + 2]!;
      const colour = known.get(key) ?? paint([data[at]!, data[at + 1]!, data[at + 2]!]);
      if (known.size < 2 ** 16) known.set(key, colour);
      data.set(colour, at);
    }
  });
  return { width: picture.width, height: picture.height, data };
}
