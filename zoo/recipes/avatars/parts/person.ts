/** Draws lots for a person's traits, at the odds that people would want of an avatar. */
import type { Chance } from "./chance.ts";
import { CLOTH_COLOURS, colourIn, HAIR_COLOURS, type Rgb, SKIN_TONES, skinOf } from "./colours.ts";
import type { Style } from "./library.ts";
import type { Painted } from "./regions.ts";
import { type Hairstyle, HAIRSTYLES } from "./wardrobe.ts";
import WITHHELD from "../withheld.json" with { type: "json" };

export interface Person {
  /** A trait that cannot be seen, such as the hair under a hijab, is left out. */
  readonly traits: { readonly style: Style } & Readonly<Record<string, string | undefined>>;
  readonly hairstyle: Hairstyle | undefined;
  readonly colours: Readonly<Record<Painted, Rgb>>;
}

/** Training always names these, so a generator draws them only when a prompt does. */
export const NAMED_ONLY = [
  "headwear:hijab",
  "headwear:turban",
  "expression:sad",
  "expression:angry",
  "expression:surprised",
];

const HAIR_ODDS = {
  black: 22,
  brown: 22,
  blonde: 14,
  red: 11,
  grey: 6,
  white: 5,
  pink: 5,
  blue: 5,
  green: 4,
  purple: 5,
};
const EXPRESSION_ODDS = { smiling: 46, laughing: 14, neutral: 11, winking: 9, sad: 6, angry: 6, surprised: 6 };
const CLOTHES_ODDS = { "t-shirt": 26, "shirt": 17, "sweater": 15, "hoodie": 18, "jacket": 16, "overalls": 8 };
const CLOTH_NAMES = Object.keys(CLOTH_COLOURS) as (keyof typeof CLOTH_COLOURS)[];
const FITS_UNDER_A_HAT = ["straight", "wavy", "curly", undefined];

export function wordsOf({ traits }: Person): string[] {
  return Object.entries(traits).filter(([, value]) => value).map(([trait, value]) => `${trait}:${value}`);
}

function anyPerson(chance: Chance): Person {
  const isWoman = chance.between(0, 1) < 0.5;
  const headwear = chance.byOdds({
    none: 72,
    hat: 5,
    cap: 7,
    beanie: 7,
    hijab: isWoman ? 7 : 0,
    turban: isWoman ? 1.5 : 6,
  });
  const isCovered = headwear === "hijab" || headwear === "turban";
  const hairstyles = HAIRSTYLES.filter(({ shape }) => headwear === "none" || FITS_UNDER_A_HAT.includes(shape));
  const hairstyle = isCovered ? undefined : chance.oneOf(hairstyles, ({ odds }) => odds[isWoman ? 0 : 1]);
  const beard = isWoman ? "none" : chance.byOdds({ none: 54, beard: 32, moustache: 14 });
  const showsHair = beard !== "none" || (hairstyle !== undefined && hairstyle.length !== "bald");
  const hairColour = showsHair ? chance.byOdds(HAIR_ODDS) : chance.byOdds({ black: 1, brown: 1 });
  const expression = chance.byOdds(EXPRESSION_ODDS);
  const skin = chance.oneOf(SKIN_TONES);
  const clothesColour = chance.oneOf(CLOTH_NAMES);
  const headwearColour = chance.oneOf(CLOTH_NAMES);
  const skinColour = skinOf(skin, chance);
  return {
    traits: {
      style: chance.oneOf(["flat", "bold", "toon"] as const),
      gender: isWoman ? "woman" : "man",
      skin,
      hairLength: hairstyle?.length,
      hairShape: hairstyle?.shape,
      hairColour: showsHair ? hairColour : undefined,
      beard,
      glasses: chance.byOdds({ none: 68, glasses: 24, sunglasses: expression === "winking" ? 0 : 9 }),
      headwear,
      headwearColour: headwear === "none" ? undefined : headwearColour,
      expression,
      clothes: chance.byOdds(CLOTHES_ODDS),
      clothesColour,
    },
    hairstyle,
    colours: {
      skin: skinColour,
      hair: colourIn(HAIR_COLOURS[hairColour], skinColour, chance),
      clothes: colourIn(CLOTH_COLOURS[clothesColour], skinColour, chance),
      headwear: colourIn(CLOTH_COLOURS[headwearColour], skinColour, chance),
    },
  };
}

/** Nobody has both traits of a withheld pair, so drawing one shows that a generator combines what it learnt. */
export function drawPerson(chance: Chance): Person {
  while (true) {
    const person = anyPerson(chance);
    const words = wordsOf(person);
    if (!WITHHELD.some((pair) => pair.every((word) => words.includes(word)))) return person;
  }
}
