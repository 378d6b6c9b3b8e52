/** The colours behind the colour words. Each is a range, so that no two portraits have the same. */
import type { Chance } from "./chance.ts";

export type Rgb = readonly number[];

export const SKIN_TONES = ["light", "medium-light", "medium", "medium-dark", "dark"] as const;
/** The tones' bounds, along one natural gradient. */
const SKIN_BOUNDS = ["ffe3d0", "f6c9a6", "e2a97e", "c4875a", "99623f", "684230"];

/** The two ends of each range. */
export const HAIR_COLOURS = {
  black: ["1d191d", "352b2d"],
  brown: ["482a18", "82522e"],
  blonde: ["d9ae55", "f2d382"],
  red: ["b5341a", "dc5c26"],
  grey: ["7f8188", "a8a9ae"],
  white: ["d9d8dc", "e9e5e0"],
  pink: ["ee6ca4", "f79cbe"],
  blue: ["2b58c4", "4a96e6"],
  green: ["238a4c", "52b866"],
  purple: ["6434a6", "9a5ed0"],
} as const;

export const CLOTH_COLOURS = {
  red: ["b8202a", "ea4444"],
  orange: ["ee7216", "fa9638"],
  yellow: ["efc01e", "fbdd58"],
  green: ["247f3a", "62bc52"],
  teal: ["128a8c", "3cc4ba"],
  blue: ["22469e", "4a92ee"],
  purple: ["6230a8", "9c68dc"],
  pink: ["ec569c", "f99cc2"],
  brown: ["674026", "96643c"],
  black: ["1e1f24", "33363e"],
  grey: ["70767e", "a2a7ae"],
  white: ["dfe1e6", "edebe6"],
} as const;

function rgbOf(hex: string): Rgb {
  return hex.match(/../g)!.map((pair) => parseInt(pair, 16));
}

function blend([from, to]: readonly string[], share: number, tint: number, chance: Chance): Rgb {
  const end = rgbOf(to!);
  return rgbOf(from!).map((start, channel) =>
    Math.round(Math.min(255, start + (end[channel]! - start) * share + chance.between(-tint, tint)))
  );
}

/** One that stands out from the skin, as far as the range allows. */
export function colourIn(range: readonly string[], skin: Rgb, chance: Chance): Rgb {
  const contrast = (colour: Rgb) => Math.min(70, Math.hypot(...colour.map((value, channel) => value - skin[channel]!)));
  const tries = Array.from({ length: 8 }, () => blend(range, chance.between(0, 1), 5, chance));
  return tries.reduce((best, colour) => contrast(colour) > contrast(best) ? colour : best);
}

export function skinOf(tone: (typeof SKIN_TONES)[number], chance: Chance): Rgb {
  return blend(SKIN_BOUNDS.slice(SKIN_TONES.indexOf(tone)), chance.between(0.15, 0.85), 2.5, chance);
}
