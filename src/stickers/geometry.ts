/** Points, boxes and affine maps. A drawing is 128 units wide, and y runs down. */

export type Point = readonly [x: number, y: number];
/** As in SVG: x′ = a·x + c·y + e, and y′ = b·x + d·y + f. */
export type Affine = readonly [a: number, b: number, c: number, d: number, e: number, f: number];

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

export interface Circle {
  readonly centre: Point;
  readonly radius: number;
}

export interface Placing {
  /** The point that lands on `to`. Defaults to the origin. */
  readonly from?: Point;
  readonly to: Point;
  readonly scale?: number;
  /** Degrees, clockwise. */
  readonly turn?: number;
  /** Left and right change places, before the turn. */
  readonly mirrored?: boolean;
}

export const UNITS = 128;
export const IDENTITY: Affine = [1, 0, 0, 1, 0, 0];

export const clamp = (value: number, least: number, most: number): number => Math.min(most, Math.max(least, value));
export const widthOf = ({ left, right }: Box): number => right - left;
export const heightOf = ({ top, bottom }: Box): number => bottom - top;
export const sideOf = (box: Box): number => Math.max(widthOf(box), heightOf(box));
export const centreOf = ({ left, top, right, bottom }: Box): Point => [(left + right) / 2, (top + bottom) / 2];
export const distance = ([x, y]: Point, [u, v]: Point): number => Math.sqrt((x - u) ** 2 + (y - v) ** 2);
export const scaleOf = ([a, b, c, d]: Affine): number => Math.sqrt(Math.abs(a * d - b * c));

export function placing({ from: [x, y] = [0, 0], to, scale = 1, turn = 0, mirrored }: Placing): Affine {
  const cosine = scale * Math.cos(turn * Math.PI / 180);
  const sine = scale * Math.sin(turn * Math.PI / 180);
  const a = mirrored ? -cosine : cosine;
  const b = mirrored ? -sine : sine;
  return [a, b, -sine, cosine, to[0] - a * x + sine * y, to[1] - b * x - cosine * y];
}

export function mapped([a, b, c, d, e, f]: Affine, [x, y]: Point): Point {
  return [a * x + c * y + e, b * x + d * y + f];
}

/** `inner` first, and then `outer`. */
export function composed(outer: Affine, inner: Affine): Affine {
  const [a, b, c, d] = outer;
  const [p, q, r, s, x, y] = inner;
  return [a * p + c * q, b * p + d * q, a * r + c * s, b * r + d * s, ...mapped(outer, [x, y])];
}

export function inverse([a, b, c, d, e, f]: Affine): Affine {
  const determinant = a * d - b * c;
  const linear = [d, -b, -c, a, c * f - d * e, b * e - a * f];
  return linear.map((value) => value / determinant) as [...Affine];
}

export function boxAround(points: readonly Point[]): Box {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const [x, y] of points) {
    box.left = Math.min(box.left, x);
    box.top = Math.min(box.top, y);
    box.right = Math.max(box.right, x);
    box.bottom = Math.max(box.bottom, y);
  }
  return box;
}

export function cornersOf({ left, top, right, bottom }: Box): Point[] {
  return [[left, top], [right, top], [right, bottom], [left, bottom]];
}
