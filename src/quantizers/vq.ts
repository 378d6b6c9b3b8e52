import { PixloomError } from "../errors.ts";
import { sha256Hex } from "../math/hash.ts";
import { sizeOf, type Tensor } from "../math/tensor.ts";
import type { Graph } from "../runtime/graph.ts";
import type { Quantizer } from "./quantizer.ts";

/** Bounds the table of distances that one search holds. */
const DISTANCES_PER_SEARCH = 2 ** 21;

/** One id for each vector: that of the nearest row of `codebook` [codes, dimensions]. */
export function codebookQuantizer(name: string, codebook: Tensor, search: Graph): Quantizer {
  const [codes, dimensions] = codebook.shape as [number, number];
  const vectorsPerSearch = Math.ceil(DISTANCES_PER_SEARCH / codes);
  return {
    name,
    codebookId: sha256Hex(new Uint8Array(codebook.data.buffer)).slice(0, 8),
    bits: Math.max(1, Math.ceil(Math.log2(codes))),

    async quantize({ data }, { signal }) {
      const ids = new Uint32Array(data.length / dimensions);
      for (let start = 0; start < ids.length; start += vectorsPerSearch) {
        const part = data.subarray(start * dimensions, (start + vectorsPerSearch) * dimensions);
        const vectors = { data: part, shape: [part.length / dimensions, dimensions] };
        ids.set((await search.run({ vectors, codebook }, signal)).integers("ids").data, start);
      }
      return ids;
    },

    dequantize(ids, shape) {
      const latents = new Float32Array(sizeOf(shape));
      if (ids.length * dimensions !== latents.length) {
        throw new PixloomError(
          "invalid-tokens",
          `Expected ${latents.length / dimensions} tokens, but got ${ids.length}.`,
        );
      }
      ids.forEach((id, position) => {
        if (id >= codes) {
          throw new PixloomError(
            "invalid-tokens",
            `Token ${position} is ${id}, but the codebook ends at ${codes - 1}.`,
          );
        }
        latents.set(codebook.data.subarray(id * dimensions, (id + 1) * dimensions), position * dimensions);
      });
      return latents;
    },
  };
}
