/** The schema of `model.json`. `docs/formats.md` explains its fields. */
import * as z from "zod";
import { PixloomError } from "../src/errors.ts";
import { sha256Hex } from "../src/math/hash.ts";
import { numberBetween, oneOf, validate, wholeNumber } from "../src/validation.ts";
import { type GeneratorName, namesFor, type QuantizerName, type TokenizerName } from "./catalog.ts";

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
  readonly tokenizer: TokenizerName;
  /** Absent where the latents stay continuous. */
  readonly quantizer?: QuantizerName | undefined;
  /** By their roles. */
  readonly files: Readonly<Record<string, FileEntry>>;
  readonly licence: string;
  readonly credits: readonly Credit[];
}

export interface TokenizerManifest extends ManifestBase {
  readonly kind: "tokenizer";
  /** Absent for `wavelet`, which has no network. */
  readonly shapes?:
    | Readonly<Record<"stride" | "alignment" | "halo" | "dimensions", number> & { features?: number | undefined }>
    | undefined;
}

export interface QuantizerManifest extends ManifestBase {
  readonly kind: "quantizer";
  readonly quantizer: QuantizerName;
  readonly fits: Fits;
}

export interface GeneratorManifest extends ManifestBase {
  readonly kind: "generator";
  readonly generator: GeneratorName;
  readonly fits: Fits;
  readonly shapes: Readonly<Record<"size" | "patch" | "layers" | "heads" | "headWidth", number>>;
  readonly defaults: { readonly steps: number; readonly scale: number };
  readonly examples: readonly string[];
}

export type Manifest = TokenizerManifest | QuantizerManifest | GeneratorManifest;

const ADAPTED = ["codebook", "project", "restore"];
/** The files that each method needs. */
const ROLES: Record<TokenizerName | QuantizerName | GeneratorName, readonly string[]> = {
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
};

/** The name of the tokenizer, quantizer or generator that a model holds. */
export function methodOf(model: Manifest): keyof typeof ROLES {
  return model.kind === "generator" ? model.generator : model.kind === "quantizer" ? model.quantizer : model.tokenizer;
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
  tokenizer: oneOf(namesFor("tokenizer") as TokenizerName[]),
  quantizer: quantizer.optional(),
  files: z.record(z.string(), file),
  licence: z.string(),
  credits: z.array(z.object({ name: z.string(), by: z.string(), licence: z.string(), url: z.string().optional() })),
};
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

function omissionOf(model: Manifest): string | undefined {
  const role = ROLES[methodOf(model)].find((role) => !model.files[role]);
  if (role || model.kind !== "tokenizer") return role && `files.${role}`;
  if (model.tokenizer !== "wavelet" && !model.shapes) return "shapes";
  if (model.tokenizer === "fae" && !model.shapes?.features) return "shapes.features";
  return ROLES[model.tokenizer].includes("codebook") && !model.quantizer ? "quantizer" : undefined;
}

const manifest: z.ZodType<Manifest> = z.discriminatedUnion("kind", [
  z.object({ ...base, kind: z.literal("tokenizer"), shapes: tileShapes.optional() }),
  z.object({ ...base, kind: z.literal("quantizer"), quantizer, fits }),
  z.object({
    ...base,
    kind: z.literal("generator"),
    generator: oneOf(namesFor("generator") as GeneratorName[]),
    fits,
    shapes: z.object({ size: wholeNumber(1, 4096), patch: size, layers: size, heads: size, headWidth: size }),
    defaults: z.object({ steps: wholeNumber(1, 1000), scale: numberBetween(0, 50) }),
    examples: z.array(z.string()),
  }),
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
  return sha256Hex(hashes + (model.kind === "tokenizer" ? "" : model.fits.fingerprint)).slice(0, 16);
}
