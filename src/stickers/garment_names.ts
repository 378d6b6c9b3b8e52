/** What people call the things that can be worn. All lists are model-labelled. */
import { listed } from "../text/word_list.ts";

const NAMES = {
  "party hat": "party_hat birthday_hat cone_hat",
  "santa hat": "santa_hat santa's_hat santas_hat christmas_hat xmas_hat santa_cap santa_claus_hat",
  "cowboy hat": "cowboy_hat cowgirl_hat stetson western_hat sheriff_hat",
  "wizard hat": "wizard_hat wizard's_hat witch_hat witch's_hat witches_hat magic_hat pointy_hat",
  "chef hat": "chef_hat chef's_hat chefs_hat cook_hat cook's_hat toque",
  "pirate hat": "pirate_hat pirate's_hat tricorn",
  beanie: "beanie beanie_hat winter_hat wool_hat woolly_hat woolen_hat knit_hat knitted_hat bobble_hat",
  helmet: "helmet hard_hat hardhat construction_hat",
  beret: "beret",
  halo: "halo",
  horns: "devil_horns",
  glasses: "glasses eyeglasses spectacles specs",
  monocle: "monocle",
  "eye patch": "eye_patch eyepatch",
  goggles: "goggles",
  "eye mask": "eye_mask superhero_mask hero_mask domino_mask bandit_mask masquerade_mask",
  "face mask": "mask face_mask facemask medical_mask surgical_mask",
  moustache: "moustache mustache",
  headphones: "headphones headphone headset earphones earmuffs",
  scarf: "scarf scarves muffler",
  "bow tie": "bow_tie bowtie",
  tie: "tie necktie neck_tie",
  bandana: "bandana bandanna neckerchief",
  collar: "collar",
};

const GARMENTS = new Map(Object.entries(NAMES).flatMap(([name, names]) => listed(names).map((each) => [each, name])));

/** The icon model draws these, and they are worn on top of the head unless they have a place of their own. */
const DRAWN = /\b(?:hats?|caps?|crowns?|tiaras?|sun ?glasses|shades|bows?|ribbons?|medals?|mortarboards?)$/;

/** The garment of the wardrobe that the words end in, and those before its name. */
export function garmentIn(words: readonly string[]): { name: string; before: readonly string[] } | undefined {
  for (let start = 0; start < words.length; start++) {
    const phrase = words.slice(start).join(" ").replace("’", "'");
    const name = GARMENTS.get(phrase) ?? GARMENTS.get(phrase.replace(/s$/, ""));
    const isOther = /^(?:sun|diving|snorkel|scuba|wine)$/.test(words[start - 1] ?? "");
    if (name && !isOther) return { name, before: words.slice(0, start) };
  }
}

export const isWearable = (words: readonly string[]): boolean =>
  garmentIn(words) !== undefined || DRAWN.test(words.join(" "));

/** Drawings that cannot be worn as they are, and what is meant by them: 👓 and 😎 alike. */
export const WORN_AS: ReadonlyMap<string, string> = new Map(Object.entries({
  glasses: "glasses",
  "nerd face": "glasses",
  goggles: "goggles",
  headphone: "headphones",
  scarf: "scarf",
  necktie: "tie",
  "military helmet": "green helmet",
  "rescue worker’s helmet": "red helmet",
  "smiling face with sunglasses": "sunglasses",
  "smiling face with halo": "halo",
  "face with medical mask": "mask",
  "face with monocle": "monocle",
  "cowboy hat face": "cowboy hat",
  "partying face": "party hat",
}));

/** What a creature wears that is called so: "a pirate parrot". */
export const COSTUMES: ReadonlyMap<string, readonly string[]> = new Map(Object.entries({
  cool: ["sunglasses"],
  nerd: ["glasses"],
  nerdy: ["glasses"],
  pirate: ["pirate hat", "eye patch"],
  cowboy: ["cowboy hat"],
  wizard: ["wizard hat"],
  witch: ["wizard hat"],
  chef: ["chef hat"],
  santa: ["santa hat"],
  christmas: ["santa hat"],
  party: ["party hat"],
  birthday: ["party hat"],
  king: ["crown"],
  queen: ["crown"],
  angel: ["halo"],
  devil: ["devil horns"],
  dj: ["headphones"],
  graduate: ["graduation cap"],
  gentleman: ["top hat", "monocle"],
  superhero: ["eye mask"],
  masked: ["mask"],
}));

export function isInCostume(words: readonly string[], isName: (phrase: string) => boolean): boolean {
  return words.length > 1 && words.slice(0, -1).some((word) => COSTUMES.has(word)) && !isName(words.join(" "));
}
