/** Keeps files in IndexedDB in pieces, because browsers refuse large values. An entry's index is written last. */
import { createStore, delMany, get, keys, set, update, type UseStore } from "idb-keyval";
import { hasCode } from "../errors.ts";
import { collect, streamOf } from "./bytes.ts";
import type { WeightCache } from "./cache.ts";

/** Each write has its own pieces, so two tabs that fetch one file never mix them. */
interface Index {
  readonly writer: string;
  readonly pieces: number;
}

const PIECE_BYTES = 4 * 2 ** 20;
const ABANDONED_MILLISECONDS = 24 * 3600_000;

function pieceKeys(key: string, index: Index | undefined): string[] {
  return Array.from({ length: index?.pieces ?? 0 }, (_, piece) => `${key}/${index!.writer}/${piece}`);
}

async function* inPieces(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let parts = [] as Uint8Array[];
  let length = 0;
  for await (let chunk of chunks) {
    while (length + chunk.length >= PIECE_BYTES) {
      yield collect(streamOf(...parts, chunk.subarray(0, PIECE_BYTES - length)));
      chunk = chunk.subarray(PIECE_BYTES - length);
      parts = [];
      length = 0;
    }
    parts.push(chunk);
    length += chunk.length;
  }
  if (length > 0) yield collect(streamOf(...parts));
}

/**
 * Gives the way to unlock, or nothing if another holds the lock. A page that closes lets go of its locks. Only pages
 * served over HTTPS or from localhost have them, and others do not resume.
 */
function lock(writer: string): Promise<(() => void) | undefined> {
  return new Promise((resolve) => {
    const held = navigator.locks?.request(
      `pixloom-${writer}`,
      { ifAvailable: true },
      (granted) => granted ? new Promise<void>((unlock) => resolve(unlock)) : resolve(undefined),
    );
    (held ?? Promise.reject()).catch(() => resolve(undefined));
  });
}

export class IndexedDbCache implements WeightCache {
  readonly #store: UseStore = createStore("pixloom", "files");
  #swept = false;

  async read(key: string): Promise<AsyncIterable<Uint8Array> | undefined> {
    const index = await get<Index>(key, this.#store);
    return index && this.#pieces(pieceKeys(key, index));
  }

  async write(key: string, chunks: AsyncIterable<Uint8Array>): Promise<void> {
    if (!this.#swept) await this.#sweep();
    const index = { writer: `${Date.now()}-${Math.random().toString(36).slice(2)}`, pieces: 0 };
    let unused: Index | undefined = index;
    const unlock = await lock(index.writer);
    try {
      for await (const piece of inPieces(chunks)) {
        await set(`${key}/${index.writer}/${index.pieces++}`, piece, this.#store);
      }
      let displaced: Index | undefined;
      // A file is named by its hash, so one that is there already is the same, and another tab may be reading it.
      await update<Index>(key, (present) => {
        const keep = present && !key.startsWith("model-");
        displaced = keep ? index : present;
        return keep ? present : index;
      }, this.#store);
      unused = displaced;
    } catch (error) {
      if (hasCode(error, "aborted", "download-failed")) unused = undefined;
      throw error;
    } finally {
      await delMany(pieceKeys(key, unused), this.#store).finally(unlock);
    }
  }

  /** The longest run of pieces whose writer has gone. It is deleted once the new write has it all. */
  async *takeUnfinished(key: string): AsyncGenerator<Uint8Array> {
    const runs = new Map<string, string[]>();
    for (const name of await keys<string>(this.#store)) {
      const [owner, writer] = name.split("/");
      if (owner === key && writer) runs.set(writer, [...runs.get(writer) ?? [], name]);
    }
    let isTaken = false;
    for (const [writer, names] of [...runs].sort((first, second) => second[1].length - first[1].length)) {
      const unlock = await lock(writer);
      if (!unlock) continue;
      try {
        if ((await get<Index>(key, this.#store))?.writer === writer) continue;
        const inOrder = pieceKeys(key, { writer, pieces: names.length });
        if (!isTaken && inOrder.every((name) => names.includes(name))) {
          isTaken = true;
          yield* this.#pieces(inOrder);
        }
        await delMany(names, this.#store);
      } finally {
        unlock();
      }
    }
  }

  async delete(key: string): Promise<void> {
    await delMany([key, ...pieceKeys(key, await get<Index>(key, this.#store))], this.#store);
  }

  async *#pieces(names: readonly string[]): AsyncGenerator<Uint8Array> {
    for (const name of names) {
      const piece = await get<unknown>(name, this.#store);
      if (piece instanceof Uint8Array) yield piece;
    }
  }

  /** Removes the pieces of downloads that nobody has resumed for a day. */
  async #sweep(): Promise<void> {
    this.#swept = true;
    for (const name of await keys<string>(this.#store)) {
      const [key, writer] = name.split("/");
      if (writer === undefined || Date.now() - parseInt(writer) < ABANDONED_MILLISECONDS) continue;
      if ((await get<Index>(key!, this.#store))?.writer !== writer) await delMany([name], this.#store);
    }
  }
}
