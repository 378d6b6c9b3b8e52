/** Asks the hub, or a mirror of it, which files a repository has, and for their sizes and hashes. */
import * as z from "zod/mini";
import { hasCode } from "../../errors.ts";
import { collect } from "../../store/bytes.ts";
import { describeUrl } from "../../store/describe_url.ts";
import type { DownloadOptions } from "../../store/download.ts";
import { parseJson } from "../../store/manifest.ts";
import type { ModelSource } from "../../store/source.ts";
import type { Store } from "../../store/store.ts";
import { validate } from "../../validation.ts";

/** A file in Git LFS has a SHA-256, and any other has git's own hash. */
export interface ListedFile {
  readonly bytes?: number | undefined;
  readonly sha256?: string | undefined;
  readonly blobId?: string | undefined;
}

export interface Listing {
  /** Fixed to the commit that was listed. */
  readonly source: ModelSource;
  readonly licence: string | undefined;
  /** Within the source's folder. */
  readonly names: readonly string[];
  describe(name: string): Promise<ListedFile>;
}

const LISTING_BYTES = 2 ** 26;
const MAX_PAGES = 100;
const revisionSchema = z.object({
  sha: z.string().check(z.regex(/^[0-9a-f]{40,64}$/)),
  cardData: z.nullish(z.object({ license: z.optional(z.unknown()), license_name: z.optional(z.unknown()) })),
  siblings: z.array(z.object({
    rfilename: z.string(),
    size: z.nullish(z.number()),
    blobId: z.nullish(z.string()),
    lfs: z.nullish(z.object({ sha256: z.string(), size: z.number() })),
  })),
});
const treeSchema = z.array(z.object({
  path: z.string(),
  size: z.optional(z.number()),
  oid: z.optional(z.string()),
  lfs: z.nullish(z.object({ oid: z.string(), size: z.number() })),
}));

async function getJson<T>(url: URL, schema: z.ZodMiniType<T>, store: Store, options: DownloadOptions): Promise<T> {
  const label = describeUrl(url);
  const answer = parseJson(await collect(store.stream(url, options), LISTING_BYTES), label);
  return validate(schema, answer, `${label} lists no files`, "invalid-model");
}

/** Empty where the mirror has no such route. */
async function readTree(first: URL, store: Store, options: DownloadOptions): Promise<Map<string, ListedFile>> {
  const files = new Map<string, ListedFile>();
  const pages = [first];
  const onHeaders = (headers: Headers): void => {
    const next = /<([^>]+)>;\s*rel="next"/.exec(headers.get("link") ?? "")?.[1];
    // A mirror may pass on the hub's own address, and the token is for the mirror alone.
    if (next && pages.length < MAX_PAGES) pages.push(new URL(new URL(next, first).search, first));
  };
  try {
    for (const page of pages) {
      for (const { path, size, oid, lfs } of await getJson(page, treeSchema, store, { ...options, onHeaders })) {
        files.set(path, lfs ? { bytes: lfs.size, sha256: lfs.oid } : { bytes: size, blobId: oid });
      }
    }
  } catch (error) {
    if (!hasCode(error, "not-found", "unauthorized", "invalid-model", "download-failed")) throw error;
  }
  return files;
}

async function askAbout(url: URL, store: Store, options: DownloadOptions): Promise<ListedFile> {
  let file: ListedFile = {};
  const onHeaders = (headers: Headers): void => {
    const tag = /[0-9a-f]{40,64}/.exec(headers.get("x-linked-etag") ?? headers.get("etag") ?? "")?.[0];
    const bytes = Number(headers.get("x-linked-size") ?? headers.get("content-length")) || undefined;
    file = tag?.length === 64 ? { bytes, sha256: tag } : { bytes, blobId: tag?.length === 40 ? tag : undefined };
  };
  await collect(store.stream(url, { ...options, headOnly: true, onHeaders }));
  return file;
}

export async function listRepository(named: ModelSource, store: Store, given: DownloadOptions): Promise<Listing> {
  const { listing, tree, folder, at } = named.hub!;
  const options = { ...given, ...named.access };
  const { sha, cardData, siblings } = await getJson(listing, revisionSchema, store, options);
  const source = at(sha);
  const files = new Map<string, ListedFile>();
  for (const { rfilename, size, blobId, lfs } of siblings.filter(({ rfilename }) => rfilename.startsWith(folder))) {
    const file = lfs
      ? { bytes: lfs.size, sha256: lfs.sha256 }
      : { bytes: size ?? undefined, blobId: blobId ?? undefined };
    files.set(rfilename.slice(folder.length), file);
  }
  const isKnown = (file?: ListedFile): file is ListedFile => Boolean(file?.bytes && file.sha256 || file?.blobId);
  let ofTree: Promise<Map<string, ListedFile>> | undefined;
  return {
    source,
    licence: [cardData?.license_name ?? cardData?.license ?? []].flat().join(", ") || undefined,
    names: [...files.keys()],
    // The hub's own client needs no sizes in the listing, so a mirror may leave them out.
    async describe(name) {
      if (isKnown(files.get(name))) return files.get(name)!;
      const listed = (await (ofTree ??= readTree(tree(sha), store, options))).get(folder + name);
      return files.set(name, isKnown(listed) ? listed : await askAbout(source.url(name), store, options)).get(name)!;
    },
  };
}
