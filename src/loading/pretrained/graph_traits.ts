/** Looks into a graph that others exported, to learn what it needs before all of it is downloaded. */
import type { Need } from "../../runtime/fit.ts";
import type { FileEntry } from "../../store/manifest.ts";
import type { ModelSource } from "../../store/source.ts";
import type { Store } from "../../store/store.ts";
import { type Outline, OUTLINE_BYTES, outlineOf } from "../../runtime/onnx/outline.ts";
import { isRandom, steadied } from "./steady_encoder.ts";

export interface GraphFile {
  readonly store: Store;
  readonly source: ModelSource;
  readonly entry: FileEntry;
  readonly signal?: AbortSignal | undefined;
}

export async function readOutline({ store, source, entry, signal }: GraphFile): Promise<Outline> {
  return outlineOf(await store.start(source, entry, OUTLINE_BYTES, signal));
}

export function hasNeed({ usesFloat16, operators }: Outline, need: Need): boolean {
  return need === "float16" ? usesFloat16 : operators.has("NhwcConv");
}

/** The graph's bytes, if it would give other latents at each call and has to be changed. */
export async function steadyGraph(file: GraphFile, graph: Uint8Array | URL): Promise<Uint8Array | URL> {
  const { operators } = graph instanceof URL ? await readOutline(file) : outlineOf(graph);
  if (!isRandom(operators)) return graph;
  return steadied(graph instanceof URL ? await file.store.bytes(file.source, file.entry, file) : graph);
}
