/** Lists, checks and prunes the models on this machine: those in the package and those in the disk cache. */
import { MODEL_IDS } from "../../zoo/starters.ts";
import { type Manifest, parseManifest } from "../catalog/manifest.ts";
import { hasCode, messageOf } from "../errors.ts";
import type { Host } from "../runtime/host.ts";
import type { DiskCache } from "../store/disk_cache.ts";
import { filesOf } from "../store/manifest.ts";
import { locateModel } from "../store/source.ts";
import { type ModelRecord, readRecord } from "../store/records.ts";
import { Store } from "../store/store.ts";
import { verified } from "../store/verify.ts";
import { lateFiles } from "./model_files.ts";

export interface StoredModel extends ModelRecord<Manifest> {
  readonly place: "package" | "folder" | "cache";
  /** Where the file with this name and hash is. */
  locate(file: { name: string; sha256: string }): URL;
}

export async function localModel(reference: string, host: Host): Promise<StoredModel> {
  const source = await locateModel(reference, host, {});
  const manifest: Manifest = await new Store(host, { cache: false, offline: true }, parseManifest).manifest(source);
  return { reference, manifest, place: source.manifest ? "package" : "folder", locate: ({ name }) => source.url(name) };
}

export function packagedModels(host: Host): Promise<StoredModel[]> {
  return Promise.all(MODEL_IDS.map((id) => localModel(id, host)));
}

export async function cachedModels(cache: DiskCache): Promise<(StoredModel & { key: string })[]> {
  const models = [];
  for (const key of await cache.keys()) {
    const record = key.startsWith("model-") && await readRecord(cache, key, parseManifest);
    if (record) {
      models.push({
        ...record,
        key,
        place: "cache" as const,
        locate: ({ sha256 }: { sha256: string }) => cache.locate(sha256),
      });
    }
  }
  return models;
}

/** What is wrong with each file that is missing or damaged. */
export async function faultsOf({ manifest, locate, place }: StoredModel, host: Host): Promise<string[]> {
  const faults: string[] = [];
  for (const file of filesOf(manifest)) {
    try {
      for await (const _ of verified(host.readFile(locate(file)), file, { hasher: host.hasher(), label: file.name }));
    } catch (error) {
      const isNotYetNeeded = place === "cache" && hasCode(error, "not-found") && lateFiles(manifest).includes(file);
      if (!isNotYetNeeded) faults.push(messageOf(error));
    }
  }
  return faults;
}

/** Removes the `unwanted` models, abandoned downloads, and files that no remaining model lists. */
export async function prune(
  cache: DiskCache,
  unwanted: (model: StoredModel) => boolean,
): Promise<{ files: number; bytes: number }> {
  const kept = (await cachedModels(cache)).filter((model) => !unwanted(model));
  const needed = new Set(kept.flatMap(({ key, manifest }) => [key, ...filesOf(manifest).map(({ sha256 }) => sha256)]));
  const names = [...(await cache.keys()).filter((key) => !needed.has(key)), ...await cache.abandoned()];
  let bytes = 0;
  for (const name of names) {
    bytes += await cache.size(name) ?? 0;
    await cache.delete(name);
  }
  return { files: names.length, bytes };
}
