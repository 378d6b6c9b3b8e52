import type { PictureFile } from "../service/output.ts";

const LIFETIME_MILLISECONDS = 3_600_000;

/** Keeps pictures in memory for an hour, as OpenAI does, under names that cannot be guessed. */
export class HostedFiles {
  readonly #capacity: number;
  /** The oldest first. */
  readonly #files = new Map<string, PictureFile & { readonly expires: number }>();
  #bytes = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  /** Gives the file's name. The oldest files make room for it. */
  add(file: PictureFile): string {
    this.#bytes += file.bytes.length;
    for (const [name, { bytes, expires }] of this.#files) {
      if (this.#bytes <= this.#capacity && expires > Date.now()) break;
      this.#files.delete(name);
      this.#bytes -= bytes.length;
    }
    const name = `${crypto.randomUUID()}.${file.type.slice("image/".length)}`;
    this.#files.set(name, { ...file, expires: Date.now() + LIFETIME_MILLISECONDS });
    return name;
  }

  get(name: string): PictureFile | undefined {
    const file = this.#files.get(name);
    return file && file.expires > Date.now() ? file : undefined;
  }
}
