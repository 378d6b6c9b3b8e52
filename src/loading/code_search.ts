/** Gives a pipeline its nearest-code searches. */
import type { TokenizerManifest } from "../catalog/manifest.ts";
import { graphSearch, plainSearch, type Search } from "../quantizers/search.ts";
import type { Engine } from "../runtime/engine.ts";
import type { Graph } from "../runtime/graph.ts";
import type { Device } from "../runtime/runtime.ts";
import { fromBase64 } from "../store/bytes.ts";
import { once } from "../tasks.ts";
import type { OpenModel } from "./model_files.ts";

/** Below either, the further steps of a search by blocks cost more than they save. */
const MIN_VECTORS = 32;
const MIN_CODES = 1024;
/** With no more, a tree rules out nearly all codes. It blocks the thread, so it takes only so many vectors. */
const TREE_DIMENSIONS = 4;
const TREE_VECTORS = 2 ** 12;
/** So few take less time than a graph's call, even where a tree rules out nothing. */
const TREE_PRODUCTS = 2 ** 15;
/** These may round the factors of a float32 product to ten bits, as CUDA's TF32 does. */
const COARSE_DEVICES: readonly Device[] = ["cuda", "coreml"];

function declareGraph(engine: Engine, label: string, base64: () => Promise<string>): Graph {
  const weights = async () => ({ graph: fromBase64(await base64()), data: [] });
  return engine.add({ label, bytes: 0, resident: [], smallCalls: true, weights });
}

/**
 * For the model's own codes, which lie about the origin. Float32 decides between those that are all but equally near,
 * and released tokens depend on how. Declares a graph, so it comes before the engine starts.
 */
export function declareSearch({ manifest, graph }: OpenModel<TokenizerManifest>, engine: Engine): Search {
  if (!("search" in manifest.files)) return plainSearch;
  const atOnce = graphSearch(graph("search"));
  // WebAssembly gains nothing from blocks, and a GPU would send each step's indices back.
  const byBlocks = engine.mayRunOn("cpu") && graphSearch(declareGraph(
    engine,
    "The search by blocks",
    async () => (await import("../quantizers/block_search_graph.ts")).BLOCK_SEARCH_GRAPH,
  ));
  const tree = once(() => import("../quantizers/code_tree.ts"));
  return async (vectors, codebook, signal) => {
    const [codes, dimensions] = codebook.shape as [number, number];
    const count = vectors.length / dimensions;
    const isLarge = codes >= MIN_CODES && count >= MIN_VECTORS;
    const inGraph = byBlocks && isLarge && engine.device === "cpu" ? byBlocks : atOnce;
    const suitsTree = dimensions <= TREE_DIMENSIONS ? count <= TREE_VECTORS : vectors.length * codes <= TREE_PRODUCTS;
    return await (suitsTree ? (await tree()).treeSearch(inGraph) : inGraph)(vectors, codebook, signal);
  };
}

/** For users' own codes, which may lie anywhere. It too comes before the engine starts. */
export function declareExactSearch({ manifest }: OpenModel<TokenizerManifest>, engine: Engine): Search {
  if (!("search" in manifest.files)) return plainSearch;
  const graph = declareGraph(
    engine,
    "The exact search",
    async () => (await import("../quantizers/peak_search_graph.ts")).PEAK_SEARCH_GRAPH,
  );
  return async (...input) => {
    const { exactSearch } = await import("../quantizers/exact_search.ts");
    return await exactSearch({ graph, productError: COARSE_DEVICES.includes(engine.device) ? 2 ** -9 : 0 })(...input);
  };
}
