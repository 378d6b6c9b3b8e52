/** Brings models' files from the store: graphs to the engine, and JSON to the caller. */
import { CATALOG } from "../catalog/catalog.ts";
import type { Manifest } from "../catalog/manifest.ts";
import { decodeText } from "../decode_text.ts";
import { PixloomError, quote } from "../errors.ts";
import { cacheOutputs, type CacheShape } from "../generators/cache_slots.ts";
import type { Engine } from "../runtime/engine.ts";
import type { Need } from "../runtime/fit.ts";
import type { Graph } from "../runtime/graph.ts";
import type { ModelFiles } from "../runtime/model_files.ts";
import type { Weights } from "../runtime/runtime.ts";
import { bytesOf, type FileEntry, filesOf, totalBytes } from "../store/manifest.ts";
import { DownloadProgress, formatBytes } from "../store/progress.ts";
import type { FileTask, Store } from "../store/store.ts";
import { type TaskOptions, throwIfAborted } from "../tasks.ts";
import type { Download, LoadOptions } from "./load_options.ts";
import type { Model } from "./model_lookup.ts";

export interface OpenModel<Kind extends Manifest = Manifest> extends ModelFiles {
  readonly manifest: Kind;
}

const LARGE_DOWNLOAD = 1e8;
/** Any other small graph is called many times for one picture, with little to do each time. */
const ROLES_ON_PIXELS = ["encoder", "decoder", "features", "pictures"];
const SMALL_GRAPH = 5e6;

/** The shape of the key/value cache of the graph in `role`, if it has one. */
function cacheOf(model: Manifest, role: string): CacheShape | undefined {
  const stepped = (model.kind === "generator" || model.kind === "helper") && /^(backbone|step\d*|weak)$/.test(role);
  return stepped && model.shapes?.layers ? model.shapes as CacheShape : undefined;
}

export function describeDownload({ id, bytes, licence }: Download): string {
  return `Downloading ${formatBytes(bytes)} for ${id}. Licence: ${licence}.`;
}

/** The graph in `role`, and then the files that hold its weights. */
export function graphFiles({ files }: Manifest, role: string): FileEntry[] {
  return [role, ...Object.keys(files).filter((each) => each.startsWith(`${role}.data`))].map((each) => files[each]!);
}

/** Such graphs may need what some devices lack. */
export function isExportedByOthers(manifest: Manifest): boolean {
  return "layout" in manifest && manifest.layout !== undefined ||
    manifest.kind === "generator" && CATALOG.generator[manifest.generator]?.exportedByOthers === true;
}

/** What a chain that generates fetches only once it is needed: the encoder of Stable Diffusion. */
export function lateFiles(manifest: Manifest): FileEntry[] {
  return isExportedByOthers(manifest) && manifest.files.encoder ? graphFiles(manifest, "encoder") : [];
}

export class Loader {
  readonly #store: Store;
  readonly #options: LoadOptions;
  readonly #models: readonly Model[];
  readonly #progress: DownloadProgress;
  readonly #fetched = new Set<FileEntry>();
  readonly #late: readonly FileEntry[];

  constructor(store: Store, options: LoadOptions, models: readonly Model[], { generates = false } = {}) {
    this.#store = store;
    this.#options = options;
    this.#models = models;
    this.#late = generates ? models.flatMap(({ manifest }) => lateFiles(manifest)) : [];
    this.#progress = new DownloadProgress(bytesOf(...models.map(({ manifest }) => manifest)) - totalBytes(this.#late));
  }

  /** Only declares the graphs, so that a device which cannot hold them refuses before any download. */
  declare<Kind extends Manifest>(model: Model<Kind>, engine: Engine): OpenModel<Kind> {
    const { source, manifest } = model;
    const graphs = new Map<string, Graph>();
    for (const [role, entry] of Object.entries(manifest.files).filter(([, { name }]) => name.endsWith(".onnx"))) {
      const cache = cacheOf(manifest, role);
      const resident = cache ? cacheOutputs(cache) : [];
      const files = graphFiles(manifest, role);
      const weights = (task: TaskOptions): Promise<Weights> => this.#weights(model, files, task);
      const label = `${manifest.id}/${entry.name}`;
      const bytes = totalBytes(files);
      const smallCalls = bytes < SMALL_GRAPH && !ROLES_ON_PIXELS.includes(role);
      const largestFile = Math.max(...files.map((file) => file.bytes));
      const needs = async (need: Need, { signal }: TaskOptions): Promise<boolean> => {
        if (!isExportedByOthers(manifest)) return false;
        const { hasNeed, readOutline } = await import("./pretrained/graph_traits.ts");
        return hasNeed(await readOutline({ store: this.#store, source, entry, signal }), need);
      };
      const lazy = this.#late.includes(entry);
      graphs.set(role, engine.add({ label, bytes, largestFile, needs, lazy, resident, smallCalls, weights }));
    }
    const read = <T>(role: string, get: (entry: FileEntry, task: FileTask) => Promise<T>): Promise<T> => {
      const entry = manifest.files[role]!;
      this.#fetched.add(entry);
      return this.#progress.track(entry, this.#options, (task) => get(entry, task));
    };
    return {
      manifest,
      has: (role) => Object.hasOwn(manifest.files, role),
      graph(role) {
        if (graphs.has(role)) return graphs.get(role)!;
        throw new PixloomError("invalid-model", `${quote(manifest.id)} has no .onnx file in the role "${role}".`);
      },
      json: (role) => read(role, (entry, task) => this.#store.json(source, entry, task)),
      text: async (role) => decodeText(await read(role, (entry, task) => this.#store.bytes(source, entry, task))),
    };
  }

  /** Says what is about to be downloaded, and under which licences. */
  async announce(isWanted = (entry: FileEntry): boolean => !this.#late.includes(entry)): Promise<void> {
    const { onDownload, offline } = this.#options;
    if (offline || !onDownload && bytesOf(...this.#models.map(({ manifest }) => manifest)) < LARGE_DOWNLOAD) return;
    const downloads: Download[] = [];
    for (const { source, manifest } of this.#models) {
      const lacking = [];
      for (const entry of filesOf(manifest).filter(isWanted)) {
        if (await this.#store.lacks(source, entry)) lacking.push(entry);
      }
      if (lacking.length > 0) {
        downloads.push({ id: manifest.id, licence: manifest.licence, bytes: totalBytes(lacking) });
      }
    }
    if (onDownload && downloads.length > 0) await onDownload(downloads);
    else if (totalBytes(downloads) >= LARGE_DOWNLOAD) this.#store.warn(downloads.map(describeDownload).join(" "));
  }

  /** Opens the declared graphs and makes something of them. If that fails, the engine is freed. */
  async open<T>(engine: Engine, make: () => Promise<T>): Promise<T> {
    await this.announce();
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
        if (!this.#fetched.has(entry) && !this.#late.includes(entry)) await this.#file(model, entry, this.#options);
      }
      await this.#store.remember(model.source, model.manifest);
    }
  }

  async #weights(model: Model, [entry, ...files]: readonly FileEntry[], task: TaskOptions): Promise<Weights> {
    if (this.#late.includes(entry!)) await this.announce((each) => this.#late.includes(each));
    const data = [];
    for (const file of files) {
      data.push({ name: file.name.split("/").at(-1)!, content: await this.#file(model, file, task) });
    }
    const graph = await this.#file(model, entry!, task);
    if (entry !== lateFiles(model.manifest)[0]) return { graph, data };
    const { steadyGraph } = await import("./pretrained/graph_traits.ts");
    const file = { store: this.#store, source: model.source, entry: entry!, signal: task.signal };
    return { graph: await steadyGraph(file, graph), data };
  }

  #file({ source }: Model, entry: FileEntry, task: TaskOptions): Promise<Uint8Array | URL> {
    this.#fetched.add(entry);
    return this.#progress.track(entry, task, (tracked) => this.#store.file(source, entry, tracked));
  }
}
