/** What a sticker is made of: a tree of pictures and flat shapes, which has no size until it is rendered. */
import type { Pixels } from "../image/pixels.ts";
import type { Rgb } from "./colours.ts";
import {
  type Affine,
  composed,
  cornersOf,
  IDENTITY,
  mapped,
  type Placing,
  placing,
  type Point,
  UNITS,
} from "./geometry.ts";
import { type Outline, path, stroked } from "./outlines.ts";

/** Its longer side spans 128 units from the origin. */
export interface Drawn {
  readonly picture: Pixels;
}

export interface Shape {
  readonly outlines: readonly Outline[];
  readonly colour: Rgb;
  readonly opacity: number;
}

export interface Group {
  /** The first lies lowest. */
  readonly children: readonly Art[];
  readonly transform?: Affine;
  /** Only what lies inside shows. It is in the children's units. */
  readonly clip?: readonly Outline[];
  /** What lies below is cut away this far around the group, in 128ths of the sticker. */
  readonly gap?: number;
  /** A line of this colour is drawn in place of the gap. */
  readonly rim?: Rgb;
  /** The gap is left only where the group would merge with what lies below. */
  readonly onlyIfAlike?: boolean;
}

export type Art = Drawn | Shape | Group;

type Outlines = string | readonly Outline[];
const outlinesOf = (given: Outlines): readonly Outline[] => typeof given === "string" ? path(given) : given;

export const fill = (outlines: Outlines, colour: Rgb, opacity = 1): Shape => ({
  outlines: outlinesOf(outlines),
  colour,
  opacity,
});
export const stroke = (lines: Outlines, width: number, colour: Rgb): Shape =>
  fill(stroked(outlinesOf(lines), width), colour);
export const group = (...children: Art[]): Group => ({ children });
export const placed = (where: Placing, ...children: Art[]): Group => ({ children, transform: placing(where) });
/** In front of other parts, and apart from those of its own colour. */
export const apart = (...children: Art[]): Group => ({ children, gap: 2, onlyIfAlike: true });

/** With corners rounded by a pen of this width. */
export function softFill(outlines: Outlines, width: number, colour: Rgb): Group {
  return group(fill(outlines, colour), stroke(outlines, width, colour));
}

/** Each picture and shape, with the map from its own units. */
export function leavesOf(art: Art, transform: Affine = IDENTITY): { leaf: Drawn | Shape; transform: Affine }[] {
  if (!("children" in art)) return [{ leaf: art, transform }];
  return art.children.flatMap((child) => leavesOf(child, composed(transform, art.transform ?? IDENTITY)));
}

export function frameOf({ width, height }: Pixels): Point[] {
  const scale = UNITS / Math.max(width, height);
  return cornersOf({ left: 0, top: 0, right: width * scale, bottom: height * scale });
}

/** Nothing shows beyond the hull of these. */
export function extremesOf(art: Art): Point[] {
  return leavesOf(art).flatMap(({ leaf, transform }) =>
    ("picture" in leaf ? frameOf(leaf.picture) : leaf.outlines.flat()).map((point) => mapped(transform, point))
  );
}
