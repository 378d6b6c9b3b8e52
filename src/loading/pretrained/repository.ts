/** The files of a model that has no `model.json`: a repository on the hub, or a folder. */
import { sha1 } from "@noble/hashes/legacy.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import * as z from "zod/mini";
import { PixloomError, quote } from "../../errors.ts";
import { sha256Hex } from "../../math/hash.ts";
import type { Host } from "../../runtime/host.ts";
import { collect } from "../../store/bytes.ts";
import { describeUrl } from "../../store/describe_url.ts";
import type { DownloadOptions } from "../../store/download.ts";
import { type FileEntry, parseJson } from "../../store/manifest.ts";
import type { ModelSource } from "../../store/source.ts";
import type { Store } from "../../store/store.ts";
import { rejectImpostor } from "../../store/verify.ts";
import { validate } from "../../validation.ts";

export interface Repository {
  readonly source: ModelSource;
  readonly name: string;
  /** As its model card states it. */
  readonly licence?: string | undefined;
  readonly files: readonly string[];
  entry(name: string): Promise<FileEntry>;
  read(name: string): Promise<Uint8Array>;
}

/** Larger files are in Git LFS, and the listing gives their SHA-256. */
const SMALL_BYTES = 2 ** 26;
const listingSchema = z.object({
  sha: z.string().check(z.regex(/^[0-9a-f]{40,64}$/)),
  cardData: z.nullish(z.object({ license: z.optional(z.unknown()), license_name: z.optional(z.unknown()) })),
  siblings: z.array(z.object({
    rfilename: z.string(),
    blobId: z.nullish(z.string()),
    lfs: z.nullish(z.object({ sha256: z.string(), size: z.number() })),
  })),
});

function missing({ reference }: ModelSource, name: string): PixloomError {
  return new PixloomError("invalid-model", `${reference} has no file ${quote(name)}, which its kind of model needs.`);
}

function gitHash(content: Uint8Array, digits: number): string {
  const hasher = (digits === 40 ? sha1 : sha256).create().update(new TextEncoder().encode(`blob ${content.length}\0`));
  return bytesToHex(hasher.update(content).digest());
}

/** Every file comes from the commit that the listing names, and has the hash that it gives. */
export async function hubRepository(named: ModelSource, store: Store, options: DownloadOptions): Promise<Repository> {
  const { listing, folder, name: repository, at } = named.hub!;
  const get = (url: URL): Promise<Uint8Array> =>
    collect(store.stream(url, { ...options, token: named.token }), SMALL_BYTES);
  const label = describeUrl(listing);
  const answer = parseJson(await get(listing), label);
  const { sha, cardData, siblings } = validate(listingSchema, answer, `${label} lists no files`, "invalid-model");
  const files = new Map(
    siblings.filter(({ rfilename }) => rfilename.startsWith(folder))
      .map((file) => [file.rfilename.slice(folder.length), file]),
  );
  const source = at(sha);
  const contents = new Map<string, Uint8Array>();

  async function read(name: string): Promise<Uint8Array> {
    if (!files.has(name)) throw missing(source, name);
    if (contents.has(name)) return contents.get(name)!;
    const content = await get(source.url(name));
    const { blobId, lfs } = files.get(name)!;
    rejectImpostor(content, describeUrl(source.url(name)));
    if (lfs ? sha256Hex(content) !== lfs.sha256 : blobId && gitHash(content, blobId.length) !== blobId) {
      throw new PixloomError(
        "checksum-mismatch",
        `${describeUrl(source.url(name))} is not the file that the hub lists.`,
      );
    }
    return contents.set(name, content).get(name)!;
  }

  return {
    source,
    name: repository,
    licence: [cardData?.license_name ?? cardData?.license ?? []].flat().join(", ") || undefined,
    files: [...files.keys()],
    read,
    async entry(name) {
      const { lfs } = files.get(name) ?? {};
      return lfs ? { name, bytes: lfs.size, sha256: lfs.sha256 } : await store.adopt(name, await read(name));
    },
  };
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
    entry: (name) => store.measure(name, present(name), signal),
  };
}

/** One of its JSON files, as the schema reads it. */
export async function readConfig<T>(repository: Repository, name: string, schema: z.ZodMiniType<T>): Promise<T> {
  const label = `${name} of ${repository.source.reference}`;
  return validate(schema, parseJson(await repository.read(name), label), `${label} cannot be used`, "invalid-model");
}
