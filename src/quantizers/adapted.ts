import { sizeOf } from "../math/tensor.ts";
import type { Graph } from "../runtime/graph.ts";
import { wordsPerId } from "../tokens/bits.ts";
import { checked } from "./checked.ts";
import type { CreatedQuantizer, QuantizerContext } from "./factory.ts";
import type { CheckedQuantizer } from "./quantizer.ts";

const VECTORS_PER_CALL = 8192;

/** Puts a fixed grid between two trained networks: from latents of `dimensions` to its channels, and back. */
export function adapted(grid: CheckedQuantizer, project: Graph, restore: Graph, dimensions: number): CheckedQuantizer {
  const channels = grid.dimensions;
  const words = wordsPerId(grid.bits);
  return checked(dimensions, {
    ...grid,

    async quantize({ data }, options) {
      const ids = new Uint32Array(data.length / dimensions * words);
      for (let start = 0; start < ids.length / words; start += VECTORS_PER_CALL) {
        const part = data.subarray(start * dimensions, (start + VECTORS_PER_CALL) * dimensions);
        const count = part.length / dimensions;
        const outputs = await project.run({ vectors: { data: part, shape: [count, dimensions] } }, options?.signal);
        ids.set(await grid.quantize(outputs.floats("adapted", [count, channels])), start * words);
      }
      return ids;
    },

    async dequantize(ids, latentShape) {
      const latents = new Float32Array(sizeOf(latentShape));
      for (let start = 0; start < ids.length / words; start += VECTORS_PER_CALL) {
        const part = ids.subarray(start * words, (start + VECTORS_PER_CALL) * words);
        const shape = [part.length / words, channels];
        const outputs = await restore.run({ vectors: { data: await grid.dequantize(part, shape), shape } });
        latents.set(outputs.floats("adapted", shape.with(1, dimensions)).data, start * dimensions);
      }
      return latents;
    },
  });
}

/** A tokenizer that was trained with the grid needs no adapters. */
export function betweenAdapters(
  grid: CheckedQuantizer,
  { graph, dimensions, isBuiltIn }: QuantizerContext,
): CreatedQuantizer {
  if (isBuiltIn) return { quantizer: grid };
  return { quantizer: adapted(grid, graph("project"), graph("restore"), dimensions), trained: grid };
}
