/** The files and shapes that each method needs in a manifest. */
import type { CacheShape } from "../src/generators/key_value_cache.ts";
import { type GeneratorName, type HelperName, namesFor, type QuantizerName, type TokenizerName } from "./catalog.ts";
import type { GeneratorManifest, Manifest, TokenizerManifest } from "./manifest.ts";

const ADAPTED = ["codebook", "project", "restore"];
const CODED = ["encoder", "decoder", "codebook"];
const STEPPED = ["prompt", "step", "vocabulary"];
/** The files that each method needs. */
const ROLES: Record<TokenizerName | QuantizerName | GeneratorName | HelperName | "judge", readonly string[]> = {
  conv: CODED,
  movq: CODED,
  wavelet: ["projections"],
  bright: ["encoder", "decoder"],
  fae: ["encoder", "features", "decoder"],
  "group-vq": ["codebook"],
  vq: ["codebook"],
  pq: ["codebook"],
  rq: ["codebook"],
  fsq: ADAPTED,
  binary: ADAPTED,
  bsq: ADAPTED,
  "multi-scale": ["codebook"],
  bitdance: ["prompt", "backbone", "solver", "vocabulary"],
  ar: STEPPED,
  rear: STEPPED,
  "tensor-ar": STEPPED,
  var: STEPPED,
  maskgit: ["prompt", "denoiser", "vocabulary"],
  imagebart: ["prompt", "step0", "vocabulary"],
  flow: ["prompt", "denoiser", "vocabulary"],
  janus: [...STEPPED, "head", "embedder", "textConfig", "processor", "config"],
  diffusion: ["prompt", "denoiser", "schedule", "vocabulary", "merges", "textConfig"],
  lantern: ["step"],
  core2: ["weak"],
  lsrs: ["scorer"],
  judge: ["pictures", "prompt", "vocabulary", "references"],
};

const CACHE = ["layers", "heads", "headWidth"] as const;
/** The shapes that each generator needs. */
const SHAPES: Record<GeneratorName, readonly (keyof GeneratorManifest["shapes"])[]> = {
  bitdance: ["patch", ...CACHE],
  ar: ["patch", "history", ...CACHE],
  rear: ["patch", "history", ...CACHE],
  "tensor-ar": ["patch", "history", "noise", ...CACHE],
  var: ["patch", ...CACHE],
  maskgit: [],
  imagebart: ["patch", "history", "noise", ...CACHE],
  flow: ["mean", "deviation"],
  janus: CACHE,
  diffusion: ["patch", "mean", "deviation"],
};

function rolesOf(model: Manifest): readonly string[] {
  if (model.kind === "tokenizer" && model.layout) return ["decoder"];
  // The converter gives BitDance a head of one step in place of the solver.
  if (model.kind === "generator" && model.generator === "bitdance" && model.files.head) {
    return ROLES.bitdance.filter((role) => role !== "solver");
  }
  return ROLES[model.kind === "judge" ? "judge" : (model as never)[model.kind] as keyof typeof ROLES];
}

/** The shape of the key/value cache of the graph in `role`, if it has one. */
export function cacheOf(model: Manifest, role: string): CacheShape | undefined {
  const stepped = (model.kind === "generator" || model.kind === "helper") &&
    /^(backbone|step\d*|weak)$/.test(role);
  return stepped && model.shapes?.layers ? model.shapes as CacheShape : undefined;
}

/** Whether a call can set how many steps a generator takes. */
export function hasSteps(generator: GeneratorName): boolean {
  return generator === "maskgit" || namesFor("sampler", { generator }).includes("euler");
}

export function omissionOf(model: Manifest): string | undefined {
  const role = rolesOf(model).find((role) => !model.files[role]);
  if (role) return `files.${role}`;
  if (model.kind === "generator") {
    const shape = SHAPES[model.generator].find((name) => model.shapes[name] === undefined);
    const stepless = hasSteps(model.generator) && !model.defaults.steps;
    return shape ? `shapes.${shape}` : stepless ? "defaults.steps" : undefined;
  }
  if (model.kind === "helper") {
    if (model.helper === "lantern" && !model.shapes?.history) return "shapes.history";
    return model.helper === "core2" && model.generator !== "flow" && !model.shapes ? "shapes" : undefined;
  }
  return model.kind === "tokenizer" ? tokenizerOmission(model) : undefined;
}

function tokenizerOmission(model: TokenizerManifest): string | undefined {
  if (model.tokenizer !== "wavelet" && !model.shapes) return "shapes";
  if (model.tokenizer === "fae" && !model.shapes?.features) return "shapes.features";
  if (model.layout === "janus" && !model.shapes?.codes) return "shapes.codes";
  return rolesOf(model).includes("codebook") && !model.quantizer ? "quantizer" : undefined;
}

/** The quantizers whose tokens each generator can draw. None means continuous latents. */
export function quantizersOf(generator: GeneratorName): (QuantizerName | undefined)[] {
  const inZoo = namesFor("quantizer", { generator }) as QuantizerName[];
  return inZoo.length === 0 ? [undefined] : inZoo.includes("group-vq") ? [...inZoo, "vq"] : inZoo;
}
