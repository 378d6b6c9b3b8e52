/** Assembles a person's parts, with proportions of their own, into an SVG of regions. */
import type { Chance } from "./chance.ts";
import { FACES } from "./faces.ts";
import type { Person } from "./person.ts";
import { BELOW_A_HAT, clipped, filled, moved, scaled } from "./shapes.ts";
import { BEARDS, type ByStyle, GLASSES, HEADWEAR, OUTFITS } from "./wardrobe.ts";

const FLAT_EYE_LINE = 112;
const CHIN_SHADOW = '<rect x="76" y="44" width="112" height="150" rx="56"/>';

export function portrait({ traits, hairstyle }: Person, side: number, chance: Chance): string {
  const variant = <Part>(parts: ByStyle<Part> | undefined) => parts && chance.oneOf(parts[traits.style] ?? parts.any);
  const isWoman = traits.gender === "woman";
  const face = FACES[traits.style];
  const look = face.look(traits.expression!, isWoman);
  const hair = variant(hairstyle?.parts);
  const headwear = HEADWEAR[traits.headwear!];
  const outfit = variant(OUTFITS[traits.clothes!])!;
  const glasses = moved(face.eyeLine - FLAT_EYE_LINE, variant(GLASSES[traits.glasses!]) ?? "");

  const headWidth = chance.between(0.95, 1.05);
  const shoulders = chance.between(0.94, 1.04) + (isWoman ? -0.03 : 0.05);
  const eyeSize = chance.between(0.94, 1.08);
  const eyeDrop = chance.between(-2, 2.5);
  const mouthSize = chance.between(0.88, 1.15);
  const onHead = (shapes: string) => scaled(headWidth, 1, 0, shapes);
  const onBody = (shapes: string) => scaled(shoulders, 1, 0, shapes);
  const onEyes = (shapes: string) => moved(eyeDrop, scaled(eyeSize, eyeSize, face.eyeLine, shapes));
  const underHat = (id: string, shapes = "") => headwear ? clipped(id, BELOW_A_HAT, shapes) : shapes;
  const showsLashes = isWoman && traits.glasses !== "sunglasses";

  const layers = [
    onHead((headwear?.behind ?? "") + underHat("behind", hair?.behind)),
    onBody(outfit.behind!),
    `<mask id="neck" style="mask-type:alpha">${onBody(outfit.behind!)}</mask>`,
    `<g mask="url(#neck)">${filled("skinShade", CHIN_SHADOW)}</g>`,
    onBody(outfit.front),
    onHead(
      face.head + (variant(BEARDS[traits.beard!]) ?? "") + face.nose +
        scaled(mouthSize, mouthSize, face.mouthLine, chance.oneOf(look.mouths)) +
        onEyes(look.eyes + look.brows + (showsLashes ? face.lashes : "")) +
        underHat("front", hair?.front) + (headwear?.front ?? "") + onEyes(glasses),
    ),
  ];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${side}" height="${side}" viewBox="9 -3 246 246" ` +
    `fill="none" shape-rendering="crispEdges">${layers.join("")}</svg>`;
}
