/** Which parts draw each trait. A style uses its own artist's parts where it has them, and borrows the rest. */
import { part, type Style } from "./library.ts";
import { backing, BEANIE, CAP, filled, LONG_CURLS, MOHAWK, moved, path } from "./shapes.ts";

export interface Layers {
  readonly behind?: string;
  readonly front: string;
}

/** Variants for every style, unless the style has its own. */
export type ByStyle<Part> = { readonly any: readonly Part[] } & { readonly [style in Style]?: readonly Part[] };

const top = (name: string, reach?: number): Layers => ({
  front: part(`flat/top/${name}`),
  ...reach && { behind: backing("hair", reach) },
});
const bold = (name: string): Layers => ({ front: part(`bold/hair/${name}`) });
const toon = (name: string, rear?: string): Layers => ({
  front: part(`toon/hair/${name}`, { shadows: "hair" }),
  ...rear && { behind: part(`toon/rearHair/${rear}`, { shadows: "hair" }) },
});

export interface Hairstyle {
  readonly length?: string;
  readonly shape?: string;
  /** The odds for a woman and for a man. */
  readonly odds: readonly [number, number];
  readonly parts: ByStyle<Layers>;
}

export const HAIRSTYLES: readonly Hairstyle[] = [
  { length: "bald", odds: [1, 7], parts: { any: [{ front: "" }] } },
  {
    length: "short",
    shape: "straight",
    odds: [3, 18],
    parts: {
      any: [top("shortFlat"), top("shortRound")],
      bold: [bold("shortCombover")],
      toon: [toon("sideComed"), toon("undercut")],
    },
  },
  { length: "short", shape: "wavy", odds: [2, 11], parts: { any: [top("shortWaved")] } },
  { length: "short", shape: "curly", odds: [3, 11], parts: { any: [bold("curlyHighTop")] } },
  { length: "short", shape: "dreadlocks", odds: [1.5, 4], parts: { any: [top("dreads02")] } },
  { length: "short", shape: "spiky", odds: [1.5, 7], parts: { any: [toon("spiky")] } },
  { length: "short", shape: "buzz-cut", odds: [1.5, 7], parts: { any: [top("theCaesar")] } },
  { length: "short", shape: "mohawk", odds: [1, 3], parts: { any: [{ front: MOHAWK }] } },
  {
    length: "medium",
    shape: "straight",
    odds: [8, 2],
    parts: { any: [top("longButNotTooLong", 186)], bold: [{ ...bold("bobBangs"), behind: backing("hair", 186) }] },
  },
  { length: "medium", shape: "wavy", odds: [7, 2], parts: { any: [toon("sideComed", "shoulderHigh")] } },
  { length: "medium", shape: "curly", odds: [8, 2], parts: { any: [top("curly", 186)] } },
  { length: "medium", shape: "bob", odds: [9, 0.7], parts: { any: [top("bob", 190)], bold: [top("miaWallace", 190)] } },
  {
    length: "long",
    shape: "straight",
    odds: [12, 2],
    parts: {
      any: [top("straightAndStrand", 205)],
      bold: [{ ...bold("extraLong"), behind: backing("hair", 215) }],
      toon: [toon("sideComed", "longStraight")],
    },
  },
  {
    length: "long",
    shape: "wavy",
    odds: [10, 1.5],
    parts: { any: [top("curvy", 205)], toon: [toon("sideComed", "longWavy")] },
  },
  { length: "long", shape: "curly", odds: [8, 1.5], parts: { any: [{ ...top("curly"), behind: LONG_CURLS }] } },
  { length: "long", shape: "dreadlocks", odds: [4, 2], parts: { any: [top("dreads", 205)] } },
  { shape: "afro", odds: [5, 4], parts: { any: [top("fro", 170)] } },
  { shape: "bun", odds: [9, 2], parts: { any: [top("bun")], bold: [bold("straightBun")], toon: [toon("bun")] } },
  { shape: "pigtails", odds: [6, 0.7], parts: { any: [bold("pigtails")] } },
];

const cloth = (name: string) => part(`flat/top/${name}`, { shadows: "headwear" });

export const HEADWEAR: Record<string, Layers> = {
  hat: { front: cloth("hat"), behind: backing("headwear", 128) },
  cap: { front: CAP },
  beanie: { front: BEANIE },
  hijab: { front: cloth("hijab"), behind: backing("headwear", 200) },
  turban: { front: cloth("turban") },
};

const NECK = filled("skin", '<rect x="108" y="160" width="48" height="70"/>');
const CHEST = NECK + path("skin", "M104 199H160A72 72 0 0 1 231 271H33A72 72 0 0 1 104 199Z");
const flatOutfit = (name: string): Layers => ({
  behind: CHEST,
  front: part(`flat/clothing/${name}`, { shadows: "clothes" }),
});
const boldOutfit = (name: string): Layers => ({
  behind: filled("skin", '<rect x="111" y="160" width="42" height="70"/>'),
  front: part(`bold/body/${name}`),
});
const toonOutfit = (name: string): Layers => ({
  behind: moved(-4, part("toon/body/body")),
  front: moved(-4, part(`toon/clothes/${name}`, { shadows: "clothes" })),
});

export const OUTFITS: Record<string, ByStyle<Layers>> = {
  "t-shirt": { any: [flatOutfit("shirtCrewNeck")], bold: [boldOutfit("rounded")], toon: [toonOutfit("tShirt")] },
  "shirt": { any: [toonOutfit("shirt")] },
  "sweater": { any: [toonOutfit("turtleNeck")] },
  "hoodie": { any: [flatOutfit("hoodie")] },
  "jacket": { any: [flatOutfit("blazerAndShirt")] },
  "overalls": {
    any: [{
      behind: CHEST,
      front: part("flat/clothing/shirtScoopNeck", { solid: "ink" }) + flatOutfit("overall").front,
    }],
  },
};

const beard = (name: string) => part(name, { solid: "hair" });

export const BEARDS: Record<string, ByStyle<string>> = {
  beard: {
    any: [beard("flat/facialHair/beardLight"), beard("flat/facialHair/beardMedium")],
    toon: [beard("toon/beard/fullBeard"), beard("toon/beard/longBeard")],
  },
  moustache: {
    any: [beard("flat/facialHair/moustacheMagnum")],
    toon: [moved(4, beard("flat/facialHair/moustacheMagnum"))],
  },
};

/** As for eyes at y = 112. */
export const GLASSES: Record<string, ByStyle<string>> = {
  glasses: { any: [part("flat/accessories/prescription02"), part("flat/accessories/round")] },
  sunglasses: { any: [part("flat/accessories/wayfarers")] },
};
