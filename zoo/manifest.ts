/** The schema of `model.json`. `docs/formats.md` explains its fields. */
import * as z from "zod";
import { PixloomError } from "../src/errors.ts";
import type { CacheShape } from "../src/generators/transformer.ts";
import { sha256Hex } from "../src/math/hash.ts";
import { oneOf, validate, wholeNumber } from "../src/validation.ts";
import {
  type GeneratorName,
  HELPER_NAMES,
  type HelperName,
  namesFor,
  type QuantizerName,
  type TokenizerName,
} from "./catalog.ts";
import { SAMPLING_FIELDS, type SamplingOption, type SamplingOptions, samplingSchema } from "./sampling.ts";

export const MANIFEST_NAME = "model.json";
const FORMAT = 1;

export interface FileEntry {
  /** Relative to the manifest, and inside its folder. */
  readonly name: string;
  readonly bytes: number;
  readonly sha256: string;
}

export interface Credit {
  readonly name: string;
  readonly by: string;
  readonly licence: string;
  readonly url?: string | undefined;
}

/** The model that another was fitted on. */
export interface Fits {
  readonly id: string;
  readonly fingerprint: string;
}

interface ManifestBase {
  readonly format: 1;
  readonly id: string;
  readonly description: string;
  /** By their roles. */
  readonly files: Readonly<Record<string, FileEntry>>;
  readonly licence: string;
  readonly credits: readonly Credit[];
}

interface ChainManifest extends ManifestBase {
  readonly tokenizer: TokenizerName;
  /** Absent where the latents stay continuous. */
  readonly quantizer?: QuantizerName | undefined;
}

export interface TokenizerManifest extends ChainManifest {
  readonly kind: "tokenizer";
  /** Absent for `wavelet`, which has no network. */
  readonly shapes?:
    | Readonly<Record<"stride" | "alignment" | "halo" | "dimensions", number> & { features?: number | undefined }>
    | undefined;
}

export interface QuantizerManifest extends ChainManifest {
  readonly kind: "quantizer";
  readonly quantizer: QuantizerName;
  readonly fits: Fits;
}

type SomeOf<Fields> = { readonly [Name in keyof Fields]?: Fields[Name] | undefined };

export interface GeneratorManifest extends ChainManifest {
  readonly kind: "generator";
  readonly generator: GeneratorName;
  readonly fits: Fits;
  /** Each generator has those that it needs. */
  readonly shapes:
    & { readonly size: number }
    & SomeOf<
      CacheShape & Record<"patch" | "history", number> & Record<"noise" | "mean" | "deviation", readonly number[]>
    >;
  readonly defaults: Readonly<SamplingOptions>;
  readonly examples: readonly string[];
}

/** A network that a sampler or a guidance method needs beside the generator that it `fits`. */
export interface HelperManifest extends ChainManifest {
  readonly kind: "helper";
  readonly helper: HelperName;
  readonly generator: GeneratorName;
  readonly fits: Fits;
  /** Of one that has a key/value cache. */
  readonly shapes?: (CacheShape & SomeOf<{ history: number }>) | undefined;
  readonly defaults: Readonly<SamplingOptions>;
}

export interface JudgeManifest extends ManifestBase {
  readonly kind: "judge";
  readonly shapes: Readonly<Record<"size" | "features", number>>;
}

export type Manifest = TokenizerManifest | QuantizerManifest | GeneratorManifest | HelperManifest | JudgeManifest;

const ADAPTED = ["codebook", "project", "restore"];
const STEPPED = ["prompt", "step", "vocabulary"];
/** The files that each method needs. */
const ROLES: Record<TokenizerName | QuantizerName | GeneratorName | HelperName | "judge", readonly string[]> = {
  conv: ["encoder", "decoder", "search", "feedback", "codebook"],
  movq: ["encoder", "decoder", "search", "feedback", "codebook"],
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
  bitdance: ["prompt", "backbone", "head", "vocabulary"],
  ar: STEPPED,
  rear: STEPPED,
  "tensor-ar": STEPPED,
  var: STEPPED,
  maskgit: ["prompt", "denoiser", "vocabulary"],
  imagebart: ["prompt", "step0", "vocabulary"],
  flow: ["prompt", "denoiser", "vocabulary"],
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
};

function methodOf(model: Manifest): keyof typeof ROLES {
  return model.kind === "judge" ? "judge" : (model as never)[model.kind];
}

/** The shape of the key/value cache of the graph in `role`, if it has one. */
export function cacheOf(model: Manifest, role: string): CacheShape | undefined {
  const stepped = (model.kind === "generator" || model.kind === "helper") &&
    /^(backbone|step\d*|weak)$/.test(role);
  return stepped && model.shapes?.layers ? model.shapes as CacheShape : undefined;
}

const id = z.string().regex(/^[a-z0-9][a-z0-9._-]{0,63}$/, { error: "must be made of a-z, 0-9, '.', '_' and '-'" });
const size = wholeNumber(1, 2 ** 16);
const file = z.object({
  name: z.string().regex(/^\w[\w.-]*(\/\w[\w.-]*)*$/, { error: "must name a file inside the model's folder" }),
  bytes: wholeNumber(1, 2 ** 40),
  sha256: z.string().regex(/^[0-9a-f]{64}$/, { error: "must be 64 hexadecimal digits" }),
});
const fits = z.object({ id, fingerprint: z.string() });
const quantizer = oneOf(namesFor("quantizer") as QuantizerName[]);
const base = {
  format: z.literal(FORMAT),
  id,
  description: z.string(),
  files: z.record(z.string(), file),
  licence: z.string(),
  credits: z.array(z.object({ name: z.string(), by: z.string(), licence: z.string(), url: z.string().optional() })),
};
const inChain = {
  ...base,
  tokenizer: oneOf(namesFor("tokenizer") as TokenizerName[]),
  quantizer: quantizer.optional(),
};
const generating = {
  ...inChain,
  generator: oneOf(namesFor("generator") as GeneratorName[]),
  fits,
  defaults: samplingSchema(Object.keys(SAMPLING_FIELDS) as SamplingOption[]),
};
const cacheShapes = z.object({ layers: size, heads: size, headWidth: size, history: size.optional() });
const numbers = z.array(z.number()).min(1).optional();
const tileShapes = z.object({
  stride: size,
  alignment: size,
  halo: wholeNumber(0, 256),
  dimensions: size,
  features: size.optional(),
})
  .refine(({ stride, alignment, halo }) => alignment % (2 * stride) === 0 && halo % alignment === 0, {
    error: "must have an alignment of whole 2×2 blocks of tokens, and a halo that is a multiple of it",
  });

/** Whether a call can set how many steps a generator takes. */
export function hasSteps(generator: GeneratorName): boolean {
  return generator === "maskgit" || namesFor("sampler", { generator }).includes("euler");
}

function omissionOf(model: Manifest): string | undefined {
  const role = ROLES[methodOf(model)].find((role) => !model.files[role]);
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
  if (model.kind !== "tokenizer") return undefined;
  if (model.tokenizer !== "wavelet" && !model.shapes) return "shapes";
  if (model.tokenizer === "fae" && !model.shapes?.features) return "shapes.features";
  return ROLES[model.tokenizer].includes("codebook") && !model.quantizer ? "quantizer" : undefined;
}

/** The quantizers whose tokens each generator can draw. None means continuous latents. */
function quantizersOf(generator: GeneratorName): (QuantizerName | undefined)[] {
  const inZoo = namesFor("quantizer", { generator }) as QuantizerName[];
  return inZoo.length === 0 ? [undefined] : inZoo.includes("group-vq") ? [...inZoo, "vq"] : inZoo;
}

const manifest: z.ZodType<Manifest> = z.discriminatedUnion("kind", [
  z.object({ ...inChain, kind: z.literal("tokenizer"), shapes: tileShapes.optional() }),
  z.object({ ...inChain, kind: z.literal("quantizer"), quantizer, fits }),
  z.object({
    ...generating,
    kind: z.literal("generator"),
    shapes: cacheShapes.partial()
      .extend({
        size: wholeNumber(1, 4096),
        patch: size.optional(),
        noise: numbers,
        mean: numbers,
        deviation: numbers,
      }),
    examples: z.array(z.string()),
  }).refine(
    (model) =>
      (model.tokenizer === "movq") === (model.generator === "maskgit") &&
      quantizersOf(model.generator).includes(model.quantizer),
    {
      path: ["quantizer"],
      error: "must be one that its generator can draw",
    },
  ),
  z.object({ ...generating, kind: z.literal("helper"), helper: oneOf(HELPER_NAMES), shapes: cacheShapes.optional() }),
  z.object({ ...base, kind: z.literal("judge"), shapes: z.object({ size, features: size }) }),
]);

/** `label` says where the bytes came from. */
export function parseJson(bytes: Uint8Array, label: string): unknown {
  try {
    return JSON.parse(
      new TextDecoder(bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8").decode(bytes),
    );
  } catch (cause) {
    throw new PixloomError("invalid-model", `${label} is not valid JSON.`, { cause });
  }
}

export function parseManifest(json: unknown, label: string): Manifest {
  const format = (json as { format?: unknown } | null)?.format;
  if (typeof format === "number" && format > FORMAT) {
    const message = `${label} has format version ${format}, and this Pixloom reads version ${FORMAT}. Upgrade Pixloom.`;
    throw new PixloomError("invalid-model", message);
  }
  const model = validate(manifest, json, `${label} is not a valid manifest`, "invalid-model");
  const omission = omissionOf(model);
  if (omission) throw new PixloomError("invalid-model", `${label} is not a valid manifest: "${omission}" is missing.`);
  return model;
}

export function filesOf({ files }: Manifest): FileEntry[] {
  return Object.values(files);
}

export function bytesOf(...manifests: Manifest[]): number {
  return manifests.flatMap(filesOf).reduce((sum, { bytes }) => sum + bytes, 0);
}

/** Names a model by the bytes of its files, and of the model that it stands on. */
export function fingerprintOf(model: Manifest): string {
  const hashes = filesOf(model).map(({ sha256 }) => sha256).sort().join("");
  return sha256Hex(hashes + ("fits" in model ? model.fits.fingerprint : "")).slice(0, 16);
}
