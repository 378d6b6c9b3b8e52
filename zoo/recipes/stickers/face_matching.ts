/** Finds a labelled face again in another drawing of its style, at any place and at a few sizes. */
import type { Pixels } from "../../../mod.ts";
import type { Head } from "../../../src/stickers/anchors.ts";
import type { Point } from "../../../src/stickers/geometry.ts";

export interface Example {
  readonly picture: Pixels;
  readonly head: Head;
}

const SCALES = [0.62, 0.7, 0.78, 0.86, 0.93, 1, 1.08, 1.17];
/** Of the right eye and its cheek, in distances between the eyes from the point between them. */
const SPOTS = [-0.2, -0.1, 0, 0.1, 0.2, 0.35].flatMap((y) => [0.26, 0.38, 0.5, 0.62, 0.74].map((x): Point => [x, y]));
const LEAST_CORRELATION = 0.66;
/** A nose has the shape of an eye, and less contrast. */
const LEAST_CONTRAST = 0.6;

const middleOf = ({ eyes: [left, right] }: Head): Point => [(left![0] + right![0]) / 2, (left![1] + right![1]) / 2];
const spanOf = ({ eyes: [left, right] }: Head): number => right![0] - left![0];

/** Red, less its mean, around the eye on one `side`. It is high on any skin, and low in an eye. */
function patternAt({ width, data }: Pixels, [x, y]: Point, span: number, side: number): number[] {
  const reds = SPOTS.map(([u, v]) =>
    data[4 * (Math.floor(y + v * span) * width + Math.floor(x + side * u * span))] ?? 0
  );
  const mean = reds.reduce((sum, red) => sum + red) / reds.length;
  return reds.map((red) => red - mean);
}

const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, value, index) => sum + value * b[index]!, 0);

function likeness(found: readonly number[], wanted: readonly number[]): number {
  const shared = dot(found, wanted);
  const strength = dot(wanted, wanted);
  return shared > LEAST_CONTRAST * strength ? shared / Math.sqrt(strength * dot(found, found)) : 0;
}

function moved(head: Head, to: Point, scale: number): Head {
  const from = middleOf(head);
  const point = (
    [x, y]: Point,
  ): Point => [Math.round(to[0] + scale * (x - from[0])), Math.round(to[1] + scale * (y - from[1]))];
  const chin = point([0, head.chin])[1];
  return {
    isAlone: chin > 116,
    facing: 0,
    eyes: head.eyes.map(point),
    eye: [Math.round(scale * head.eye[0]), Math.round(scale * head.eye[1])],
    top: [to[0], Math.max(0, point(head.top)[1])],
    halfWidth: Math.round(scale * head.halfWidth),
    chin,
    mouth: head.mouth && { centre: point(head.mouth.centre), radii: [0, 0] },
  };
}

export function matchedHead(picture: Pixels, examples: readonly Example[]): Head | undefined {
  let best: { correlation: number; head?: Head } = { correlation: LEAST_CORRELATION };
  for (const { picture: known, head } of examples) {
    const [left, right] = [-1, 1].map((side) => patternAt(known, middleOf(head), spanOf(head), side));
    for (const scale of SCALES.filter((each) => each * spanOf(head) >= 14)) {
      for (let y = 20; y < 92; y++) {
        for (let x = 44; x <= 84; x++) {
          const span = scale * spanOf(head);
          const ofLeft = likeness(patternAt(picture, [x, y], span, -1), left!);
          if (ofLeft <= best.correlation) continue;
          const correlation = Math.min(ofLeft, likeness(patternAt(picture, [x, y], span, 1), right!));
          if (correlation > best.correlation) best = { correlation, head: moved(head, [x, y], scale) };
        }
      }
    }
  }
  return best.head;
}
