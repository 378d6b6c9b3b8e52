/** The file that says where the heads, openings and seats of the icon model's drawings are, in their pixels. */
import * as z from "zod/mini";
import { validate } from "../validation.ts";

const point = z.readonly(z.tuple([z.number(), z.number()]));

const head = z.object({
  /** The drawing has nothing below the head. */
  isAlone: z.boolean(),
  /** -1 for a profile that looks left, 1 for right, and 0 for a face from the front. */
  facing: z.literal([-1, 0, 1]),
  /** From left to right. A profile has one. */
  eyes: z.array(point).check(z.minLength(1), z.maxLength(2)),
  /** Their radii, across and down. */
  eye: point,
  /** The middle of the skull's top, between any ears. */
  top: point,
  halfWidth: z.number().check(z.positive()),
  chin: z.number(),
  /** Its features are not known well enough to be replaced. */
  keepsFace: z.optional(z.boolean()),
  /** Missing for a beak or a profile. Radii with no height mean that the place is bare. */
  mouth: z.optional(z.object({ centre: point, radii: point })),
});

const anchors = z.object({
  head: z.optional(head),
  /** The left end, the middle and the right end of the edge behind which a thing inside is hidden. */
  opening: z.optional(z.tuple([point, point, point])),
  /** Where a rider of `size` pixels sits, once the drawing is turned clockwise by `turn` degrees. */
  seat: z.optional(
    z.object({ at: point, size: z.number().check(z.positive()), turn: z.number(), facing: z.literal([-1, 1]) }),
  ),
  /** Another style's drawing of the thing takes parts better. */
  isAwkward: z.optional(z.boolean()),
});

const file = z.record(z.string(), z.record(z.string(), anchors));

export type Head = z.infer<typeof head>;
export type Anchors = z.infer<typeof anchors>;
export type AnchorTable = (thing: string | undefined, style: string | undefined) => Anchors;

export function readAnchors(json: unknown): AnchorTable {
  const things = Object.entries(validate(file, json, "The stickers' anchors are damaged", "invalid-model"));
  const table = new Map(
    things.flatMap(([thing, styles]) => Object.entries(styles).map(([style, own]) => [`${thing}/${style}`, own])),
  );
  return (thing, style) => table.get(`${thing}/${style}`) ?? {};
}
