/** Takes files into and out of the cache, and goes on without it when it fails. */
import { hasCode, messageOf, PixloomError } from "../errors.ts";
import { collectSized, Filling, streamOf } from "./bytes.ts";
import type { WeightCache } from "./cache.ts";
import type { FileEntry } from "./manifest.ts";

export class CachedDownloads {
  readonly #cache: WeightCache | undefined;
  readonly #mustCache: boolean;
  readonly #warn: (message: string) => void;
  #writable = true;

  /** With `mustCache`, a cache that cannot be written is an error and not a warning. */
  constructor(cache: WeightCache | undefined, mustCache: boolean, warn: (message: string) => void) {
    this.#cache = cache;
    this.#mustCache = mustCache;
    this.#warn = warn;
  }

  async keep(key: string, content: Uint8Array): Promise<void> {
    if (this.#writable) {
      await this.#cache?.write(key, streamOf(content)).catch((error: unknown) => this.#stopCaching(error));
    }
  }

  /** Gives nothing if the file is missing, or was damaged. */
  async checked(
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
      this.#warn("A cached file was damaged, and is fetched again.");
      await cache?.delete(key).catch(() => {});
      return undefined;
    }
  }

  /** Gives nothing if the cache cannot take the file. */
  async download(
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
        seen.failure = error;
        throw error;
      }
    }
    try {
      await cache.write(key, watched(cache));
    } catch (error) {
      if (seen.failure === undefined) return void this.#stopCaching(error);
    }
    if (seen.failure === undefined) return kept?.bytes ?? cache.locate!(key);
    if (seen.resumed && hasCode(seen.failure, "checksum-mismatch", "invalid-model")) {
      return this.download(entry, fetchRest);
    }
    throw seen.failure;
  }

  #stopCaching(error: unknown): void {
    const reason = messageOf(error) || (error as Error).name;
    if (this.#mustCache) throw new PixloomError("file-error", `The cache cannot be used. ${reason}`, { cause: error });
    if (this.#writable) {
      this.#warn(`The cache cannot be used, so the model will be downloaded again next time. ${reason}`);
    }
    this.#writable = false;
  }
}
