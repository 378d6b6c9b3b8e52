/** Sizes as image APIs write them: "1024x1024". */
import * as z from "zod/mini";
import type { Size } from "../image/resize.ts";

/** WebP's limit, so that every size can have every format. */
const MAX_SIDE = 16_383;

export function formatSize({ width, height }: Size): string {
  return `${width}x${height}`;
}

/** Gives nothing for "auto". */
export function parseSize(text: string | undefined): Size | undefined {
  const [width = 0, height = 0] = /^(\d+)x(\d+)$/.exec(text ?? "")?.slice(1).map(Number) ?? [];
  return [width, height].every((side) => side >= 1 && side <= MAX_SIDE) ? { width, height } : undefined;
}

const error = `must be "auto", or a width and a height from 1 to ${MAX_SIDE}, such as "1024x1024"`;
export const sizeField: z.ZodMiniOptional<z.ZodMiniString> = z.optional(
  z.string({ error }).check(z.refine((text) => text === "auto" || parseSize(text) !== undefined, { error })),
);

/** The smallest of the models' sides that need not be enlarged to fit within `size`, or else the largest. */
export function bestSide(sides: readonly number[], { width, height }: Size): number {
  const enough = sides.filter((side) => side >= Math.min(width, height));
  return enough.length > 0 ? Math.min(...enough) : Math.max(...sides);
}
