/** The one description of the zoo. The builder's types, its run-time checks, CLI help and the docs derive from it. */

export const CONTINUOUS_SAMPLERS = ["tada", "euler", "multistep", "sde"] as const;

/** Each generator's samplers and guidance methods, the default first. */
export const GENERATORS = {
  bitdance: { sampler: CONTINUOUS_SAMPLERS, guidance: ["cfg"] },
  ar: { sampler: ["categorical", "lantern"], guidance: ["cfg", "core2"] },
  rear: { sampler: ["categorical", "lantern"], guidance: ["cfg", "core2"] },
  "tensor-ar": { sampler: ["categorical"], guidance: ["cfg"] },
  var: { sampler: ["categorical", "lsrs"], guidance: ["cfg", "ssg"] },
  maskgit: { sampler: ["categorical"], guidance: ["cfg"] },
  imagebart: { sampler: ["categorical"], guidance: ["cfg"] },
  flow: { sampler: CONTINUOUS_SAMPLERS, guidance: ["cfg", "core2"] },
  janus: { sampler: ["categorical"], guidance: ["cfg"] },
  diffusion: { sampler: CONTINUOUS_SAMPLERS, guidance: ["cfg"] },
} as const;

/** The generators that can edit by each method, the default first. */
const EDITORS = {
  inpaint: ["imagebart", "maskgit"],
  inversion: ["maskgit"],
  vary: ["maskgit", "imagebart"],
} as const;

/** A sampler and a guidance method that do not work together: CoRe²'s weak network cannot follow drafts. */
export const CLASH = { sampler: "lantern", guidance: "core2" } as const;

/** The starter models. Of those that fit a chain, the first is its default. One without a quantizer is continuous. */
export const MODELS = [
  { id: "conv-group-vq-1", tokenizer: "conv", quantizer: "group-vq", generator: undefined },
  { id: "conv-vq-1", tokenizer: "conv", quantizer: "vq", generator: undefined },
  { id: "conv-pq-1", tokenizer: "conv", quantizer: "pq", generator: undefined },
  { id: "conv-rq-1", tokenizer: "conv", quantizer: "rq", generator: undefined },
  { id: "conv-fsq-1", tokenizer: "conv", quantizer: "fsq", generator: undefined },
  { id: "conv-binary-1", tokenizer: "conv", quantizer: "binary", generator: undefined },
  { id: "conv-binary32-1", tokenizer: "conv", quantizer: "binary", generator: undefined },
  { id: "conv-bsq-1", tokenizer: "conv", quantizer: "bsq", generator: undefined },
  { id: "conv-multi-scale-1", tokenizer: "conv", quantizer: "multi-scale", generator: undefined },
  { id: "movq-vq-1", tokenizer: "movq", quantizer: "vq", generator: undefined },
  { id: "wavelet-1", tokenizer: "wavelet", quantizer: undefined, generator: undefined },
  { id: "bright-1", tokenizer: "bright", quantizer: undefined, generator: undefined },
  { id: "fae-1", tokenizer: "fae", quantizer: undefined, generator: undefined },
  { id: "bitdance-group-vq-1", tokenizer: "conv", quantizer: "group-vq", generator: "bitdance" },
  { id: "bitdance-binary-1", tokenizer: "conv", quantizer: "binary", generator: "bitdance" },
  { id: "rear-group-vq-1", tokenizer: "conv", quantizer: "group-vq", generator: "rear" },
  { id: "ar-group-vq-1", tokenizer: "conv", quantizer: "group-vq", generator: "ar" },
  { id: "tensor-ar-group-vq-1", tokenizer: "conv", quantizer: "group-vq", generator: "tensor-ar" },
  { id: "var-multi-scale-1", tokenizer: "conv", quantizer: "multi-scale", generator: "var" },
  { id: "maskgit-movq-1", tokenizer: "movq", quantizer: "vq", generator: "maskgit" },
  { id: "imagebart-group-vq-1", tokenizer: "conv", quantizer: "group-vq", generator: "imagebart" },
  { id: "flow-bright-1", tokenizer: "bright", quantizer: undefined, generator: "flow" },
  { id: "flow-fae-1", tokenizer: "fae", quantizer: undefined, generator: "flow" },
] as const;

/** The chains that only others' weights fill. None of them is ever a default. `pretrained.ts` says where they are. */
const PRETRAINED_CHAINS = [
  { id: undefined, tokenizer: "conv", quantizer: "vq", generator: "ar" },
  { id: undefined, tokenizer: "conv", quantizer: "vq", generator: "janus" },
  { id: undefined, tokenizer: "conv", quantizer: undefined, generator: "diffusion" },
] as const;

/** What `.generator("janus")` loads where no model is named. */
export const JANUS = "hf:onnx-community/Janus-Pro-1B-ONNX";

/** The small networks that some samplers and guidance methods need. Each is trained for one generator's weights. */
export const HELPERS = [
  { id: "lantern-ar-1", helper: "lantern", serves: "ar-group-vq-1" },
  { id: "lantern-rear-1", helper: "lantern", serves: "rear-group-vq-1" },
  { id: "core2-ar-1", helper: "core2", serves: "ar-group-vq-1" },
  { id: "core2-rear-1", helper: "core2", serves: "rear-group-vq-1" },
  { id: "core2-flow-bright-1", helper: "core2", serves: "flow-bright-1" },
  { id: "core2-flow-fae-1", helper: "core2", serves: "flow-fae-1" },
  { id: "lsrs-var-1", helper: "lsrs", serves: "var-multi-scale-1" },
] as const;

/** Measures generators. */
export const JUDGE = "judge-1";

export type StarterModel = (typeof MODELS)[number];
export type ZooModel = StarterModel | (typeof PRETRAINED_CHAINS)[number];
export type ModelId = StarterModel["id"] | (typeof HELPERS)[number]["id"] | typeof JUDGE;
export type TokenizerName = ZooModel["tokenizer"];
export type QuantizerName = NonNullable<ZooModel["quantizer"]>;
export type GeneratorName = keyof typeof GENERATORS;
export type HelperName = (typeof HELPERS)[number]["helper"];
export type SamplerName<Generator extends GeneratorName = GeneratorName> =
  (typeof GENERATORS)[Generator]["sampler"][number];
export type GuidanceName<Generator extends GeneratorName = GeneratorName> =
  (typeof GENERATORS)[Generator]["guidance"][number];

export type EditMethod = keyof typeof EDITORS;

export const EDIT_METHODS = Object.keys(EDITORS) as readonly EditMethod[];
export const MODEL_IDS: readonly ModelId[] = [...[...MODELS, ...HELPERS].map(({ id }) => id), JUDGE];
export const HELPER_NAMES: readonly HelperName[] = [...new Set(HELPERS.map(({ helper }) => helper))];

export const STAGES = ["tokenizer", "quantizer", "generator", "sampler", "guidance"] as const;
export type Stage = (typeof STAGES)[number];
/** The names given so far. */
export type MethodNames = { readonly [Name in Stage]?: string | undefined };

function namesOf(model: ZooModel, stage: Stage): readonly string[] {
  if (stage !== "sampler" && stage !== "guidance") return model[stage] ? [model[stage]] : [];
  return model.generator ? GENERATORS[model.generator][stage] : [];
}

/** The models that agree with every name in `choice`, the starters first. Only those have an id. */
export function modelsFor(choice: MethodNames): ZooModel[] {
  if (choice.sampler === CLASH.sampler && choice.guidance === CLASH.guidance) return [];
  return [...MODELS, ...PRETRAINED_CHAINS].filter((model) =>
    STAGES.every((stage) => choice[stage] === undefined || namesOf(model, stage).includes(choice[stage]))
  );
}

/** The names that `step` may take beside the other names in `choice`, the default first. There may be none. */
export function namesFor(stage: Stage, choice: MethodNames = {}, { starters }: { starters?: boolean } = {}): string[] {
  const fitting = (name?: string): ZooModel[] =>
    modelsFor({ ...choice, [stage]: name }).filter(({ id }) => id || !starters);
  return [...new Set(fitting().flatMap((model) => namesOf(model, stage)))].filter((name) => fitting(name).length > 0);
}

/** The generators that can edit by `method`, the default first. */
export function editorsFor(method: EditMethod): GeneratorName[] {
  return [...EDITORS[method] ?? []];
}
