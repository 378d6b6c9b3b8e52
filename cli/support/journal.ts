/** Notes in an output folder which files were made, and from what, so that a run can resume. */
import { createHash } from "node:crypto";
import { appendFile, readFile } from "node:fs/promises";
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
  return parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest("hex").slice(0, 32);
}

export class Journal {
  readonly #path: string;
  readonly #entries = new Map<string, Entry>();

  private constructor(path: string) {
    this.#path = path;
  }

  static async open(folder: string): Promise<Journal> {
    const journal = new Journal(join(folder, NAME));
    for (const line of (await readFile(journal.#path, "utf8").catch(() => "")).split("\n")) {
      try {
        const [name, source, content] = JSON.parse(line);
        journal.#entries.set(name, { source, content });
      } catch {
        // A killed run may leave half a line, and that file is then made again.
      }
    }
    return journal;
  }

  get(name: string): Entry | undefined {
    return this.#entries.get(name);
  }

  async add(name: string, { source, content }: Entry): Promise<void> {
    await appendFile(this.#path, `\n${JSON.stringify([name, source, content])}`).catch((cause: unknown) => {
      throw fileError("write", this.#path, cause);
    });
  }
}
