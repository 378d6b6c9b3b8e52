/** Measures art by a small rendering of it. Every point and length is in the art's own units. */
import type { Pixels } from "../image/pixels.ts";
import { atOnce } from "../image/steps.ts";
import { type Art, extremesOf } from "./art.ts";
import { commonest, type Rgb } from "./colours.ts";
import { distancesTo } from "./distances.ts";
import {
  type Affine,
  type Box,
  boxAround,
  centreOf,
  type Circle,
  distance,
  inverse,
  mapped,
  placing,
  type Point,
  sideOf,
} from "./geometry.ts";
import { rendering } from "./render.ts";

const SIDE = 100;
const SOLID = 128;
const VISIBLE = 48;

export class Silhouette {
  readonly box: Box;
  readonly #pixels: Pixels;
  readonly #toPixels: Affine;
  readonly #toUnits: Affine;
  /** A pixel's width. */
  readonly #step: number;

  constructor(art: Art) {
    const loose = boxAround(extremesOf(art));
    this.#step = sideOf(loose) / (SIDE - 4);
    this.#toPixels = placing({ from: centreOf(loose), to: [SIDE / 2, SIDE / 2], scale: 1 / this.#step });
    this.#toUnits = inverse(this.#toPixels);
    this.#pixels = atOnce(rendering(art, { side: SIDE, transform: this.#toPixels }));
    const visible = this.points(VISIBLE);
    const { left, top, right, bottom } = visible.length > 0 ? boxAround(visible) : loose;
    const half = this.#step / 2;
    this.box = { left: left - half, top: top - half, right: right + half, bottom: bottom + half };
  }

  /** The centres of the pixels that it covers, row by row. */
  points(leastAlpha = SOLID): Point[] {
    const points = [];
    for (let pixel = 0; pixel < SIDE * SIDE; pixel++) {
      if (this.#pixels.data[4 * pixel + 3]! >= leastAlpha) points.push(this.#pointOf(pixel));
    }
    return points;
  }

  /** The share of its box that it covers. */
  get fullness(): number {
    const { left, top, right, bottom } = this.box;
    return this.points().length * this.#step ** 2 / (right - left) / (bottom - top);
  }

  colourAt(point: Point): Rgb | undefined {
    const [x, y] = mapped(this.#toPixels, point).map(Math.floor) as [number, number];
    const at = 4 * (y * SIDE + x);
    const { data } = this.#pixels;
    const isSolid = x >= 0 && x < SIDE && (data[at + 3] ?? 0) >= SOLID;
    return isSolid ? [data[at]!, data[at + 1]!, data[at + 2]!] : undefined;
  }

  /** The commonest colour in an ellipse, and the share of the ellipse that has it. */
  colourIn([x, y]: Point, across: number, down = across): { colour: Rgb; share: number } {
    const steps = [-0.9, -0.6, -0.3, 0, 0.3, 0.6, 0.9];
    const spots = steps.flatMap((u) =>
      steps.filter((v) => u * u + v * v <= 1).map((v): Point => [x + u * across, y + v * down])
    );
    const colours = spots.map((spot) => this.colourAt(spot)).filter((colour) => colour !== undefined);
    const { colour, share } = commonest(colours);
    return { colour, share: share * colours.length / spots.length };
  }

  /** The solid run of a row that is nearest to a point of it. */
  runAt([x, y]: Point): { left: number; right: number } | undefined {
    const step = this.#step;
    const offsets = Array.from({ length: SIDE }, (_, index) => (index % 2 ? -1 : 1) * Math.ceil(index / 2) * step);
    const offset = offsets.find((each) => this.colourAt([x + each, y]));
    if (offset === undefined) return undefined;
    const run = { left: x + offset, right: x + offset };
    while (this.colourAt([run.left - step, y])) run.left -= step;
    while (this.colourAt([run.right + step, y])) run.right += step;
    return run;
  }

  /** The highest point over `x` at which it is at least `width` wide. Stalks and steam are passed over so. */
  ledge(x: number, width: number): Point | undefined {
    for (let y = this.box.top; y < this.box.bottom; y += this.#step) {
      const run = this.colourAt([x, y]) && this.runAt([x, y]);
      if (run && run.right - run.left >= width) return [(run.left + run.right) / 2, y];
    }
  }

  /** Circles that fit inside, around every other pixel, the largest first. */
  circles(): Circle[] {
    const radii = distancesTo(SIDE, (pixel) => this.#pixels.data[4 * pixel + 3]! < SOLID);
    const circles: Circle[] = [];
    radii.forEach((radius, pixel) => {
      const isKept = radius > 0 && pixel % 2 === 0 && Math.floor(pixel / SIDE) % 2 === 0;
      if (isKept) circles.push({ centre: this.#pointOf(pixel), radius: radius * this.#step });
    });
    const middle = centreOf(this.box);
    const worth = ({ centre, radius }: Circle): number => radius - 0.05 * distance(centre, middle);
    return circles.length > 0 ? circles.sort((a, b) => worth(b) - worth(a)) : [{ centre: middle, radius: this.#step }];
  }

  /** Nearly the smallest circle around it: its centre steps ever less far towards the farthest point. */
  enclosure(): Circle {
    const points = this.points(VISIBLE);
    let centre = centreOf(this.box);
    const farthest = (): Point =>
      points.reduce((best, each) => distance(each, centre) > distance(best, centre) ? each : best, centre);
    for (let round = 12; round < 48; round++) {
      const [x, y] = farthest();
      centre = [centre[0] + (x - centre[0]) / round, centre[1] + (y - centre[1]) / round];
    }
    return { centre, radius: distance(centre, farthest()) + this.#step };
  }

  /** The colours along its edge. */
  edgeColours(): Rgb[] {
    const reach = 2 * this.#step;
    const isEdge = ([x, y]: Point): boolean =>
      !(this.colourAt([x - reach, y]) && this.colourAt([x + reach, y]) && this.colourAt([x, y - reach]) &&
        this.colourAt([x, y + reach]));
    return this.points(250).filter(isEdge).map((point) => this.colourAt(point)!);
  }

  #pointOf(pixel: number): Point {
    return mapped(this.#toUnits, [pixel % SIDE + 0.5, Math.floor(pixel / SIDE) + 0.5]);
  }
}
