/** The models in the package, and the chains that only others' weights fill. */

/**
 * Of the models that fit a chain, the first is its default, so new rows go below those of the same names. One without a
 * quantizer is continuous. `size` is the side of a generator's pictures, and its manifest names its tokenizer.
 */
export const MODELS = [
  { id: "conv-group-vq-1", tokenizer: "conv", quantizer: "group-vq", generator: undefined, size: undefined },
  { id: "conv-group-vq-icons-1", tokenizer: "conv", quantizer: "group-vq", generator: undefined, size: undefined },
  { id: "conv-vq-1", tokenizer: "conv", quantizer: "vq", generator: undefined, size: undefined },
  { id: "conv-pq-1", tokenizer: "conv", quantizer: "pq", generator: undefined, size: undefined },
  { id: "conv-rq-1", tokenizer: "conv", quantizer: "rq", generator: undefined, size: undefined },
  { id: "conv-fsq-1", tokenizer: "conv", quantizer: "fsq", generator: undefined, size: undefined },
  { id: "conv-binary-1", tokenizer: "conv", quantizer: "binary", generator: undefined, size: undefined },
  { id: "conv-binary32-1", tokenizer: "conv", quantizer: "binary", generator: undefined, size: undefined },
  { id: "conv-bsq-1", tokenizer: "conv", quantizer: "bsq", generator: undefined, size: undefined },
  { id: "conv-multi-scale-1", tokenizer: "conv", quantizer: "multi-scale", generator: undefined, size: undefined },
  { id: "movq-vq-1", tokenizer: "movq", quantizer: "vq", generator: undefined, size: undefined },
  { id: "wavelet-1", tokenizer: "wavelet", quantizer: undefined, generator: undefined, size: undefined },
  { id: "bright-1", tokenizer: "bright", quantizer: undefined, generator: undefined, size: undefined },
  { id: "fae-1", tokenizer: "fae", quantizer: undefined, generator: undefined, size: undefined },
  { id: "bitdance-group-vq-1", tokenizer: "conv", quantizer: "group-vq", generator: "bitdance", size: 32 },
  { id: "bitdance-binary-1", tokenizer: "conv", quantizer: "binary", generator: "bitdance", size: 32 },
  { id: "rear-group-vq-1", tokenizer: "conv", quantizer: "group-vq", generator: "rear", size: 32 },
  { id: "ar-group-vq-1", tokenizer: "conv", quantizer: "group-vq", generator: "ar", size: 32 },
  { id: "tensor-ar-group-vq-1", tokenizer: "conv", quantizer: "group-vq", generator: "tensor-ar", size: 32 },
  { id: "var-multi-scale-1", tokenizer: "conv", quantizer: "multi-scale", generator: "var", size: 32 },
  { id: "maskgit-movq-1", tokenizer: "movq", quantizer: "vq", generator: "maskgit", size: 32 },
  { id: "imagebart-group-vq-1", tokenizer: "conv", quantizer: "group-vq", generator: "imagebart", size: 32 },
  { id: "flow-bright-1", tokenizer: "bright", quantizer: undefined, generator: "flow", size: 32 },
  { id: "flow-fae-1", tokenizer: "fae", quantizer: undefined, generator: "flow", size: 32 },
  { id: "bitdance-group-vq-128-1", tokenizer: "conv", quantizer: "group-vq", generator: "bitdance", size: 128 },
  { id: "maskgit-group-vq-128-1", tokenizer: "conv", quantizer: "group-vq", generator: "maskgit", size: 128 },
] as const;

const AVATARS = { family: "avatars", tokenizer: "conv" } as const;
const AVATAR_CODES = { ...AVATARS, generator: undefined, size: undefined } as const;
const AVATAR_DRAWER = { ...AVATARS, quantizer: "group-vq", size: 128 } as const;

/** As `MODELS`, but a chain picks among these only once `.model()` has named their family, or one of them. */
export const FAMILY_MODELS = [
  { ...AVATAR_CODES, id: "conv-group-vq-avatars-1", quantizer: "group-vq" },
  { ...AVATAR_CODES, id: "conv-binary-avatars-1", quantizer: "binary" },
  { ...AVATAR_CODES, id: "conv-multi-scale-avatars-1", quantizer: "multi-scale" },
  { ...AVATAR_DRAWER, id: "bitdance-group-vq-avatars-1", generator: "bitdance" },
  { ...AVATAR_DRAWER, id: "bitdance-binary-avatars-1", generator: "bitdance", quantizer: "binary" },
  { ...AVATAR_DRAWER, id: "rear-group-vq-avatars-1", generator: "rear" },
  { ...AVATAR_DRAWER, id: "ar-group-vq-avatars-1", generator: "ar" },
  { ...AVATAR_DRAWER, id: "tensor-ar-group-vq-avatars-1", generator: "tensor-ar" },
  { ...AVATAR_DRAWER, id: "var-multi-scale-avatars-1", generator: "var", quantizer: "multi-scale" },
  { ...AVATAR_DRAWER, id: "maskgit-group-vq-avatars-1", generator: "maskgit" },
  { ...AVATAR_DRAWER, id: "imagebart-group-vq-avatars-1", generator: "imagebart" },
  { ...AVATAR_DRAWER, id: "flow-avatars-1", generator: "flow", quantizer: undefined },
] as const;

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

/** The small networks that some samplers and guidance methods need. Each is trained for one generator's weights. */
export const HELPERS = [
  { id: "lantern-ar-1", helper: "lantern", serves: "ar-group-vq-1" },
  { id: "lantern-rear-1", helper: "lantern", serves: "rear-group-vq-1" },
  { id: "core2-ar-1", helper: "core2", serves: "ar-group-vq-1" },
  { id: "core2-rear-1", helper: "core2", serves: "rear-group-vq-1" },
  { id: "core2-flow-bright-1", helper: "core2", serves: "flow-bright-1" },
  { id: "core2-flow-fae-1", helper: "core2", serves: "flow-fae-1" },
  { id: "lsrs-var-1", helper: "lsrs", serves: "var-multi-scale-1" },
  { id: "lantern-ar-avatars-1", helper: "lantern", serves: "ar-group-vq-avatars-1" },
  { id: "lantern-rear-avatars-1", helper: "lantern", serves: "rear-group-vq-avatars-1" },
  { id: "core2-ar-avatars-1", helper: "core2", serves: "ar-group-vq-avatars-1" },
  { id: "core2-rear-avatars-1", helper: "core2", serves: "rear-group-vq-avatars-1" },
  { id: "core2-flow-avatars-1", helper: "core2", serves: "flow-avatars-1" },
  { id: "lsrs-var-avatars-1", helper: "lsrs", serves: "var-multi-scale-avatars-1" },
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
