/** One file for each key. A file is written under another name and renamed when whole, so processes need no lock. */
import { mkdir, open, readdir, rename, rm, stat } from "node:fs/promises";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { hasCode, PixloomError } from "../errors.ts";
import type { WeightCache } from "./cache.ts";
import { fileError, streamFile, systemCode } from "./files.ts";

const ENTRY = /^(?:model-)?[0-9a-f]{64}$/;
/** `KEY.PID.RANDOM.partial`. The process id is 0 once the writer has given up. */
const PARTIAL = /^((?:model-)?[0-9a-f]{64})\.(\d+)\.[0-9a-f-]{36}\.partial$/;
const STALE_MILLISECONDS = 10 * 60_000;

export function defaultCacheFolder(): string {
  const { env, platform } = process;
  if (env.PIXLOOM_CACHE) return env.PIXLOOM_CACHE;
  if (platform === "win32") return join(env.LOCALAPPDATA || join(homedir(), "AppData", "Local"), "pixloom", "Cache");
  if (platform === "darwin") return join(homedir(), "Library", "Caches", "pixloom");
  return join(env.XDG_CACHE_HOME || join(homedir(), ".cache"), "pixloom");
}

/** For a folder in the cache that is pruned like a partial file, should its process die. */
export function scratchName(): string {
  return partialName("0".repeat(64), process.pid);
}

function partialName(key: string, processId: number): string {
  return `${key}.${processId}.${crypto.randomUUID()}.partial`;
}

function hasEnded(processId: number): boolean {
  if (processId === 0) return true;
  if (processId === process.pid) return false;
  try {
    return !process.kill(processId, 0);
  } catch (error) {
    return systemCode(error) === "ESRCH";
  }
}

export class DiskCache implements WeightCache {
  readonly #folder: () => string;

  /** The folder is asked for on first use, so that bundled models need no permission to look for it. */
  constructor(folder: () => string) {
    this.#folder = folder;
  }

  get folder(): string {
    return resolve(this.#folder());
  }

  locate(key: string): URL {
    return pathToFileURL(join(this.folder, key));
  }

  async read(key: string): Promise<AsyncIterable<Uint8Array> | undefined> {
    return await this.size(key) === undefined ? undefined : streamFile(this.locate(key));
  }

  async write(key: string, chunks: AsyncIterable<Uint8Array>): Promise<void> {
    const partial = this.#partialPath(key, process.pid);
    let written = 0;
    try {
      await mkdir(this.folder, { recursive: true });
      const file = await open(partial, "wx");
      try {
        for await (const chunk of chunks) {
          await file.writeFile(chunk);
          written += chunk.length;
        }
      } finally {
        await file.close();
      }
      await rename(partial, join(this.folder, key));
    } catch (error) {
      const resumable = written > 0 && hasCode(error, "aborted", "download-failed");
      await (resumable ? rename(partial, this.#partialPath(key, 0)) : rm(partial)).catch(() => {});
      throw error instanceof PixloomError ? error : fileError("write", this.folder, error);
    }
  }

  delete(name: string): Promise<void> {
    return rm(join(this.folder, name), { force: true, recursive: true });
  }

  async *takeUnfinished(key: string): AsyncGenerator<Uint8Array> {
    let taken = false;
    for (const name of await this.abandoned()) {
      if (!name.startsWith(`${key}.`)) continue;
      // Of several processes, only one can win the rename.
      const claimed = this.#partialPath(key, process.pid);
      if (!await rename(join(this.folder, name), claimed).then(() => true, () => false)) continue;
      try {
        if (!taken) yield* streamFile(claimed);
        taken = true;
      } finally {
        await rm(claimed, { force: true });
      }
    }
  }

  /** The keys of whole entries. Files that Pixloom did not name are never listed, and so never pruned. */
  async keys(): Promise<string[]> {
    return (await this.#names()).filter((name) => ENTRY.test(name));
  }

  /** The names of partial files that nobody is writing any more. */
  async abandoned(): Promise<string[]> {
    const abandoned: string[] = [];
    for (const name of await this.#names()) {
      const writer = PARTIAL.exec(name)?.[2];
      if (writer === undefined) continue;
      const changed = await stat(join(this.folder, name)).then(({ mtimeMs }) => mtimeMs, () => Infinity);
      if (hasEnded(Number(writer)) || Date.now() - changed > STALE_MILLISECONDS) abandoned.push(name);
    }
    return abandoned;
  }

  size(name: string): Promise<number | undefined> {
    return stat(join(this.folder, name)).then(({ size }) => size, () => undefined);
  }

  #names(): Promise<string[]> {
    return readdir(this.folder).catch(() => []);
  }

  #partialPath(key: string, processId: number): string {
    return join(this.folder, partialName(key, processId));
  }
}
