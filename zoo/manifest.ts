/** The schema of `model.json`. `docs/formats.md` explains its fields. */
import * as z from "zod/mini";
import { PixloomError } from "../src/errors.ts";
import type { CacheShape } from "../src/generators/key_value_cache.ts";
import { sha256Hex } from "../src/math/hash.ts";
import { decodeText } from "../src/decode_text.ts";
import { oneOf, validate, wholeNumber } from "../src/validation.ts";
import {
  type GeneratorName,
  HELPER_NAMES,
  type HelperName,
  namesFor,
  type QuantizerName,
  type TokenizerName,
} from "./catalog.ts";
import { omissionOf, quantizersOf } from "./requirements.ts";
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
  /** An estimate in bytes, for one picture. */
  readonly memory?: number | undefined;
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
  /** Of one whose graphs others exported. */
  readonly layout?: "janus" | "optimum" | undefined;
  /** Absent for `wavelet`, which has no network. */
  readonly shapes?:
    | Readonly<
      & Record<"stride" | "alignment" | "halo" | "dimensions", number>
      & SomeOf<Record<"features" | "tile" | "codes", number>>
    >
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
      & CacheShape
      & Record<"patch" | "history" | "prefix", number>
      & Record<"noise" | "mean" | "deviation", readonly number[]>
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

const id = z.string().check(
  z.regex(/^[a-z0-9][a-z0-9._-]{0,63}$/, { error: "must be made of a-z, 0-9, '.', '_' and '-'" }),
);
const size = wholeNumber(1, 2 ** 16);
const file = z.object({
  name: z.string().check(z.regex(/^\w[\w.-]*(\/\w[\w.-]*)*$/, { error: "must name a file inside the model's folder" })),
  bytes: wholeNumber(1, 2 ** 40),
  sha256: z.string().check(z.regex(/^[0-9a-f]{64}$/, { error: "must be 64 hexadecimal digits" })),
});
const fits = z.object({ id, fingerprint: z.string() });
const quantizer = oneOf(namesFor("quantizer") as QuantizerName[]);
const base = {
  format: z.literal(FORMAT),
  id,
  description: z.string(),
  files: z.record(z.string(), file),
  memory: z.optional(z.number().check(z.gte(0))),
  licence: z.string(),
  credits: z.array(z.object({ name: z.string(), by: z.string(), licence: z.string(), url: z.optional(z.string()) })),
};
const inChain = {
  ...base,
  tokenizer: oneOf(namesFor("tokenizer") as TokenizerName[]),
  quantizer: z.optional(quantizer),
};
const generating = {
  ...inChain,
  generator: oneOf(namesFor("generator") as GeneratorName[]),
  fits,
  defaults: samplingSchema(Object.keys(SAMPLING_FIELDS) as SamplingOption[]),
};
const cacheShapes = z.object({ layers: size, heads: size, headWidth: size, history: z.optional(size) });
const numbers = z.optional(z.array(z.number()).check(z.minLength(1)));
const tileShapes = z.object({
  stride: size,
  alignment: size,
  halo: wholeNumber(0, 256),
  dimensions: size,
  features: z.optional(size),
  tile: z.optional(size),
  codes: z.optional(wholeNumber(2, 2 ** 24)),
})
  .check(z.refine(({ stride, alignment, halo }) => alignment % (2 * stride) === 0 && halo % alignment === 0, {
    error: "must have an alignment of whole 2×2 blocks of tokens, and a halo that is a multiple of it",
  }));

const manifest: z.ZodMiniType<Manifest> = z.discriminatedUnion("kind", [
  z.object({
    ...inChain,
    kind: z.literal("tokenizer"),
    layout: z.optional(oneOf(["janus", "optimum"])),
    shapes: z.optional(tileShapes),
  }),
  z.object({ ...inChain, kind: z.literal("quantizer"), quantizer, fits }),
  z.object({
    ...generating,
    kind: z.literal("generator"),
    shapes: z.extend(z.partial(cacheShapes), {
      size: wholeNumber(1, 4096),
      patch: z.optional(size),
      prefix: z.optional(size),
      noise: numbers,
      mean: numbers,
      deviation: numbers,
    }),
    examples: z.array(z.string()),
  }).check(z.refine(
    (model) =>
      (model.tokenizer === "movq") === (model.generator === "maskgit") &&
      quantizersOf(model.generator).includes(model.quantizer),
    {
      path: ["quantizer"],
      error: "must be one that its generator can draw",
    },
  )),
  z.object({ ...generating, kind: z.literal("helper"), helper: oneOf(HELPER_NAMES), shapes: z.optional(cacheShapes) }),
  z.object({ ...base, kind: z.literal("judge"), shapes: z.object({ size, features: size }) }),
]);

/** `label` says where the bytes came from. */
export function parseJson(bytes: Uint8Array, label: string): unknown {
  try {
    return JSON.parse(decodeText(bytes));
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

export function totalBytes(sized: readonly { readonly bytes: number }[]): number {
  return sized.reduce((sum, { bytes }) => sum + bytes, 0);
}

export function bytesOf(...manifests: Manifest[]): number {
  return totalBytes(manifests.flatMap(filesOf));
}

/** Starter weights are stored in a byte each, and computed in four. */
export function memoryOf(model: Manifest): number {
  return model.memory ?? 4 * bytesOf(model);
}

/** Names a model by the bytes of its files, and of the model that it stands on. */
export function fingerprintOf(model: Manifest): string {
  const hashes = filesOf(model).map(({ sha256 }) => sha256).sort().join("");
  return sha256Hex(hashes + ("fits" in model ? model.fits.fingerprint : "")).slice(0, 16);
}
