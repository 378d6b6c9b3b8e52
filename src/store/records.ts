/** The cache's notes of remote models. */
import { sha256Hex } from "../math/hash.ts";
import { collect } from "./bytes.ts";
import type { WeightCache } from "./cache.ts";
import { MANIFEST_NAME, type ManifestParser, parseJson, type StoredManifest } from "./manifest.ts";
import type { ModelSource } from "./source.ts";

/** What the cache keeps under `recordKey`, so that a model opens without its server. */
export interface ModelRecord<Kind extends StoredManifest> {
  readonly reference: string;
  readonly manifest: Kind;
  /** Of a repository that has no manifest of its own. */
  readonly commit?: string | undefined;
  /** Of the rules by which Pixloom wrote such a manifest. The first has no number. */
  readonly edition?: number | undefined;
}

export function recordKey(source: ModelSource): string {
  return `model-${sha256Hex(source.hub ? source.reference + (source.part ?? "") : source.url(MANIFEST_NAME).href)}`;
}

export async function readRecord<Kind extends StoredManifest>(
  cache: WeightCache,
  key: string,
  parse: ManifestParser<Kind>,
): Promise<ModelRecord<Kind> | undefined> {
  try {
    const chunks = await cache.read(key);
    const { reference, manifest, commit, edition } = parseJson(await collect(chunks!), key) as ModelRecord<Kind>;
    return { reference: String(reference), manifest: parse(manifest, key), commit, edition };
  } catch {
    return undefined;
  }
}
