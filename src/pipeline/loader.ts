import { bytesOf, type FileEntry } from "../../zoo/manifest.ts";
import type { Engine } from "../runtime/engine.ts";
import type { Graph } from "../runtime/graph.ts";
import { DownloadProgress } from "../store/progress.ts";
import type { Store } from "../store/store.ts";
import type { TaskOptions } from "../tasks.ts";
import type { Model } from "./models.ts";

/** Brings a model's files from the store: graphs to the engine, and JSON to the caller. */
export class Loader {
  readonly #engine: Engine;
  readonly #store: Store;
  readonly #options: TaskOptions;
  readonly #progress: DownloadProgress;

  constructor(engine: Engine, store: Store, options: TaskOptions, models: readonly Model[]) {
    this.#engine = engine;
    this.#store = store;
    this.#options = options;
    this.#progress = new DownloadProgress(bytesOf(...models.map(({ manifest }) => manifest)));
  }

  graph({ source, manifest }: Model, entry: FileEntry, resident: readonly string[] = []): Graph {
    const weights = (task: TaskOptions): Promise<Uint8Array | URL> =>
      this.#progress.track(entry, task, (tracked) => this.#store.file(source, entry, tracked));
    return this.#engine.add({ label: `${manifest.id}/${entry.name}`, bytes: entry.bytes, resident, weights });
  }

  json({ source }: Model, entry: FileEntry): Promise<unknown> {
    return this.#progress.track(entry, this.#options, (tracked) => this.#store.json(source, entry, tracked));
  }
}
