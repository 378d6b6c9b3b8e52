/** Gets manifests and verified files: local ones in place, remote ones through the cache. */
import { hasCode, PixloomError } from "../errors.ts";
import { sha256Hex } from "../math/hash.ts";
import type { Host } from "../runtime/host.ts";
import { throwIfAborted } from "../tasks.ts";
import { collect, collectSized, collectStart, fromBase64, streamOf } from "./bytes.ts";
import { type CacheChoice, MemoryCache, type WeightCache } from "./cache.ts";
import { CachedDownloads } from "./cached_download.ts";
import { describeUrl } from "./describe_url.ts";
import { download, type DownloadOptions, type Fetch } from "./download.ts";
import { type FileEntry, MANIFEST_NAME, type ManifestParser, parseJson, type StoredManifest } from "./manifest.ts";
import { type ModelRecord, readRecord, recordKey } from "./records.ts";
import { isWithheld } from "./refusal.ts";
import type { ModelSource } from "./source.ts";
import { entryOf, rejectImpostor, verified } from "./verify.ts";

export interface StoreOptions {
  /** Where downloads are kept. Defaults to the disk in Node and Deno, and to IndexedDB in browsers. */
  cache?: CacheChoice | "memory" | WeightCache | false | undefined;
  /** Uses local and cached files only. For the hub, it defaults to `HF_HUB_OFFLINE`. */
  offline?: boolean | undefined;
  /** Further tries, with back-off, after a download fails without progress. Defaults to 4. */
  retries?: number | undefined;
  /** Stands in for the global `fetch`. */
  fetch?: Fetch | undefined;
  /** Hears of trouble that the load gets past, such as a full cache. Defaults to `console.warn`. */
  onWarning?: ((message: string) => void) | undefined;
}

export interface FileTask {
  readonly signal?: AbortSignal | undefined;
  /** Hears how much of the file has been downloaded. */
  readonly onBytes?: ((bytes: number) => void) | undefined;
}

const MANIFEST_LIMIT = 2 ** 20;
const processMemory = new MemoryCache();

export class Store<Kind extends StoredManifest = StoredManifest> {
  readonly #parse: ManifestParser<Kind>;
  readonly #host: Host;
  readonly #options: StoreOptions;
  readonly #cache: WeightCache | undefined;
  readonly #downloads: CachedDownloads;
  readonly #measured = new Set<string>();

  /** With `mustCache`, a cache that cannot be written is an error and not a warning. */
  constructor(
    host: Host,
    options: StoreOptions,
    parse: ManifestParser<Kind>,
    { mustCache = false }: { mustCache?: boolean } = {},
  ) {
    const { cache } = options;
    this.#host = host;
    this.#parse = parse;
    this.#options = options;
    if (typeof cache === "object" && "read" in cache) this.#cache = cache;
    else if (cache !== false) this.#cache = cache === "memory" ? processMemory : host.openCache(cache);
    this.#downloads = new CachedDownloads(this.#cache, mustCache, (message) => this.warn(message));
  }

  /** A remote manifest is read afresh, and from the cache only where its server cannot be reached. */
  async manifest(source: ModelSource, signal?: AbortSignal): Promise<Kind> {
    const url = source.url(MANIFEST_NAME);
    const label = describeUrl(url);
    if (source.manifest) return this.#parse(await this.json(source, source.manifest, { signal }), label);
    const cached = url.protocol === "file:" ? undefined : (await this.record(source))?.manifest;
    try {
      const tooLarge = (): Error => new PixloomError("invalid-model", `${label} is too large to be a manifest.`);
      const chunks = this.stream(url, {
        signal,
        ...source.access,
        ...cached && { retries: 0, stallMilliseconds: 5000 },
      });
      const bytes = await collect(chunks, MANIFEST_LIMIT, tooLarge);
      rejectImpostor(bytes, label);
      return this.#parse(parseJson(bytes, label), label);
    } catch (error) {
      if (cached && this.mayUseCacheAfter(error, source)) return cached;
      throw error;
    }
  }

  /** As the hub's own client has it, a cached model outlives its repository and the right to read it. */
  mayUseCacheAfter(error: unknown, source: ModelSource): boolean {
    if (!source.hub || !isWithheld(error)) return hasCode(error, "download-failed", "offline");
    this.warn(`Using the cached copy of ${source.reference}. ${error.message}`);
    return true;
  }

  async record(source: ModelSource): Promise<ModelRecord<Kind> | undefined> {
    return this.#cache && await readRecord(this.#cache, recordKey(source), this.#parse);
  }

  /** Notes a remote model in the cache. Call it once the files are there, so that a failed update loses nothing. */
  async remember(source: ModelSource, manifest: Kind): Promise<void> {
    if (source.manifest || source.url(MANIFEST_NAME).protocol === "file:") return;
    const { reference, commit, edition } = source;
    const record = JSON.stringify({ reference, manifest, commit, edition } satisfies ModelRecord<Kind>);
    if (record === JSON.stringify(await this.record(source))) return;
    await this.#downloads.keep(recordKey(source), new TextEncoder().encode(record));
  }

  /** The entry of a file that has been read already. It is cached, so as not to be fetched again. */
  async adopt(name: string, content: Uint8Array): Promise<FileEntry> {
    const sha256 = sha256Hex(content);
    await this.#downloads.keep(sha256, content);
    return { name, bytes: content.length, sha256 };
  }

  /** The entry of a local file, which then needs no second check. */
  async measure(name: string, url: URL, signal?: AbortSignal): Promise<FileEntry> {
    const entry = await entryOf(name, this.#host.readFile(url), this.#host.hasher(), signal);
    this.#measured.add(`${url} ${entry.sha256}`);
    return entry;
  }

  /** Whether a file would have to be downloaded. */
  async lacks(source: ModelSource, entry: FileEntry): Promise<boolean> {
    const isOffline = this.#options.offline ?? source.access?.offline;
    if (isOffline || !source.url(entry.name).protocol.startsWith("http")) return false;
    const chunks = await this.#cache?.read(entry.sha256).catch(() => undefined);
    await chunks?.[Symbol.asyncIterator]().return?.();
    return !chunks;
  }

  async json(source: ModelSource, entry: FileEntry, task: FileTask): Promise<unknown> {
    return parseJson(await this.bytes(source, entry, task), entry.name);
  }

  async bytes(source: ModelSource, entry: FileEntry, task: FileTask): Promise<Uint8Array> {
    const url = source.url(entry.name);
    const local = url.protocol === "file:" && this.#verified(this.#host.readFile(url), entry, url);
    const file = local ? await collect(local) : await this.file(source, entry, task);
    return file instanceof URL ? await collect(this.#host.readFile(file)) : file;
  }

  /** The file's bytes, or its `file:` URL. Either has just been checked against the entry. */
  async file(source: ModelSource, entry: FileEntry, task: FileTask): Promise<Uint8Array | URL> {
    const url = source.url(entry.name);
    const check = (chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> => this.#verified(chunks, entry, url);
    if (url.protocol === "file:") {
      if (this.#measured.has(`${url} ${entry.sha256}`)) return url;
      for await (const _ of check(this.#host.readFile(url))) throwIfAborted(task.signal);
      return url;
    }
    const cached = await this.#downloads.checked(entry, check);
    if (cached) return cached;
    const fetchRest = (start: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> =>
      check(this.#resume(url, start, { ...task, ...source.access, bytes: entry.bytes }));
    return await this.#downloads.download(entry, fetchRest) ?? await collectSized(fetchRest(streamOf()), entry.bytes);
  }

  /** The first bytes of a file, unchecked, from the cache if it is there. */
  async start(source: ModelSource, entry: FileEntry, length: number, signal?: AbortSignal): Promise<Uint8Array> {
    const url = source.url(entry.name);
    const cached = url.protocol === "file:" ? undefined : await this.#cache?.read(entry.sha256).catch(() => undefined);
    return await collectStart(cached ?? this.stream(url, { ...source.access, signal }), length);
  }

  /** Any URL's content, uncached and unchecked. */
  async *stream(url: URL, options: DownloadOptions): AsyncGenerator<Uint8Array> {
    const { offline = options.offline, fetch, retries } = this.#options;
    throwIfAborted(options.signal);
    if (url.protocol === "file:") return yield* this.#host.readFile(url, options.limit);
    // Bundlers inline small files, and a content security policy may forbid fetching them.
    const inline = url.protocol === "data:" ? url.href.split(";base64,")[1] : undefined;
    if (inline !== undefined) return yield fromBase64(inline);
    if (offline && url.protocol.startsWith("http")) {
      throw new PixloomError(
        "offline",
        `${describeUrl(url)} is not in the cache, and offline mode is on. Load it once online.`,
      );
    }
    const onWait = (seconds: number): void => this.warn(`${url.host} is busy, and asks to wait ${seconds} s.`);
    yield* download(url, { fetch, retries, onWait, ...options });
  }

  #verified(chunks: AsyncIterable<Uint8Array>, entry: FileEntry, url: URL): AsyncIterable<Uint8Array> {
    return verified(chunks, entry, { hasher: this.#host.hasher(), label: describeUrl(url) });
  }

  async *#resume(
    url: URL,
    start: AsyncIterable<Uint8Array>,
    options: DownloadOptions & FileTask,
  ): AsyncGenerator<Uint8Array> {
    let offset = 0;
    for await (const chunk of start) {
      offset += chunk.length;
      yield chunk;
    }
    for await (const chunk of this.stream(url, { ...options, offset })) {
      offset += chunk.length;
      options.onBytes?.(offset);
      yield chunk;
    }
  }

  warn(message: string): void {
    (this.#options.onWarning ?? ((text) => console.warn(`pixloom: ${text}`)))(message);
  }
}
