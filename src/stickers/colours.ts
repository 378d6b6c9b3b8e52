/** Colours as numbers, and as people write them. */
import { colord, extend } from "colord";
import names from "colord/plugins/names";

extend([names]);

export type Rgb = readonly [red: number, green: number, blue: number];

export const WHITE: Rgb = [255, 255, 255];
export const INK: Rgb = [45, 38, 42];

/** The twelve names that the icon model learnt keep its tones, which are gentler than those of CSS. */
export const PALETTE: ReadonlyMap<string, Rgb> = new Map<string, Rgb>([
  ["red", [230, 41, 41]],
  ["orange", [250, 140, 26]],
  ["yellow", [255, 212, 46]],
  ["green", [84, 184, 64]],
  ["teal", [13, 173, 173]],
  ["blue", [46, 128, 237]],
  ["purple", [153, 77, 209]],
  ["pink", [255, 133, 184]],
  ["brown", [140, 87, 51]],
  ["white", WHITE],
  ["grey", [153, 153, 153]],
  ["black", [44, 46, 51]],
]);

/** A hex code, `rgb()`, `hsl()` or a name. Any alpha is dropped. */
export function parseColour(text: string): Rgb | undefined {
  const written = text.trim().toLowerCase().replace(/^gray$/, "grey");
  if (PALETTE.has(written)) return PALETTE.get(written);
  // The table of names is a plain object, which also has "constructor".
  if (written.length > 64 || written === "transparent" || written in Object.prototype) return undefined;
  const colour = colord(written);
  const { r, g, b } = colour.toRgb();
  return colour.isValid() ? [r, g, b] : undefined;
}

export const rgb = (text: string): Rgb => parseColour(text)!;
export const hexOf = ([r, g, b]: Rgb): string => colord({ r, g, b }).toHex();
export const lightnessOf = ([r, g, b]: Rgb): number => 0.299 * r + 0.587 * g + 0.114 * b;
export const chromaOf = ([r, g, b]: Rgb): number => Math.max(r, g, b) - Math.min(r, g, b);
export const difference = (a: Rgb, b: Rgb): number =>
  Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);

export function mixed(from: Rgb, to: Rgb, share: number): Rgb {
  return [0, 1, 2].map((channel) => from[channel]! + share * (to[channel]! - from[channel]!)) as [...Rgb];
}

/** A tone beside a colour, for its folds and shadows. */
export function shadeOf(colour: Rgb, depth = 0.16): Rgb {
  return mixed(colour, lightnessOf(colour) < 60 ? WHITE : [60, 20, 40], depth);
}

/** Which of the twelve names a person would give it. */
export function nearestName(colour: Rgb): string {
  const [r, g, b] = colour;
  const lightness = lightnessOf(colour);
  if (chromaOf(colour) < 32) return lightness < 80 ? "black" : lightness > 205 ? "white" : "grey";
  const { h: hue } = colord({ r, g, b }).toHsl();
  if (hue >= 12 && hue < 50 && Math.max(r, g, b) < 190) return "brown";
  if ((hue < 12 || hue >= 345) && lightness > 170) return "pink";
  const ends = { red: 12, orange: 42, yellow: 70, green: 160, teal: 192, blue: 255, purple: 305, pink: 345 };
  return Object.entries(ends).find(([, end]) => hue < end)?.[0] ?? "red";
}

export interface Clustering {
  /** Weighs a colour in the choice. */
  readonly worth?: (colour: Rgb) => number;
  /** Colours that are this far apart count nothing for each other. */
  readonly reach?: number;
}

/** The mean of the densest cluster, and its share of all. */
export function commonest(
  colours: readonly Rgb[],
  { worth = () => 1, reach = 64 }: Clustering = {},
): { colour: Rgb; share: number } {
  const bins = new Map<number, { colour: Rgb; count: number }>();
  for (const colour of colours) {
    const key = colour.reduce((sum, value) => 256 * sum + Math.floor(4 * value / reach), 0);
    const bin = bins.get(key) ?? bins.set(key, { colour, count: 0 }).get(key)!;
    bin.count++;
  }
  const largest = [...bins.values()].sort((a, b) => b.count - a.count).slice(0, 48);
  const densityAt = (colour: Rgb): number =>
    largest.reduce((sum, bin) => sum + bin.count * Math.max(0, 1 - difference(bin.colour, colour) / reach), 0);
  const scores = largest.map(({ colour }) => worth(colour) * densityAt(colour));
  const seed = largest[scores.indexOf(Math.max(...scores))]?.colour;
  if (!seed) return { colour: WHITE, share: 0 };
  const within = (share: number): Rgb[] => colours.filter((colour) => difference(colour, seed) < share * reach);
  const near = within(0.375);
  const mean = [0, 1, 2].map((channel) => near.reduce((sum, each) => sum + each[channel]!, 0) / near.length);
  return { colour: mean as [...Rgb], share: within(0.75).length / colours.length };
}
