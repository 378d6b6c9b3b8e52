/** Gives a pipeline the nearest-code search that is fastest for each call. */
import type { TokenizerManifest } from "../catalog/manifest.ts";
import { BLOCK_SEARCH_GRAPH } from "../quantizers/block_search_graph.ts";
import { graphSearch, plainSearch, type Search } from "../quantizers/search.ts";
import type { Engine } from "../runtime/engine.ts";
import { fromBase64 } from "../store/bytes.ts";
import type { OpenModel } from "./model_files.ts";

/** Below either, the further steps of a search by blocks cost more than they save. */
const MIN_VECTORS = 32;
const MIN_CODES = 1024;

/** Declares a graph, so it comes before the engine starts. */
export function declareSearch({ manifest, graph }: OpenModel<TokenizerManifest>, engine: Engine): Search {
  if (!("search" in manifest.files)) return plainSearch;
  const atOnce = graphSearch(graph("search"));
  // WebAssembly gains nothing from blocks, and a GPU would send each step's indices back.
  if (!engine.mayRunOn("cpu")) return atOnce;
  const byBlocks = graphSearch(engine.add({
    label: "The search by blocks",
    bytes: 0,
    resident: [],
    smallCalls: true,
    weights: () => Promise.resolve({ graph: fromBase64(BLOCK_SEARCH_GRAPH), data: [] }),
  }));
  return (vectors, codebook, signal) => {
    const [codes, dimensions] = codebook.shape as [number, number];
    const isLarge = codes >= MIN_CODES && vectors.length >= MIN_VECTORS * dimensions;
    return (isLarge && engine.device === "cpu" ? byBlocks : atOnce)(vectors, codebook, signal);
  };
}
