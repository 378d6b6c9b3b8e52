/** Colours, lengths and the other words whose meaning depends on their noun. */
import type { Meaning } from "./meaning.ts";
import { entries, type Entry } from "./phrases.ts";

interface Colour {
  readonly paint?: string;
  readonly hair?: string;
  readonly skin?: string;
}

/** A colour has no way to reach a person but as a natural tone of skin. */
function colour(phrases: string, { paint, hair, skin }: Colour, rest: Partial<Meaning> = {}): Entry[] {
  const on = {
    ...paint && { clothes: `clothesColour:${paint}`, headwear: `headwearColour:${paint}` },
    ...hair && { hair: `hairColour:${hair}`, beard: `hairColour:${hair}` },
    ...skin && { skin: `skin:${skin}`, person: `skin:${skin}` },
  };
  return entries(phrases, { kind: "modifier", on, ...rest });
}

const NEAR = { note: "stand-in" } as const;
const OF_HAIR = { alone: "hair" } as const;
const OF_SKIN = { alone: "skin" } as const;
const WHOSE = "(his|her|their|my|the)";
const SHADE = "(light|dark|pale|deep|bright|pastel|neon|hot|vivid|soft)";

/** Each paint, with the colour that it is in hair, and its shades. */
const PAINTS: readonly (readonly [paint: string, hair: string, shades: string])[] = [
  ["red", "red", "crimson, scarlet, maroon, burgundy, ruby, cherry(| red), wine red, (fiery|fire|blood) red"],
  ["orange", "red", "amber, tangerine, rust, coral, peach, apricot"],
  ["yellow", "blonde", "mustard(| yellow), lemon(| yellow)"],
  ["green", "green", "(lime|mint|emerald)(| green), (forest|olive|sage|army|bottle) green, jade"],
  ["teal", "blue", "turquoise, cyan, aqua, aquamarine, blue green"],
  ["blue", "blue", "(navy|cobalt)(| blue), (sky|royal|baby|electric|midnight|ice) blue, azure, indigo"],
  ["purple", "purple", "violet, lavender, lilac, mauve, plum"],
  ["pink", "pink", "magenta, fuchsia, (rose|baby|bubblegum) pink, salmon"],
  ["brown", "brown", "mahogany, (chocolate|chestnut|golden|reddish|medium) brown"],
  ["black", "black", "(jet|pitch) black"],
  ["grey", "grey", "charcoal(| grey| gray), slate, (ash|silver|steel) (grey|gray)"],
  ["white", "white", "cream, (off|snow) white"],
];

const paints = PAINTS.flatMap(([paint, hair, shades]) => [
  ...colour(paint, { paint, hair }),
  ...colour(`${shades}, ${SHADE} ${paint}, ${paint}ish`, { paint, hair }, NEAR),
]);

const hair = (phrases: string, claim: string, rest: Partial<Meaning> = OF_HAIR): Entry[] =>
  entries(phrases, { kind: "modifier", on: { hair: claim }, ...rest });

/** Later entries take the place of earlier ones. */
export const MODIFIERS: readonly Entry[] = [
  ...paints,
  ...colour("gray, silver(|y)", { paint: "grey", hair: "grey" }),
  ...colour(`${SHADE} gray`, { paint: "grey", hair: "grey" }, NEAR),
  ...colour("gold(|en)", { paint: "yellow", hair: "blonde" }),
  ...colour("black", { paint: "black", hair: "black", skin: "dark" }),
  ...colour("white", { paint: "white", hair: "white", skin: "light" }),
  ...colour("brown", { paint: "brown", hair: "brown", skin: "medium-dark" }),
  ...colour("(dark|deep) brown", { paint: "brown", hair: "brown", skin: "dark" }, NEAR),
  ...colour("(light|medium|golden) brown", { paint: "brown", hair: "brown", skin: "medium" }, NEAR),
  ...colour("tan, bronze, khaki", { paint: "brown" }, NEAR),
  ...colour("tan, bronze", { paint: "brown", skin: "medium" }, NEAR),
  ...colour("olive", { paint: "green", skin: "medium" }, NEAR),
  ...colour("beige", { paint: "white", skin: "medium-light" }, NEAR),
  ...colour("ivory", { paint: "white", skin: "light" }, NEAR),
  ...colour("dark(|er|est)", { paint: "black", hair: "black/brown", skin: "dark" }),
  ...colour("light(|er|est), fair(|er)", { paint: "white", hair: "blonde", skin: "light" }),
  ...colour("pale(|r)", { paint: "white", hair: "blonde", skin: "light" }, OF_SKIN),
  ...colour("ebony", { hair: "black", skin: "dark" }),
  ...colour("caramel, mocha, coffee, cinnamon", { paint: "brown", hair: "brown", skin: "medium-dark" }, NEAR),
  ...colour("honey", { paint: "yellow", hair: "blonde", skin: "medium" }, NEAR),
  ...colour("porcelain", { skin: "light" }),
  ...colour("(|sun)tanned, bronzed", { skin: "medium" }, OF_SKIN),
  ...colour("medium light, light medium, light(| to medium) tan", { skin: "medium-light" }),
  ...colour("medium dark, dark medium", { skin: "medium-dark" }),
  ...colour("blond(|e), flaxen", { hair: "blonde" }, OF_HAIR),
  ...colour(
    "(light|dark|dirty|ash|platinum|strawberry|golden|honey|sandy|bleach|bleached) blond(|e), bleached",
    { hair: "blonde" },
    { ...OF_HAIR, ...NEAR },
  ),
  ...colour("platinum, sandy", { hair: "blonde" }, NEAR),
  ...colour("ginger, auburn", { hair: "red" }, OF_HAIR),
  ...colour("copper, reddish", { paint: "red", hair: "red" }, NEAR),
  ...colour("brunet(|te)", { hair: "brown" }, OF_HAIR),
  ...colour("chestnut, mousy", { paint: "brown", hair: "brown" }),
  ...colour("chocolate", { paint: "brown", hair: "brown", skin: "dark" }),
  ...colour("raven(| black)", { hair: "black" }),
  ...colour("gr(e|a)ying, salt (and|n) pepper, grizzled", { hair: "grey" }, OF_HAIR),
  ...hair("long(|er|ish), (waist|chest) (length|long), flowing", "hairLength:long", {}),
  ...hair(`(|down )to ${WHOSE} (waist|hips), (past|below) ${WHOSE} shoulders, down ${WHOSE} back`, "hairLength:long"),
  ...hair(`(|down )to ${WHOSE} (shoulders|chin)`, "hairLength:medium"),
  ...hair("short(|er|ish), cropped, close cropped", "hairLength:short", {}),
  ...hair("(medium|mid|shoulder|chin|neck) (length|long)", "hairLength:medium"),
  ...entries("medium", { kind: "modifier", on: { hair: "hairLength:medium", skin: "skin:medium" } }),
  ...hair("straight(|er), sleek", "hairShape:straight", {}),
  ...hair("straighten(|ed)", "hairShape:straight"),
  ...hair("wav(y|ey|ier)", "hairShape:wavy"),
  ...hair("curl(y|ier|ed), permed, frizzy", "hairShape:curly"),
  ...hair("coily, kinky", "hairShape:curly/afro", {}),
  ...hair("spik(y|ey|ed)", "hairShape:spiky"),
  ...hair("buzzed", "hairShape:buzz-cut"),
  ...hair("bobbed", "hairShape:bob"),
  ...entries("shave(d|n)(| off)", {
    kind: "modifier",
    on: { hair: "hairLength:bald", beard: "beard:none", person: "beard:none" },
    alone: "person",
  }),
  ...entries("old(|er), elderly, aged, senior", {
    kind: "modifier",
    on: { person: "?hairColour:grey" },
    alone: "person",
    note: "age",
  }),
];
