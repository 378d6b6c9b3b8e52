/** What the layouts share as they write manifests for a repository. */
import {
  type GeneratorManifest,
  type Manifest,
  parseManifest,
  type TokenizerManifest,
} from "../../catalog/manifest.ts";
import { alternatives, PixloomError, quote } from "../../errors.ts";
import { type FileEntry, fingerprintOf, totalBytes } from "../../store/manifest.ts";
import { type Dtype, DTYPE_SUFFIXES, type DtypeChoice, DTYPES } from "./dtypes.ts";
import { OUTLINE_BYTES, outlineOf } from "../../runtime/onnx/outline.ts";
import type { Repository } from "./repository.ts";

export interface Description {
  readonly tokenizer: TokenizerManifest;
  readonly generator: GeneratorManifest;
}

type Files = Record<string, FileEntry>;
type Fields<Kind> = Omit<Kind, "format" | "id" | "kind" | "fits" | "licence" | "credits" | "memory"> & {
  /** An estimate of what one picture needs beside the weights. */
  readonly workingBytes: number;
};

/** Chooses each graph's file. `stems` has each graph's path without its suffix. */
export class GraphChooser {
  readonly #repository: Repository;
  readonly #stems: Readonly<Record<string, string>>;
  readonly #named: Readonly<Record<string, Dtype>>;
  /** The graphs whose file has no suffix, and was found to be float16. */
  readonly #halved = new Set<string>();

  /** A lone dtype is for the graph `main`. */
  constructor(repository: Repository, stems: Readonly<Record<string, string>>, main: string, choice?: DtypeChoice) {
    this.#repository = repository;
    this.#stems = stems;
    this.#named = typeof choice === "string" ? { [main]: choice } : choice ?? {};
    const stray = Object.keys(this.#named).find((graph) => !Object.hasOwn(stems, graph));
    if (stray === undefined) return;
    const message = `"dtype" names the graph ${quote(stray)}. Use ${alternatives(Object.keys(stems))}.`;
    throw new PixloomError("invalid-option", message);
  }

  offered(graph: string): Dtype[] {
    const offered = DTYPES.filter((dtype) => this.#repository.files.includes(this.#path(graph, dtype)));
    return this.#halved.has(graph) ? offered.filter((dtype) => dtype !== "fp32") : offered;
  }

  /** For a description. A lone file without a suffix may have any precision, so nothing is said of it. */
  precision(graph: string, dtype: Dtype): string {
    return dtype === "fp32" && !this.offered(graph).includes("fp16") ? "" : `, as ${dtype}`;
  }

  /** The one that the user named, or else the first of `preferred` that there is, or else any. */
  async dtypeOf(graph: string, preferred: readonly (Dtype | undefined)[]): Promise<Dtype> {
    const named = this.#named[graph];
    if (named && !this.offered(graph).includes(named)) await this.#lookForHalves(graph);
    const offered = this.offered(graph);
    const { reference } = this.#repository.source;
    if (offered.length === 0) {
      const message = `${reference} has no ${this.#path(graph, "fp32")}. Pixloom needs the model exported as ONNX.`;
      throw new PixloomError("invalid-model", message);
    }
    if (named === undefined || offered.includes(named)) {
      return [named, ...preferred].find((dtype) => offered.includes(dtype!)) ?? offered[0]!;
    }
    throw new PixloomError(
      "invalid-option",
      `${reference} has no ${graph} as "${named}". Use ${alternatives(offered)}.`,
    );
  }

  /** The graph's file in `role`, and the files that hold its weights. */
  async files(role: string, graph: string, preferred: readonly (Dtype | undefined)[]): Promise<Files> {
    const path = this.#path(graph, await this.dtypeOf(graph, preferred));
    const data = (await this.#dataFiles(path)).map((name, index) => [`${role}.data${index}`, name]);
    return await entriesOf(this.#repository, { [role]: path, ...Object.fromEntries(data) });
  }

  /** A repository of one precision gives its files no suffix, so only the graph itself tells. */
  async #lookForHalves(graph: string): Promise<void> {
    const offered = this.offered(graph);
    if (!offered.includes("fp32") || offered.includes("fp16")) return;
    const start = await this.#repository.start(this.#path(graph, "fp32"), OUTLINE_BYTES);
    if (outlineOf(start).usesFloat16) this.#halved.add(graph);
  }

  /** They are usually named after the graph. Where none is, and others lie beside it, the graph itself is asked. */
  async #dataFiles(path: string): Promise<string[]> {
    const { files, entry, read } = this.#repository;
    const folder = path.slice(0, path.lastIndexOf("/") + 1);
    const beside = files.filter((name) => name.startsWith(folder) && !name.includes("/", folder.length));
    const usual = beside.filter((name) =>
      name === `${folder}weights.pb` && path.endsWith("/model.onnx") ||
      name.startsWith(path) && /^[._]data(_\d+)?$/.test(name.slice(path.length))
    );
    // In transformers.js's folder, each belongs to the graph of its name.
    const isTaken = (name: string): boolean => folder === "onnx/" && files.includes(name.replace(/_data(_\d+)?$/, ""));
    const hasOthers = beside.some((name) => /(data(_\d+)?|\.(pb|bin|weights?))$/.test(name) && !isTaken(name));
    if (usual.length > 0 || !hasOthers || (await entry(path)).bytes > OUTLINE_BYTES) return usual.sort();
    return outlineOf(await read(path)).dataFiles.map((name) => folder + name).sort();
  }

  #path(graph: string, dtype: Dtype): string {
    if (dtype === "fp16" && this.#halved.has(graph)) return this.#path(graph, "fp32");
    const stem = this.#stems[graph];
    const inFolder = `${dtype}/${stem}.onnx`;
    return this.#repository.files.includes(inFolder) ? inFolder : `${stem}${DTYPE_SUFFIXES[dtype]}.onnx`;
  }
}

export async function entriesOf(repository: Repository, names: Readonly<Record<string, string>>): Promise<Files> {
  const files: Files = {};
  for (const [role, name] of Object.entries(names)) files[role] = await repository.entry(name);
  return files;
}

export function described(
  { name, source }: Repository,
  licence: string,
  fields: { tokenizer: Fields<TokenizerManifest>; generator: Fields<GeneratorManifest> },
): Description {
  const id = name.toLowerCase().replace(/[^a-z0-9._-]+/g, "-").replace(/^[._-]+/, "").slice(0, 54) || "model";
  const manifest = ({ workingBytes, ...own }: { workingBytes: number; files: Files }, more: object): Manifest => {
    const memory = workingBytes + totalBytes(Object.values(own.files));
    return parseManifest({ format: 1, licence, credits: [], memory, ...own, ...more }, source.reference);
  };
  const tokenizer = manifest(fields.tokenizer, { kind: "tokenizer", id: `${id}-tokenizer` }) as TokenizerManifest;
  const fits = { id: tokenizer.id, fingerprint: fingerprintOf(tokenizer) };
  return { tokenizer, generator: manifest(fields.generator, { kind: "generator", id, fits }) as GeneratorManifest };
}

/** For a convolutional decoder of the usual width: eight maps of 128 channels. */
export function decoderBytes(size: number): number {
  return 8 * 128 * 4 * size ** 2;
}
