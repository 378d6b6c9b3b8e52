/** What the store knows of a `model.json`: its files, and the fingerprint that they give. */
import { decodeText } from "../decode_text.ts";
import { PixloomError } from "../errors.ts";
import { sha256Hex } from "../math/hash.ts";

export const MANIFEST_NAME = "model.json";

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

export interface StoredManifest {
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

/** Checks a manifest's JSON. `label` says where it came from. */
export type ManifestParser<Kind extends StoredManifest> = (json: unknown, label: string) => Kind;

/** `label` says where the bytes came from. */
export function parseJson(bytes: Uint8Array, label: string): unknown {
  try {
    return JSON.parse(decodeText(bytes));
  } catch (cause) {
    throw new PixloomError("invalid-model", `${label} is not valid JSON.`, { cause });
  }
}

export function filesOf({ files }: StoredManifest): FileEntry[] {
  return Object.values(files);
}

export function totalBytes(sized: readonly { readonly bytes: number }[]): number {
  return sized.reduce((sum, { bytes }) => sum + bytes, 0);
}

export function bytesOf(...manifests: StoredManifest[]): number {
  return totalBytes(manifests.flatMap(filesOf));
}

/** Starter weights are stored in a byte each, and computed in four. */
export function memoryOf(model: StoredManifest): number {
  return model.memory ?? 4 * bytesOf(model);
}

/** Names a model by the bytes of its files, and of the model that it stands on. */
export function fingerprintOf(model: StoredManifest & { readonly fits?: Fits }): string {
  const hashes = filesOf(model).map(({ sha256 }) => sha256).sort().join("");
  return sha256Hex(hashes + (model.fits?.fingerprint ?? "")).slice(0, 16);
}
