/**
 * Notes in an output folder which files were made, and from what, so that a run can resume. A note is an empty file
 * whose name says it all: shards need no lock, and their folders can be copied together.
 */
import { createHash } from "node:crypto";
import { mkdir, readdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileError } from "../../src/store/files.ts";

const NAME = ".pixloom-journal";

export interface Entry {
  /** The hash of the input and the settings. */
  readonly source: string;
  /** The hash of the file as it was written. */
  readonly content: string;
}

export function hashOf(...parts: (string | Uint8Array)[]): string {
  return parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest("hex").slice(0, 24);
}

export class Journal {
  readonly #folder: string;
  readonly #entries = new Map<string, Entry[]>();

  private constructor(folder: string) {
    this.#folder = folder;
  }

  static async open(output: string): Promise<Journal> {
    const journal = new Journal(join(output, NAME));
    await mkdir(journal.#folder, { recursive: true }).catch((cause) =>
      Promise.reject(fileError("write", output, cause))
    );
    for (const note of await readdir(journal.#folder)) {
      const [key, source, content] = note.split("-") as [string, ...string[]];
      if (source && content) journal.#entries.set(key, [...journal.#entries.get(key) ?? [], { source, content }]);
    }
    return journal;
  }

  /** More than one if a run was killed while it replaced the file. */
  get(name: string): readonly Entry[] {
    return this.#entries.get(hashOf(name)) ?? [];
  }

  /** The note goes first, so that no file of a killed run is later taken for a stranger's. */
  async record(name: string, entry: Entry, write: () => Promise<unknown>): Promise<void> {
    const pathOf = ({ source, content }: Entry): string => join(this.#folder, `${hashOf(name)}-${source}-${content}`);
    await writeFile(pathOf(entry), "").catch((cause) => Promise.reject(fileError("write", this.#folder, cause)));
    await write();
    for (const path of this.get(name).map(pathOf)) if (path !== pathOf(entry)) await rm(path, { force: true });
  }
}
