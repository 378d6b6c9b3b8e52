/** The traits of a portrait, and which of them can be drawn together. A model's word is `trait:value`. */

const list = (text: string): readonly string[] => text.split(" ");
const PAINTS = list("red orange yellow green teal blue purple pink brown black grey white");

/** Where two traits clash, the earlier one is drawn. */
export const TRAITS: Readonly<Record<string, readonly string[]>> = {
  style: list("flat bold toon"),
  gender: list("woman man"),
  skin: list("light medium-light medium medium-dark dark"),
  headwear: list("none hat cap beanie hijab turban"),
  headwearColour: PAINTS,
  beard: list("none beard moustache"),
  hairShape: list("straight wavy curly afro bob bun pigtails dreadlocks spiky buzz-cut mohawk"),
  hairLength: list("bald short medium long"),
  hairColour: list("black brown blonde red grey white pink blue green purple"),
  glasses: list("none glasses sunglasses"),
  expression: list("smiling laughing neutral sad angry surprised winking"),
  clothes: list("t-shirt shirt sweater hoodie jacket overalls"),
  clothesColour: PAINTS,
};

/** What seeds choose from when a prompt only rules a value out. Other traits offer all their values. */
export const USUAL: Readonly<Record<string, readonly string[]>> = {
  headwear: ["none"],
  beard: ["none"],
  glasses: ["none"],
  hairShape: list("straight wavy curly"),
  hairLength: list("short medium long"),
  hairColour: list("black brown blonde red"),
  expression: list("smiling laughing neutral"),
};

/** A value for each of some traits. */
export type Portrait = Readonly<Record<string, string>>;

/** The shapes that are not listed have any length, and fit under a hat. */
const LENGTHS_OF: Readonly<Record<string, readonly string[]>> = {
  afro: [],
  bun: [],
  pigtails: [],
  bob: ["medium"],
  dreadlocks: ["short", "long"],
  spiky: ["short"],
  "buzz-cut": ["short"],
  mohawk: ["short"],
};

export function isDrawable(portrait: Portrait): boolean {
  const { gender, headwear, headwearColour, beard = "none", hairShape, hairLength, hairColour } = portrait;
  const isCovered = headwear === "hijab" || headwear === "turban";
  const lengths = hairShape === undefined ? undefined : LENGTHS_OF[hairShape];
  return ![
    beard !== "none" && (gender === "woman" || headwear === "hijab"),
    headwear === "hijab" && gender === "man",
    headwear === "none" && headwearColour,
    isCovered && (hairShape ?? hairLength),
    hairLength === "bald" && hairShape,
    (isCovered || hairLength === "bald") && hairColour && beard === "none",
    lengths && hairLength && !lengths.includes(hairLength),
    lengths && headwear && headwear !== "none",
  ].some(Boolean);
}

export function splitWord(word: string): [trait: string, value: string] {
  const colon = word.indexOf(":");
  return [word.slice(0, colon), word.slice(colon + 1)];
}

/** The values of each trait in a model's vocabulary. */
export function traitsOf(words: readonly string[]): Map<string, string[]> {
  const traits = new Map<string, string[]>();
  for (const [trait, value] of words.map(splitWord)) traits.set(trait, [...traits.get(trait) ?? [], value]);
  return traits;
}

export function wordsOf(portrait: Portrait): string[] {
  return Object.entries(portrait).map((pair) => pair.join(":"));
}
