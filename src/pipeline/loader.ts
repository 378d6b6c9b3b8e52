/** Brings models' files from the store: graphs to the engine, and JSON to the caller. */
import { bytesOf, cacheOf, type FileEntry, filesOf, type Manifest } from "../../zoo/manifest.ts";
import { PixloomError, quote } from "../errors.ts";
import { cacheOutputs } from "../generators/transformer.ts";
import type { Engine } from "../runtime/engine.ts";
import type { Graph } from "../runtime/graph.ts";
import { DownloadProgress } from "../store/progress.ts";
import type { Store } from "../store/store.ts";
import { type TaskOptions, throwIfAborted } from "../tasks.ts";
import type { Model } from "./models.ts";

/** One model's files, by their roles. */
export interface ModelFiles<Kind extends Manifest = Manifest> {
  readonly manifest: Kind;
  readonly graph: (role: string) => Graph;
  readonly json: (role: string) => Promise<unknown>;
}

export class Loader {
  readonly #store: Store;
  readonly #options: TaskOptions;
  readonly #models: readonly Model[];
  readonly #progress: DownloadProgress;
  readonly #fetched = new Set<FileEntry>();

  constructor(store: Store, options: TaskOptions, models: readonly Model[]) {
    this.#store = store;
    this.#options = options;
    this.#models = models;
    this.#progress = new DownloadProgress(bytesOf(...models.map(({ manifest }) => manifest)));
  }

  /** Only declares the graphs, so that a device which cannot hold them refuses before any download. */
  declare<Kind extends Manifest>(model: Model<Kind>, engine: Engine): ModelFiles<Kind> {
    const { source, manifest } = model;
    const graphs = new Map<string, Graph>();
    for (const [role, entry] of Object.entries(manifest.files).filter(([, { name }]) => name.endsWith(".onnx"))) {
      const cache = cacheOf(manifest, role);
      const resident = cache ? cacheOutputs(cache) : [];
      const weights = (task: TaskOptions): Promise<Uint8Array | URL> => this.#file(model, entry, task);
      graphs.set(role, engine.add({ label: `${manifest.id}/${entry.name}`, bytes: entry.bytes, resident, weights }));
    }
    return {
      manifest,
      graph(role) {
        if (graphs.has(role)) return graphs.get(role)!;
        throw new PixloomError("invalid-model", `${quote(manifest.id)} has no .onnx file in the role "${role}".`);
      },
      json: (role) => {
        const entry = manifest.files[role]!;
        this.#fetched.add(entry);
        return this.#progress.track(entry, this.#options, (task) => this.#store.json(source, entry, task));
      },
    };
  }

  /** Opens the declared graphs and makes something of them. If that fails, the engine is freed. */
  async open<T>(engine: Engine, make: () => Promise<T>): Promise<T> {
    await engine.start(this.#options);
    try {
      const made = await make();
      await this.complete(this.#models.filter(({ source }) => !source.manifest));
      throwIfAborted(this.#options.signal);
      return made;
    } catch (error) {
      await engine.dispose();
      throw error;
    }
  }

  /** Fetches what nothing has asked for yet, so that the cache holds whole models, and notes them there. */
  async complete(models: readonly Model[] = this.#models): Promise<void> {
    for (const model of models) {
      for (const entry of filesOf(model.manifest)) {
        if (!this.#fetched.has(entry)) await this.#file(model, entry, this.#options);
      }
      await this.#store.remember(model.source, model.manifest);
    }
  }

  #file({ source }: Model, entry: FileEntry, task: TaskOptions): Promise<Uint8Array | URL> {
    this.#fetched.add(entry);
    return this.#progress.track(entry, task, (tracked) => this.#store.file(source, entry, tracked));
  }
}
