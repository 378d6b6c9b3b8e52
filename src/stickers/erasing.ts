/** Takes a drawing's own eyes and mouth away, to make room for a mood. */
import type { Pixels } from "../image/pixels.ts";
import type { Head } from "./anchors.ts";
import { commonest, difference, type Rgb } from "./colours.ts";
import { distance, type Point } from "./geometry.ts";

/** A colour with less of the rim than this is a whisker or the line under the nose, and is not drawn inwards. */
const LEAST_SHARE = 0.22;
const MARGIN = 1.5;

/** Each pixel of a rounded box takes the colour of the nearest plain one around it. */
function erase({ width, height, data }: Pixels, [x, y]: Point, [across, down]: Point): void {
  const reach = (u: number, v: number, margin: number): number =>
    Math.abs((u + 0.5 - x) / (across + margin)) ** 3 + Math.abs((v + 0.5 - y) / (down + margin)) ** 3;
  const hole: Point[] = [];
  let rim: { point: Point; colour: Rgb }[] = [];
  for (let v = Math.max(0, Math.floor(y - down - 4)); v < Math.min(height, y + down + 4); v++) {
    for (let u = Math.max(0, Math.floor(x - across - 4)); u < Math.min(width, x + across + 4); u++) {
      const at = 4 * (v * width + u);
      if (reach(u, v, MARGIN) < 1) hole.push([u, v]);
      else if (reach(u, v, MARGIN + 2) < 1 && data[at + 3]! > 240) {
        rim.push({ point: [u, v], colour: [data[at]!, data[at + 1]!, data[at + 2]!] });
      }
    }
  }
  const plain: typeof rim = [];
  for (const all = rim.length; rim.length > 0;) {
    const { colour } = commonest(rim.map((each) => each.colour));
    const alike = rim.filter((each) => difference(each.colour, colour) < 36);
    if (alike.length === 0 || plain.length > 0 && alike.length < LEAST_SHARE * all) break;
    plain.push(...alike.map(({ point }) => ({ point, colour })));
    rim = rim.filter((each) => !alike.includes(each));
  }
  for (const point of plain.length > 0 ? hole : []) {
    const nearest = plain.reduce((best, each) =>
      distance(each.point, point) < distance(best.point, point) ? each : best
    );
    data.set(nearest.colour, 4 * (point[1] * width + point[0]));
  }
}

export function withoutFeatures(picture: Pixels, { eyes, eye, mouth }: Head): Pixels {
  const copy = { width: picture.width, height: picture.height, data: picture.data.slice() };
  if (eye[1] > 0) eyes.forEach((centre) => erase(copy, centre, eye));
  if (mouth && mouth.radii[1] > 0) erase(copy, mouth.centre, mouth.radii);
  return copy;
}
