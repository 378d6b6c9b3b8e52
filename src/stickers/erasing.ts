/** Takes a drawing's own eyes and mouth away, to make room for a mood. Pixels go by their index. */
import type { Pixels } from "../image/pixels.ts";
import type { Head } from "./anchors.ts";
import { commonest, difference, type Rgb } from "./colours.ts";
import { distance, type Point } from "./geometry.ts";

/** A colour with less of the rim than this is a whisker or the line under the nose, and is not drawn inwards. */
const LEAST_SHARE = 0.22;
const ALIKE = 36;
const MARGIN = 1.5;
/** A mark of at most this many pixels at the hole's edge is a corner of the feature that the anchors missed. */
const CRUMB = 90;

const colourAt = (
  { data }: Pixels,
  pixel: number,
): Rgb => [data[4 * pixel]!, data[4 * pixel + 1]!, data[4 * pixel + 2]!];
const isSolid = ({ data }: Pixels, pixel: number): boolean => (data[4 * pixel + 3] ?? 0) > 240;
const pointOf = ({ width }: Pixels, pixel: number): Point => [pixel % width + 0.5, Math.floor(pixel / width) + 0.5];
const neighboursOf = (
  { width }: Pixels,
  pixel: number,
): number[] => [pixel - 1, pixel + 1, pixel - width, pixel + width];

/** The pixels of the rim that have one of its main colours, each with that colour. */
function groundOf(picture: Pixels, rim: readonly number[]): Map<number, Rgb> {
  const ground = new Map<number, Rgb>();
  for (let left = rim; left.length > 0; left = left.filter((pixel) => !ground.has(pixel))) {
    const { colour } = commonest(left.map((pixel) => colourAt(picture, pixel)));
    const alike = left.filter((pixel) => difference(colourAt(picture, pixel), colour) < ALIKE);
    if (alike.length === 0 || ground.size > 0 && alike.length < LEAST_SHARE * rim.length) break;
    for (const pixel of alike) ground.set(pixel, colour);
  }
  return ground;
}

function crumbsAround(picture: Pixels, hole: ReadonlySet<number>, colours: readonly Rgb[]): number[][] {
  const seen = new Set(hole);
  const isMark = (pixel: number): boolean =>
    !seen.has(pixel) && isSolid(picture, pixel) &&
    colours.every((colour) => difference(colourAt(picture, pixel), colour) > ALIKE);
  const crumbs = [];
  for (const start of [...hole].flatMap((pixel) => neighboursOf(picture, pixel))) {
    const mark = [];
    for (const open = [start]; open.length > 0;) {
      const pixel = open.pop()!;
      if (!isMark(pixel)) continue;
      seen.add(pixel);
      mark.push(pixel);
      open.push(...neighboursOf(picture, pixel));
    }
    if (mark.length > 0 && mark.length <= CRUMB) crumbs.push(mark);
  }
  return crumbs;
}

/** Each pixel of a rounded box takes the colour of the nearest ground around it. */
function erase(picture: Pixels, [x, y]: Point, [across, down]: Point, isMouth: boolean): void {
  const within = (margin: number): number[] =>
    Array.from({ length: picture.width * picture.height }, (_, pixel) => pixel).filter((pixel) => {
      const [u, v] = pointOf(picture, pixel);
      return Math.abs(v - y) < down + margin &&
        Math.abs((u - x) / (across + margin)) ** 3 + Math.abs((v - y) / (down + margin)) ** 3 < 1;
    });
  const hole = new Set(within(MARGIN));
  const ground = [
    ...groundOf(picture, within(MARGIN + 2).filter((pixel) => !hole.has(pixel) && isSolid(picture, pixel))),
  ];
  if (ground.length === 0) return;
  const isNose = (crumb: readonly number[]): boolean =>
    isMouth && crumb.map((pixel) => pointOf(picture, pixel)).some(([u, v]) => Math.abs(u - x) < 2 && v < y);
  const crumbs = crumbsAround(picture, hole, [...new Set(ground.map(([, colour]) => colour))]).filter((crumb) =>
    !isNose(crumb)
  );
  const fringe = crumbs.flat().flatMap((pixel) => neighboursOf(picture, pixel));
  for (const pixel of [...hole, ...crumbs.flat(), ...fringe.filter((each) => isSolid(picture, each))]) {
    const point = pointOf(picture, pixel);
    const distances = ground.map(([other]) => distance(pointOf(picture, other), point));
    picture.data.set(ground[distances.indexOf(Math.min(...distances))]![1], 4 * pixel);
  }
}

export function withoutFeatures(picture: Pixels, { eyes, eye, mouth }: Head): Pixels {
  const copy = { width: picture.width, height: picture.height, data: picture.data.slice() };
  if (eye[1] > 0) eyes.forEach((centre) => erase(copy, centre, eye, false));
  if (mouth && mouth.radii[1] > 0) erase(copy, mouth.centre, mouth.radii, true);
  return copy;
}
