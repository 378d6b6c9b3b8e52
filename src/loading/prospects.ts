/** Says what a model would do if it were loaded, from its listing, its small files and the start of each large graph. */
import type { SamplingOptions } from "../catalog/catalog.ts";
import { generatorEntry, namesFor } from "../catalog/compatibility.ts";
import { hasCode } from "../errors.ts";
import { checkFit, type Demands, type Limits } from "../runtime/fit.ts";
import { WASM_BYTE_LIMIT, WEBGPU_LIMITS } from "../runtime/devices/wasm_runtime.ts";
import { bytesOf, memoryOf, totalBytes } from "../store/manifest.ts";
import { once } from "../tasks.ts";
import { graphFiles, isExportedByOthers, lateFiles } from "./model_files.ts";
import { findModel, type Lookup, type Model, withBases } from "./model_lookup.ts";
import { hasNeed, readOutline } from "./pretrained/graph_traits.ts";

export interface Prospects {
  readonly id: string;
  readonly description: string;
  readonly commit: string | undefined;
  readonly licence: string;
  /** What a first picture downloads, and what a first edit adds. */
  readonly bytes: number;
  readonly encoderBytes: number;
  readonly memory: number;
  readonly generator?: string;
  readonly size?: number;
  readonly sampler?: string;
  readonly defaults?: Readonly<SamplingOptions>;
  readonly edits?: readonly string[];
  /** For each place, `true` or why not. */
  readonly devices: Readonly<Record<string, true | string>>;
}

const PLACES: Readonly<Record<string, Limits>> = {
  cpu: { device: "cpu", byteLimit: Infinity },
  cuda: { device: "cuda", byteLimit: Infinity },
  "webgpu in a browser": { device: "webgpu", ...WEBGPU_LIMITS },
  "webgpu without shader-f16": { device: "webgpu", ...WEBGPU_LIMITS, lacksFloat16: true },
  wasm: { device: "wasm", byteLimit: WASM_BYTE_LIMIT },
};
/** Of a smaller graph, the start would be most of its weights. */
const LARGE_GRAPH = 3e7;

function demandsOf({ source, manifest }: Model, { store, options: { signal } }: Lookup): Demands[] {
  const graphs = Object.entries(manifest.files)
    .filter(([, entry]) => entry.name.endsWith(".onnx") && !lateFiles(manifest).includes(entry));
  return graphs.map(([role, entry]) => {
    const files = graphFiles(manifest, role);
    const bytes = totalBytes(files);
    const outline = once(() => readOutline({ store, source, entry, signal }));
    return {
      label: entry.name,
      bytes,
      largestFile: Math.max(...files.map((file) => file.bytes)),
      needs: async (need) =>
        isExportedByOthers(manifest) &&
        (source.hub && bytes < LARGE_GRAPH
          ? need === "float16" && /f(p)?16/.test(source.reference + entry.name)
          : hasNeed(await outline(), need)),
    };
  });
}

function drawingOf([{ manifest }, base]: [Model, ...Model[]]): Partial<Prospects> {
  if (manifest.kind !== "generator") return {};
  const { generator, shapes: { size }, defaults, sampler = namesFor("sampler", { generator })[0]! } = manifest;
  const edits = base?.manifest.files.encoder && isExportedByOthers(manifest)
    ? generatorEntry(generator).edits ?? []
    : [];
  return { generator, size, sampler, defaults, ...isExportedByOthers(manifest) && { edits } };
}

/** Throws as `load()` would, where the model would not load at all. */
export async function prospectsOf(reference: string, lookup: Lookup): Promise<Prospects> {
  const models = await withBases(await findModel(reference, lookup), lookup) as [Model, ...Model[]];
  const manifests = models.map(({ manifest }) => manifest);
  const demands = models.flatMap((model) => demandsOf(model, lookup));
  const devices: Record<string, true | string> = {};
  for (const [place, limits] of Object.entries(PLACES)) {
    devices[place] = await checkFit(limits, demands, {}).then(() => true as const, (error: unknown) => {
      if (hasCode(error, "model-too-large", "device-unavailable")) return error.message;
      throw error;
    });
  }
  const [{ source: { commit }, manifest: { id, description, licence } }] = models;
  const encoderBytes = totalBytes(manifests.flatMap(lateFiles));
  const bytes = bytesOf(...manifests) - encoderBytes;
  const memory = manifests.reduce((sum, manifest) => sum + memoryOf(manifest), 0);
  return { id, description, commit, licence, bytes, encoderBytes, memory, ...drawingOf(models), devices };
}
