/** A part with all that has been put on it so far. It keeps its drawing's units, and other parts are moved into those. */
import type { Anchors, Head } from "./anchors.ts";
import { type Art, placed } from "./art.ts";
import type { Rgb } from "./colours.ts";
import { type Box, clamp, distance, inverse, mapped, type Placing, placing, type Point, widthOf } from "./geometry.ts";
import { Silhouette } from "./silhouette.ts";

export interface Figure extends Anchors {
  readonly art: Art;
  /** Missing for a picture of the caller's. */
  readonly thing: string | undefined;
  /** The colour of its paws. */
  readonly coat: Rgb;
  /** Its head was found from its silhouette, and has no features of its own. */
  readonly isObject?: boolean;
  /** What the finished picture shows, where that is not simply all of it. */
  readonly frame?: Box;
}

/** Gives a whole number below `count`, which depends on the seed. */
export type Chooser = (count: number) => number;

/** A head as things are drawn onto it: upright, 100 wide, with the origin between its eyes, and looking left if aside. */
export interface Fit {
  readonly isProfile: boolean;
  /** The eyes are at this x and at its negative. */
  readonly eyeX: number;
  readonly eyeRadius: number;
  readonly top: Point;
  readonly chin: number;
  readonly mouth: Point | undefined;
  /** From these units to the figure's. */
  readonly placing: Required<Placing>;
}

/** Things on a smaller head would not be seen. */
const LEAST_HALF_WIDTH = 20;
const FACE_RADII = { least: 25, most: 46 };

export function fitOf({ eyes, eye, facing, top, chin, halfWidth, mouth }: Head): Fit {
  const first = eyes[0]!;
  const last = eyes.at(-1)!;
  const to: Point = [(first[0] + last[0]) / 2, (first[1] + last[1]) / 2];
  const scale = Math.max(halfWidth, LEAST_HALF_WIDTH) / 50;
  const turn = Math.atan2(last[1] - first[1], last[0] - first[0]) * 180 / Math.PI;
  const where = { from: [0, 0] as const, to, scale, turn, mirrored: facing > 0 };
  const toHead = inverse(placing(where));
  return {
    isProfile: facing !== 0,
    eyeX: distance(first, last) / 2 / scale,
    eyeRadius: Math.max(eye[0], 0.8 * eye[1]) / scale,
    top: facing === 0 ? [0, (top[1] - to[1]) / scale] : mapped(toHead, top),
    chin: (chin - to[1]) / scale,
    mouth: mouth && mapped(toHead, mouth.centre),
    placing: where,
  };
}

export const onHead = ({ placing }: Fit, ...children: Art[]): Art => placed(placing, ...children);

/** An object's face goes in the largest circle inside it, unless a smaller one is much plainer. */
export function headOfObject(art: Art): Head {
  const silhouette = new Silhouette(art);
  const circles = silhouette.circles();
  const largest = circles[0]!.radius;
  const candidates = circles.filter(({ radius }) => radius > 0.7 * largest);
  const stride = Math.ceil(candidates.length / 60);
  const scored = candidates.filter((_, index) => index % stride === 0).map(({ centre, radius }) => {
    const plainness = silhouette.colourIn(centre, 0.7 * radius, 0.55 * radius).share;
    return { centre, radius, score: radius * (1 + 0.7 * plainness) };
  });
  const { centre: [x, y], radius: room } = scored.reduce((best, each) => each.score > 1.02 * best.score ? each : best);
  const radius = clamp(room, FACE_RADII.least, FACE_RADII.most);
  const level = y - 0.16 * radius;
  const run = silhouette.runAt([x, level]) ?? silhouette.box;
  const halfWidth = clamp(Math.min(x - run.left, run.right - x), radius, 1.3 * radius);
  const top = silhouette.ledge(x, Math.min(radius, 0.4 * widthOf(silhouette.box)))?.[1] ?? y - radius;
  return {
    isAlone: false,
    facing: 0,
    eyes: [[x - 0.42 * radius, level], [x + 0.42 * radius, level]],
    eye: [0.15 * radius, 0.15 * radius],
    top: [x, top],
    halfWidth,
    chin: y + 0.85 * radius,
    mouth: { centre: [x, y + 0.32 * radius], radii: [0.3 * radius, 0] },
  };
}
