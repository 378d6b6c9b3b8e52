import { streamOf } from "./bytes.ts";

/**
 * Keeps downloaded files. Pass your own as `cache`. Keys are made of a-z, 0-9 and "-". Whatever is read is checked
 * against its SHA-256, so a cache need not guard against damage.
 */
export interface WeightCache {
  /** Gives nothing if the key is absent. */
  read(key: string): Promise<AsyncIterable<Uint8Array> | undefined>;
  /** The key must not appear before `chunks` has ended, nor at all if it throws. */
  write(key: string, chunks: AsyncIterable<Uint8Array>): Promise<void>;
  delete(key: string): Promise<void>;
  /** The `file:` URL of an entry, from which it loads without passing through JavaScript's memory. */
  locate?(key: string): URL;
  /** Hands over, once, what an interrupted `write` had stored. */
  takeUnfinished?(key: string): AsyncIterable<Uint8Array>;
}

/** A cache that a host provides. */
export type CacheChoice = "disk" | "indexeddb" | { readonly folder: string };

export class MemoryCache implements WeightCache {
  readonly #entries = new Map<string, Uint8Array[]>();

  read(key: string): Promise<AsyncIterable<Uint8Array> | undefined> {
    const chunks = this.#entries.get(key);
    return Promise.resolve(chunks && streamOf(...chunks));
  }

  async write(key: string, chunks: AsyncIterable<Uint8Array>): Promise<void> {
    const kept: Uint8Array[] = [];
    for await (const chunk of chunks) kept.push(chunk);
    this.#entries.set(key, kept);
  }

  delete(key: string): Promise<void> {
    this.#entries.delete(key);
    return Promise.resolve();
  }
}
