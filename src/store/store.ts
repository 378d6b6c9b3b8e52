/** Gets manifests and verified files: local ones in place, remote ones through the cache. */
import { hasCode, messageOf, PixloomError } from "../errors.ts";
import { sha256Hex } from "../math/hash.ts";
import type { Host } from "../runtime/host.ts";
import { throwIfAborted } from "../tasks.ts";
import { collect, collectSized, collectStart, Filling, fromBase64, streamOf } from "./bytes.ts";
import { type CacheChoice, MemoryCache, type WeightCache } from "./cache.ts";
import { describeUrl } from "./describe_url.ts";
import { download, type DownloadOptions, type Fetch } from "./download.ts";
import { type FileEntry, MANIFEST_NAME, type ManifestParser, parseJson, type StoredManifest } from "./manifest.ts";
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

/** What the cache keeps under `recordKey`, so that a model opens without its server. */
export interface ModelRecord<Kind extends StoredManifest> {
  readonly reference: string;
  readonly manifest: Kind;
  /** Of a repository that has no manifest of its own. */
  readonly commit?: string | undefined;
  /** Of the rules by which Pixloom wrote such a manifest. The first has no number. */
  readonly edition?: number | undefined;
}

const MANIFEST_LIMIT = 2 ** 20;
const processMemory = new MemoryCache();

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

export class Store<Kind extends StoredManifest = StoredManifest> {
  readonly #parse: ManifestParser<Kind>;
  readonly #host: Host;
  readonly #options: StoreOptions;
  readonly #cache: WeightCache | undefined;
  readonly #mustCache: boolean;
  readonly #measured = new Set<string>();
  #writable = true;

  /** With `mustCache`, a cache that cannot be written is an error and not a warning. */
  constructor(
    host: Host,
    options: StoreOptions,
    parse: ManifestParser<Kind>,
    { mustCache = false }: { mustCache?: boolean } = {},
  ) {
    const { cache } = options;
    this.#mustCache = mustCache;
    this.#host = host;
    this.#parse = parse;
    this.#options = options;
    if (typeof cache === "object" && "read" in cache) this.#cache = cache;
    else if (cache !== false) this.#cache = cache === "memory" ? processMemory : host.openCache(cache);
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
    const record = JSON.stringify(
      { reference: source.reference, manifest, commit: source.commit, edition: source.edition } satisfies ModelRecord<
        Kind
      >,
    );
    if (record === JSON.stringify(await this.record(source))) return;
    await this.#keep(recordKey(source), new TextEncoder().encode(record));
  }

  /** The entry of a file that has been read already. It is cached, so as not to be fetched again. */
  async adopt(name: string, content: Uint8Array): Promise<FileEntry> {
    const sha256 = sha256Hex(content);
    await this.#keep(sha256, content);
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
    const cached = await this.#cached(entry, check);
    if (cached) return cached;
    const fetchRest = (start: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> =>
      check(this.#resume(url, start, { ...task, ...source.access, bytes: entry.bytes }));
    return await this.#downloadToCache(entry, fetchRest) ?? await collectSized(fetchRest(streamOf()), entry.bytes);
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

  async #keep(key: string, content: Uint8Array): Promise<void> {
    if (this.#writable) {
      await this.#cache?.write(key, streamOf(content)).catch((error: unknown) => this.#stopCaching(error));
    }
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
      options.onBytes?.(offset += chunk.length);
      yield chunk;
    }
  }

  async #cached(
    { sha256: key, bytes }: FileEntry,
    check: (chunks: AsyncIterable<Uint8Array>) => AsyncIterable<Uint8Array>,
  ): Promise<Uint8Array | URL | undefined> {
    const cache = this.#cache;
    try {
      const chunks = await cache?.read(key);
      if (!cache || !chunks) return undefined;
      if (!cache.locate) return await collectSized(check(chunks), bytes);
      for await (const _ of check(chunks));
      return cache.locate(key);
    } catch (error) {
      if (!(error instanceof PixloomError)) return void this.#stopCaching(error);
      if (error.code === "model-too-large") throw error;
      this.warn("A cached file was damaged, and is fetched again.");
      await cache?.delete(key).catch(() => {});
      return undefined;
    }
  }

  /** Gives nothing if the cache cannot take the file. */
  async #downloadToCache(
    entry: FileEntry,
    fetchRest: (start: AsyncIterable<Uint8Array>) => AsyncIterable<Uint8Array>,
  ): Promise<Uint8Array | URL | undefined> {
    const cache = this.#cache;
    if (!cache || !this.#writable) return undefined;
    const key = entry.sha256;
    const kept = cache.locate ? undefined : new Filling(entry.bytes);
    const seen = { resumed: false, failure: undefined as unknown };
    async function* unfinished(cache: WeightCache): AsyncGenerator<Uint8Array> {
      for await (const chunk of cache.takeUnfinished?.(key) ?? []) {
        seen.resumed = true;
        yield chunk;
      }
    }
    // Tells the download's own failure from the cache's, however the cache wraps it.
    async function* watched(cache: WeightCache): AsyncGenerator<Uint8Array> {
      try {
        for await (const chunk of fetchRest(unfinished(cache))) {
          kept?.add(chunk);
          yield chunk;
        }
      } catch (error) {
        throw seen.failure = error;
      }
    }
    try {
      await cache.write(key, watched(cache));
    } catch (error) {
      if (seen.failure === undefined) return void this.#stopCaching(error);
    }
    if (seen.failure === undefined) return kept?.bytes ?? cache.locate!(key);
    if (seen.resumed && hasCode(seen.failure, "checksum-mismatch", "invalid-model")) {
      return this.#downloadToCache(entry, fetchRest);
    }
    throw seen.failure;
  }

  #stopCaching(error: unknown): void {
    const reason = messageOf(error) || (error as Error).name;
    if (this.#mustCache) throw new PixloomError("file-error", `The cache cannot be used. ${reason}`, { cause: error });
    if (this.#writable) {
      this.warn(`The cache cannot be used, so the model will be downloaded again next time. ${reason}`);
    }
    this.#writable = false;
  }

  warn(message: string): void {
    (this.#options.onWarning ?? ((text) => console.warn(`pixloom: ${text}`)))(message);
  }
}
