/** Nearest-code search: in an ONNX graph for pipelines, and in plain JavaScript for quantizers used alone. */
import type { Tensor } from "../math/tensor.ts";
import type { Graph } from "../runtime/graph.ts";
import { sleep } from "../tasks.ts";

/** For each vector, the index of the nearest row of `codebook` [codes, dimensions]. */
export type Search = (vectors: Float32Array, codebook: Tensor, signal?: AbortSignal) => Promise<Uint32Array>;

/** Bounds the table of distances that a graph holds, and the time for which JavaScript blocks. */
const DISTANCES_PER_CALL = 2 ** 21;

function inParts(
  search: (part: Float32Array, codebook: Tensor, signal?: AbortSignal) => Promise<ArrayLike<number>>,
): Search {
  return async (vectors, codebook, signal) => {
    const [codes, dimensions] = codebook.shape as [number, number];
    const ids = new Uint32Array(vectors.length / dimensions);
    const each = Math.ceil(DISTANCES_PER_CALL / codes);
    for (let start = 0; start < ids.length; start += each) {
      ids.set(await search(vectors.subarray(start * dimensions, (start + each) * dimensions), codebook, signal), start);
    }
    return ids;
  };
}

export function graphSearch(graph: Graph): Search {
  return inParts(async (data, codebook, signal) => {
    const vectors = { data, shape: [data.length / codebook.shape[1]!, codebook.shape[1]!] };
    return (await graph.run({ vectors, codebook }, signal)).integers("ids").data;
  });
}

export const plainSearch: Search = inParts(async (vectors, { data: codes, shape }, signal) => {
  if (signal) await sleep(0, signal);
  const dimensions = shape[1]!;
  const ids = new Uint32Array(vectors.length / dimensions);
  for (let row = 0; row < ids.length; row++) {
    let least = Infinity;
    for (let start = 0; start < codes.length; start += dimensions) {
      let distance = 0;
      for (let axis = 0; axis < dimensions; axis++) {
        const gap = vectors[row * dimensions + axis]! - codes[start + axis]!;
        distance += gap * gap;
      }
      if (distance >= least) continue;
      least = distance;
      ids[row] = start / dimensions;
    }
  }
  return ids;
});

/** The rows of `codebook` that `ids` name. */
export function lookUp(ids: Uint32Array, { data, shape }: Tensor): Float32Array {
  const dimensions = shape[1]!;
  const rows = new Float32Array(ids.length * dimensions);
  for (let row = 0; row < ids.length; row++) {
    for (let axis = 0; axis < dimensions; axis++) rows[row * dimensions + axis] = data[ids[row]! * dimensions + axis]!;
  }
  return rows;
}
