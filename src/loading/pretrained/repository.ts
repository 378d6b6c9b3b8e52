/** The files of a model that has no `model.json`: a repository on the hub, or a folder. */
import { sha1 } from "@noble/hashes/legacy.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import type * as z from "zod/mini";
import { PixloomError, quote } from "../../errors.ts";
import { sha256Hex } from "../../math/hash.ts";
import type { Host } from "../../runtime/host.ts";
import { collect, collectStart } from "../../store/bytes.ts";
import { describeUrl } from "../../store/describe_url.ts";
import type { DownloadOptions } from "../../store/download.ts";
import { type FileEntry, parseJson } from "../../store/manifest.ts";
import type { ModelSource } from "../../store/source.ts";
import type { Store } from "../../store/store.ts";
import { rejectImpostor } from "../../store/verify.ts";
import { validate } from "../../validation.ts";
import { listRepository } from "./hub_listing.ts";

export interface Repository {
  readonly source: ModelSource;
  readonly name: string;
  /** As its model card states it. */
  readonly licence?: string | undefined;
  readonly files: readonly string[];
  entry(name: string): Promise<FileEntry>;
  read(name: string): Promise<Uint8Array>;
  /** The first bytes of a file, unchecked. */
  start(name: string, length: number): Promise<Uint8Array>;
}

/** Larger files are in Git LFS, and the listing gives their SHA-256. */
const SMALL_BYTES = 2 ** 26;

function missing({ reference }: ModelSource, name: string): PixloomError {
  return new PixloomError("invalid-model", `${reference} has no file ${quote(name)}, which its kind of model needs.`);
}

function gitHash(content: Uint8Array, digits: number): string {
  const hasher = (digits === 40 ? sha1 : sha256).create().update(new TextEncoder().encode(`blob ${content.length}\0`));
  return bytesToHex(hasher.update(content).digest());
}

/** Every file comes from the commit that the listing names, and has the hash that it gives. */
export async function hubRepository(named: ModelSource, store: Store, options: DownloadOptions): Promise<Repository> {
  const { source, licence, names, describe } = await listRepository(named, store, options);
  const contents = new Map<string, Uint8Array>();

  async function read(name: string): Promise<Uint8Array> {
    if (!names.includes(name)) throw missing(source, name);
    if (contents.has(name)) return contents.get(name)!;
    const label = describeUrl(source.url(name));
    const unlisted = (): Error =>
      new PixloomError(
        "invalid-model",
        `${label} is large, and the server gives no SHA-256 for it. Use another mirror.`,
      );
    const { bytes = 0, sha256, blobId } = await describe(name);
    if (bytes > SMALL_BYTES) throw unlisted();
    const chunks = store.stream(source.url(name), { signal: options.signal, ...source.access });
    const content = await collect(chunks, SMALL_BYTES, unlisted);
    rejectImpostor(content, label);
    if (sha256 ? sha256Hex(content) !== sha256 : blobId && gitHash(content, blobId.length) !== blobId) {
      throw new PixloomError("checksum-mismatch", `${label} is not the file that the hub lists.`);
    }
    return contents.set(name, content).get(name)!;
  }

  async function entry(name: string): Promise<FileEntry> {
    if (!names.includes(name)) throw missing(source, name);
    const { bytes, sha256 } = await describe(name);
    return bytes && sha256 ? { name, bytes, sha256 } : await store.adopt(name, await read(name));
  }

  const start: Repository["start"] = async (name, length) =>
    await store.start(source, await entry(name), length, options.signal);
  return { source, name: named.hub!.name, licence, files: names, read, start, entry };
}

export async function folderRepository(
  source: ModelSource,
  { host, store }: { host: Host; store: Store },
  signal?: AbortSignal,
): Promise<Repository> {
  const files = await host.listFiles?.(source.url("")) ?? [];
  const present = (name: string): URL => {
    if (files.includes(name)) return source.url(name);
    throw missing(source, name);
  };
  const card = files.includes("README.md") ? await collect(host.readFile(source.url("README.md"))) : undefined;
  return {
    source,
    name: source.reference.split("/").findLast(Boolean) ?? "model",
    licence: /^license: *(.+?)\s*$/m.exec(new TextDecoder().decode(card))?.[1],
    files,
    read: (name) => collect(host.readFile(present(name)), SMALL_BYTES),
    start: (name, length) => collectStart(host.readFile(present(name)), length),
    entry: (name) => store.measure(name, present(name), signal),
  };
}

/** One of its JSON files, as the schema reads it. */
export async function readConfig<T>(repository: Repository, name: string, schema: z.ZodMiniType<T>): Promise<T> {
  const label = `${name} of ${repository.source.reference}`;
  return validate(schema, parseJson(await repository.read(name), label), `${label} cannot be used`, "invalid-model");
}
