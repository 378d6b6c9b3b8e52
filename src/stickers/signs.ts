/** Badges, flames, the sign that forbids, and backdrops: what goes around a whole figure. */
import { apart, type Art, fill, group, placed, stroke } from "./art.ts";
import { difference, INK, lightnessOf, type Rgb, rgb, WHITE } from "./colours.ts";
import type { Chooser, Figure } from "./figure.ts";
import { type Box, centreOf, heightOf, type Point, sideOf, widthOf } from "./geometry.ts";
import { ellipse, type Outline, path, roundedBox } from "./outlines.ts";
import { Silhouette } from "./silhouette.ts";

const CORNERS = [[1, 1], [1, -1], [-1, 1], [-1, -1]] as const;
const PASTELS = ["#d6ecff", "#ffe3d1", "#dff5dd", "#ebe0ff", "#fff1c2", "#ffdde8"].map(rgb);

export function withBadges(figure: Figure, badges: readonly Figure[]): Figure {
  const { box } = new Silhouette(figure.art);
  const [x, y] = centreOf(box);
  const size = 0.52 * sideOf(box);
  const pinned = badges.map(({ art }, index): Art => {
    const own = new Silhouette(art).box;
    const [right, down] = CORNERS[index]!;
    const to: Point = [x + right * (widthOf(box) / 2 - 0.28 * size), y + down * (heightOf(box) / 2 - 0.28 * size)];
    return { children: [placed({ from: centreOf(own), to, scale: size / sideOf(own) }, art)], gap: 3.5 };
  });
  return { ...figure, art: group(figure.art, ...pinned) };
}

export function burning(figure: Figure, fire: Art): Figure {
  const { box } = new Silhouette(figure.art);
  const own = new Silhouette(fire).box;
  const flame = (across: number, up: number, size: number): Art =>
    placed({
      from: [centreOf(own)[0], own.bottom],
      to: [centreOf(box)[0] + across * widthOf(box), box.bottom - up * heightOf(box)],
      scale: size * sideOf(box) / heightOf(own),
      turn: 30 * across,
      mirrored: across < 0,
    }, fire);
  const behind = [flame(-0.3, 0.3, 0.8), flame(0.3, 0.3, 0.85), flame(0, 0.45, 1.05)];
  return { ...figure, art: group(...behind, apart(figure.art), apart(flame(0.36, -0.03, 0.42))) };
}

export function crossedOut(figure: Figure): Figure {
  const { centre, radius } = new Silhouette(figure.art).enclosure();
  const red = rgb("#e5252f");
  const sign = placed(
    { to: centre, scale: radius / 51 },
    stroke(ellipse([0, 0], 58), 11, red),
    stroke("M-40 -40 L40 40", 9.5, red),
  );
  return { ...figure, art: group(figure.art, { children: [sign], gap: 1.5 }) };
}

interface Plate {
  /** Within ±64. */
  readonly outlines: readonly Outline[];
  /** The radius of the circle in which the figure lies, and the side of the square. */
  readonly radius: number;
  readonly side: number;
}

const TILE: Box = { left: -64, top: -64, right: 64, bottom: 64 };

export const PLATES: ReadonlyMap<string, Plate> = new Map([
  ["circle", { outlines: ellipse([0, 0], 64), radius: 52, side: 88 }],
  ["rounded square", { outlines: roundedBox(TILE, 29), radius: 60, side: 90 }],
  // It reaches past the picture, so that no pixel at the edge is left partly clear.
  ["square", { outlines: path("M-70 -70 L70 -70 70 70 -70 70 Z"), radius: 60, side: 90 }],
  ["hexagon", { outlines: path("M0 -64 L55.4 -32 55.4 32 0 64 -55.4 32 -55.4 -32 Z"), radius: 47, side: 80 }],
]);

export function onPlate(figure: Figure, shape: string, wanted: Rgb | undefined, choose: Chooser): Figure {
  const plate = PLATES.get(shape)!;
  const silhouette = new Silhouette(figure.art);
  const edge = silhouette.edgeColours();
  const lostOn = (colour: Rgb): number =>
    edge.filter((each) => difference(each, colour) < (wanted ? 90 : 56)).length / edge.length;
  const start = choose(PASTELS.length);
  const pastels = [...PASTELS.slice(start), ...PASTELS.slice(0, start)];
  const colour = wanted ?? pastels.find((each) => lostOn(each) < 0.15) ?? rgb("#3f6fd8");
  const { centre, radius } = silhouette.enclosure();
  const scale = Math.min(plate.radius / radius, plate.side / sideOf(silhouette.box));
  const middle = centreOf(silhouette.box);
  const from: Point = shape.includes("square") ? middle : [(centre[0] + middle[0]) / 2, (centre[1] + middle[1]) / 2];
  const rim = lostOn(colour) > 0.4 && { gap: 2, rim: lightnessOf(colour) > 215 ? INK : WHITE };
  // Gaps between the parts must show the plate, and not cut through it.
  const front = { children: [placed({ from, to: [0, 0], scale }, figure.art)], gap: 0, ...rim };
  return { ...figure, art: group(fill(plate.outlines, colour), front), frame: TILE };
}

/** A picture that fills its frame is the whole backdrop. Any other is a large thing behind the figure. */
export function onBackdrop(figure: Figure, backdrop: Figure): Figure {
  const silhouette = new Silhouette(backdrop.art);
  const { centre, radius } = silhouette.circles()[0]!;
  const own = new Silhouette(figure.art).enclosure();
  const scale = Math.max(0.85 * radius, 0.3 * sideOf(silhouette.box)) / own.radius;
  const front = { children: [apart(placed({ from: own.centre, to: centre, scale }, figure.art))], gap: 0 };
  return { ...figure, art: group(backdrop.art, front), ...backdrop.frame && { frame: backdrop.frame } };
}
