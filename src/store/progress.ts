import type { TaskOptions } from "../tasks.ts";
import type { FileEntry } from "./manifest.ts";
import type { FileTask } from "./store.ts";

export function formatBytes(bytes: number): string {
  const unit = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${(bytes / 1000 ** unit).toFixed(unit === 0 ? 0 : 1)} ${["B", "kB", "MB", "GB"][unit]}`;
}

/** Reports several files as one rising count of bytes. Stays silent if nothing has to be downloaded. */
export class DownloadProgress {
  readonly #total: number;
  readonly #received = new Map<FileEntry, number>();
  #done = 0;
  #downloading = false;

  constructor(total: number) {
    this.#total = total;
  }

  async track<T>(
    entry: FileEntry,
    { signal, onProgress }: TaskOptions,
    get: (task: FileTask) => Promise<T>,
  ): Promise<T> {
    const note = (bytes: number): void => {
      const gain = Math.min(bytes, entry.bytes) - (this.#received.get(entry) ?? 0);
      if (gain <= 0) return;
      this.#received.set(entry, Math.min(bytes, entry.bytes));
      this.#done += gain;
      if (this.#downloading) onProgress?.({ stage: "download", done: this.#done, total: this.#total });
    };
    const onBytes = (bytes: number): void => {
      this.#downloading = true;
      note(bytes);
    };
    const result = await get({ signal, onBytes });
    note(entry.bytes);
    return result;
  }
}
