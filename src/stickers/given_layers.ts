/** Checks the layers that a caller gives in place of a prompt. */
import * as z from "zod/mini";
import { backdropOf, cutOut } from "../editing/backdrop.ts";
import { PixloomError } from "../errors.ts";
import { isOpaque, type Pixels } from "../image/pixels.ts";
import type { GivenLayer } from "../pipeline/generate_options.ts";
import type { ImageInput } from "../pipeline/inputs.ts";
import { refuseHate } from "../text/harm.ts";
import { MOODS, RELATIONS } from "../text/layer.ts";
import { oneOf, trueOrFalse, validate, wholeNumber } from "../validation.ts";
import { isArticle, wordsOf } from "./clauses.ts";
import { hexOf, parseColour } from "./colours.ts";
import { MOST_COPIES } from "./phrases.ts";
import type { PicturedWish } from "./plan.ts";
import { PLATES } from "./signs.ts";

const MOST_LAYERS = 12;
const CONTEXT = "generate()";

const colourError = 'must be a colour such as "#1db954", "rgb(29 185 84)" or "navy"';
const layer = z.strictObject({
  thing: z.optional(
    z.string({ error: "must be text" }).check(
      z.trim(),
      z.minLength(1, { error: "must name a thing" }),
      z.maxLength(200, { error: "must have at most 200 characters" }),
    ),
  ),
  image: z.optional(z.unknown()),
  relation: z.optional(oneOf(RELATIONS)),
  to: z.optional(wholeNumber(0, MOST_LAYERS)),
  colour: z.optional(
    z.string({ error: colourError }).check(z.refine((text) => parseColour(text) !== undefined, { error: colourError })),
  ),
  mood: z.optional(oneOf(MOODS)),
  count: z.optional(wholeNumber(1, MOST_COPIES)),
  burning: z.optional(trueOrFalse),
  negated: z.optional(trueOrFalse),
}, { error: 'must be an object such as { thing: "cat" }' });
const error = `must be a list of 1 to ${MOST_LAYERS} layers`;
const call = z.object({
  layers: z.array(layer, { error }).check(z.minLength(1, { error }), z.maxLength(MOST_LAYERS, { error })),
});

function faultOf({ thing, image, relation, to }: GivenLayer, index: number): string | undefined {
  if ((thing === undefined) === (image === undefined)) return 'needs a "thing" or an "image", and not both';
  if (index === 0) {
    return relation !== undefined || to !== undefined ? 'is the subject, and takes no "relation" or "to"' : undefined;
  }
  return (to ?? 0) < index ? undefined : 'must have an earlier layer as its "to"';
}

function refuse(index: number, fault: string): never {
  throw new PixloomError("invalid-option", `${CONTEXT}: "layers.${index}" ${fault}.`);
}

const isEmpty = ({ data }: Pixels): boolean => data.every((value, index) => index % 4 < 3 || value === 0);

/** A logo on plain white is cut out. A backdrop is kept whole. */
function asPart(picture: Pixels, { relation }: GivenLayer, index: number): Pixels {
  if (isEmpty(picture)) refuse(index, "has a picture with nothing in it");
  if (relation === "backdrop" || !isOpaque(picture)) return picture;
  const cut = cutOut(picture, backdropOf(picture));
  return isEmpty(cut) ? picture : cut;
}

export async function wishesOf(given: unknown, read: (image: ImageInput) => Promise<Pixels>): Promise<PicturedWish[]> {
  const layers = validate(call, { layers: given }, CONTEXT).layers as GivenLayer[];
  layers.forEach((each, index) => {
    const fault = faultOf(each, index);
    if (fault) refuse(index, fault);
  });
  refuseHate(layers.map(({ thing = "" }) => thing).join(" "));
  const wishes = [];
  for (const [index, each] of layers.entries()) {
    const { thing = "", image, colour, relation = index > 0 ? "beside" : undefined, ...rest } = each;
    const plate = relation === "backdrop" && PLATES.has(thing) ? thing : undefined;
    wishes.push({
      ...rest,
      relation,
      colour: colour && (/^[a-z]+$/i.test(colour) ? colour.toLowerCase() : hexOf(parseColour(colour)!)),
      ...plate ? { plate, words: [] } : { words: wordsOf(thing).filter((word) => !isArticle(word)) },
      picture: image === undefined ? undefined : asPart(await read(image), each, index),
    });
  }
  return wishes;
}
