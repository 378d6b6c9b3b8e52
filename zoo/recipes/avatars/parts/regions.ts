/** A portrait is drawn as a map of regions first, and coloured afterwards. `avatars/regions.py` reads such maps. */

export const REGIONS = [
  "empty",
  "skin",
  "hair",
  "clothes",
  "headwear",
  "skinShade",
  "hairShade",
  "clothesShade",
  "headwearShade",
  "ink",
  "white",
  "rose",
] as const;
export type Region = (typeof REGIONS)[number];
export type Painted = "skin" | "hair" | "clothes" | "headwear";

/** The step between the grey levels of neighbouring regions. */
export const LEVEL = 20;

export function fillOf(region: Region): string {
  return "#" + (REGIONS.indexOf(region) * LEVEL).toString(16).padStart(2, "0").repeat(3);
}
