/** The schema of `model.json`. `docs/formats.md` explains its fields. */
import * as z from "zod";
import { PixloomError } from "../src/errors.ts";
import { sha256Hex } from "../src/math/hash.ts";
import { numberBetween, oneOf, validate, wholeNumber } from "../src/validation.ts";
import type { GeneratorName, QuantizerName, TokenizerName } from "./catalog.ts";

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

interface ManifestBase<Role extends string> {
  readonly format: 1;
  readonly id: string;
  readonly description: string;
  readonly tokenizer: TokenizerName;
  readonly quantizer: QuantizerName;
  readonly files: Readonly<Record<Role, FileEntry>>;
  readonly licence: string;
  readonly credits: readonly Credit[];
}

export interface TokenizerManifest extends ManifestBase<"encoder" | "decoder" | "search" | "feedback" | "codebook"> {
  readonly kind: "tokenizer";
  readonly shapes: Readonly<Record<"stride" | "alignment" | "halo" | "dimensions", number>>;
}

export interface GeneratorManifest extends ManifestBase<"prompt" | "backbone" | "head" | "vocabulary"> {
  readonly kind: "generator";
  readonly generator: GeneratorName;
  /** The tokenizer whose tokens it learnt. */
  readonly fits: { readonly id: string; readonly fingerprint: string };
  readonly shapes: Readonly<Record<"size" | "patch" | "layers" | "heads" | "headWidth", number>>;
  readonly defaults: { readonly steps: number; readonly scale: number };
  readonly examples: readonly string[];
}

export type Manifest = TokenizerManifest | GeneratorManifest;

const id = z.string().regex(/^[a-z0-9][a-z0-9._-]{0,63}$/, { error: "must be made of a-z, 0-9, '.', '_' and '-'" });
const size = wholeNumber(1, 2 ** 16);
const file = z.object({
  name: z.string().regex(/^\w[\w.-]*(\/\w[\w.-]*)*$/, { error: "must name a file inside the model's folder" }),
  bytes: wholeNumber(1, 2 ** 40),
  sha256: z.string().regex(/^[0-9a-f]{64}$/, { error: "must be 64 hexadecimal digits" }),
});
const base = {
  format: z.literal(FORMAT),
  id,
  description: z.string(),
  tokenizer: oneOf(["conv"]),
  quantizer: oneOf(["group-vq"]),
  licence: z.string(),
  credits: z.array(z.object({ name: z.string(), by: z.string(), licence: z.string(), url: z.string().optional() })),
};

const manifest: z.ZodType<Manifest> = z.discriminatedUnion("kind", [
  z.object({
    ...base,
    kind: z.literal("tokenizer"),
    files: z.object({ encoder: file, decoder: file, search: file, feedback: file, codebook: file }),
    shapes: z.object({ stride: size, alignment: size, halo: wholeNumber(0, 256), dimensions: size }).refine(
      ({ stride, alignment, halo }) => alignment % (2 * stride) === 0 && halo % alignment === 0,
      { error: "must have an alignment of whole 2×2 blocks of tokens, and a halo that is a multiple of it" },
    ),
  }),
  z.object({
    ...base,
    kind: z.literal("generator"),
    generator: oneOf(["bitdance"]),
    fits: z.object({ id, fingerprint: z.string() }),
    files: z.object({ prompt: file, backbone: file, head: file, vocabulary: file }),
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
  return validate(manifest, json, `${label} is not a valid manifest`, "invalid-model");
}

export function filesOf({ files }: Manifest): FileEntry[] {
  return Object.values<FileEntry>(files);
}

export function bytesOf(...manifests: Manifest[]): number {
  return manifests.flatMap(filesOf).reduce((sum, { bytes }) => sum + bytes, 0);
}

/** Names a model by the bytes of its files. */
export function fingerprintOf(model: Manifest): string {
  return sha256Hex(filesOf(model).map(({ sha256 }) => sha256).sort().join("")).slice(0, 16);
}
