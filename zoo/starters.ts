/** The models in the package, and the chains that only others' weights fill. */
import { FAMILY_MODELS, HELPERS, MODELS } from "./rows.ts";

export { FAMILY_MODELS, HELPERS, MODELS };

const JANUS_REPOSITORY = "hf:onnx-community/Janus-Pro-1B-ONNX";
/** What `.generator("janus")` and `.generator("diffusion")` load where no model is named. */
export const JANUS = `${JANUS_REPOSITORY}@04efdf2e36cb07a034b0d94f7322356b292f0418`;
export const STABLE_DIFFUSION = "hf:nmkd/stable-diffusion-1.5-onnx-fp16@38dacf2c14c89e3538b5e32da888eb9c46e0e1bf";

/** None of these is ever a default. `weights` says what to name, and `source` is loaded where the generator alone is named. */
export const PRETRAINED_CHAINS = [
  {
    id: undefined,
    size: undefined,
    tokenizer: "conv",
    quantizer: "vq",
    generator: "ar",
    weights: "a converted LlamaGen, or Janus",
  },
  {
    id: undefined,
    size: undefined,
    tokenizer: "conv",
    quantizer: "vq",
    generator: "janus",
    weights: "Janus as ONNX",
    source: JANUS,
    formerSource: JANUS_REPOSITORY,
  },
  {
    id: undefined,
    size: undefined,
    tokenizer: "conv",
    quantizer: undefined,
    generator: "diffusion",
    weights: "Stable Diffusion as ONNX",
    source: STABLE_DIFFUSION,
  },
] as const;

/** More words for a generator's prompt encoder, which fetches each file when a prompt first needs it. */
export const LEXICONS = [{ id: "icon-words-1", serves: "bitdance-group-vq-128-1" }] as const;

/** Brings icons and avatars to larger sizes. */
export const ENLARGER = "enlarger-1";
/** Says where the parts of a sticker go. */
export const ANCHORS = "sticker-anchors-1";

/** Measures generators. */
export const JUDGE = "judge-1";
/** The families, each with the judge of its generators, and the one that edits where none is named. */
export const FAMILIES = { avatars: { judge: "judge-avatars-1", editor: "maskgit" } } as const;

export type StarterModel = (typeof MODELS)[number];
export type FamilyModel = (typeof FAMILY_MODELS)[number];
export type FamilyName = keyof typeof FAMILIES;
export type ZooModel = StarterModel | FamilyModel | (typeof PRETRAINED_CHAINS)[number];
export type ModelId =
  | (StarterModel | FamilyModel | (typeof HELPERS | typeof LEXICONS)[number])["id"]
  | typeof ENLARGER
  | typeof ANCHORS
  | typeof JUDGE
  | (typeof FAMILIES)[FamilyName]["judge"];
export type HelperName = (typeof HELPERS)[number]["helper"];

export const FAMILY_NAMES = Object.keys(FAMILIES) as readonly FamilyName[];

export const MODEL_IDS: readonly ModelId[] = [
  ...[...MODELS, ...FAMILY_MODELS, ...HELPERS, ...LEXICONS].map(({ id }) => id),
  ENLARGER,
  ANCHORS,
  JUDGE,
  ...FAMILY_NAMES.map((name) => FAMILIES[name].judge),
];

export function isFamily(reference: unknown): reference is FamilyName {
  return FAMILY_NAMES.includes(reference as FamilyName);
}

/** The family that a reference names, or to which its model belongs. */
export function familyOf(reference: unknown): FamilyName | undefined {
  const id = HELPERS.find(({ id }) => id === reference)?.serves ?? reference;
  return FAMILY_MODELS.find((model) => model.id === id)?.family ??
    FAMILY_NAMES.find((name) => name === id || FAMILIES[name].judge === id);
}
