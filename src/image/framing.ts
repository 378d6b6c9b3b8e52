/** Lays a picture on a colour, and crops it to a circle. */
import { colord, extend } from "colord";
import names from "colord/plugins/names";
import * as z from "zod/mini";
import { Picture, type Pixels } from "./picture.ts";
import { atOnce, inStretches, type Steps } from "./steps.ts";

export interface Framing {
  /** A CSS colour to lay the picture on, such as `"#ffd5dc"` or `"lavender"`. */
  background?: string | undefined;
  /** Makes all transparent that lies outside the largest circle. */
  round?: boolean | undefined;
}

extend([names]);

/** "#" is awkward in a URL and in a shell, so it may be left out. */
const colourOf = (text: string) => colord(/^[\da-f]{3,8}$/i.test(text) ? `#${text}` : text);

export const isColour = (text: string): boolean => text.length <= 64 && colourOf(text).isValid();

/** `besides` are words that stand for no colour, and are taken too. */
export function backgroundField(...besides: string[]): z.ZodMiniOptional<z.ZodMiniString<string>> {
  const error = `must be ${besides.map((word) => `"${word}", `).join("")}a colour's name or one such as "#ffd5dc"`;
  return z.optional(z.string({ error }).check(z.refine((text) => besides.includes(text) || isColour(text), { error })));
}

function layOn({ data }: Pixels, background: string, start: number, end: number): void {
  const { r, g, b, a } = colourOf(background).toRgb();
  const colour = [r, g, b];
  for (let at = start; at < end; at += 4) {
    const own = data[at + 3]! / 255;
    const behind = a * (1 - own);
    if (behind === 0) continue;
    for (let channel = 0; channel < 3; channel++) {
      data[at + channel] = (own * data[at + channel]! + behind * colour[channel]!) / (own + behind);
    }
    data[at + 3] = 255 * (own + behind);
  }
}

/** A pixel on the rim keeps the share of it that lies inside. */
function cropRound({ width, height, data }: Pixels, start: number, end: number): void {
  const radius = Math.min(width, height) / 2;
  for (let pixel = start / 4; pixel < end / 4; pixel++) {
    const x = pixel % width + 0.5 - width / 2;
    const y = Math.floor(pixel / width) + 0.5 - height / 2;
    // Unlike `hypot`, a square root rounds alike in every engine.
    const inside = radius + 0.5 - Math.sqrt(x * x + y * y);
    if (inside <= 0) data.fill(0, 4 * pixel, 4 * pixel + 4);
    else if (inside < 1) data[4 * pixel + 3]! *= inside;
  }
}

type Frameable = Picture & { readonly parameters?: object };

/** A copy, with the picture's other fields. Its `parameters`, if it has any, gain the framing. */
export function framed<Framed extends Frameable>(picture: Framed, framing: Framing): Framed {
  return atOnce(framingOf(picture, framing));
}

export function* framingOf<Framed extends Frameable>(picture: Framed, { background, round }: Framing): Steps<Framed> {
  if (background === undefined && !round) return picture;
  const copy = Object.assign(new Picture(picture), picture, { data: picture.data.slice() });
  if (background !== undefined) yield* inStretches(copy.data, (start, end) => layOn(copy, background, start, end));
  if (round) yield* inStretches(copy.data, (start, end) => cropRound(copy, start, end));
  const framing = { ...background !== undefined && { background }, ...round && { round } };
  return picture.parameters ? Object.assign(copy, { parameters: { ...picture.parameters, ...framing } }) : copy;
}
