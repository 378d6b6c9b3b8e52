/**
 * Noise shaping: the four tokens of a 2×2 block are chosen in turn, and each makes up for the misses of those before
 * it. Without it a plain colour repeats one code, whose error shows as a cast. Decoding is not affected.
 */
import { patchOrder } from "../math/patches.ts";
import { sizeOf, zeros } from "../math/tensor.ts";
import type { Graph } from "../runtime/graph.ts";
import { wordsPerId } from "../tokens/bits.ts";
import type { CheckedQuantizer, Quantizer } from "./quantizer.ts";

const BLOCK = 2;
const TURNS = BLOCK ** 2;
const BLOCKS_PER_CALL = 2048;

/** Wraps a quantizer that treats each vector alone. The result takes latents [rows, columns, dimensions]. */
export function withFeedback(quantizer: CheckedQuantizer, feedback: Graph): Quantizer {
  const each = sizeOf(quantizer.idShape([quantizer.dimensions])) * wordsPerId(quantizer.bits);

  async function quantizeRows(
    latents: Float32Array,
    columns: number,
    dimensions: number,
    signal: AbortSignal | undefined,
  ): Promise<Uint32Array> {
    const vector = (values: Float32Array, index: number): Float32Array =>
      values.subarray(index * dimensions, (index + 1) * dimensions);
    const order = patchOrder(latents.length / columns / dimensions, columns, BLOCK);
    const shape = [order.length, TURNS, dimensions];
    const blocks = zeros(shape);
    const misses = zeros(shape);
    const vectors = zeros([order.length, dimensions]);
    order.flat().forEach((cell, index) => blocks.data.set(vector(latents, cell), index * dimensions));
    const ids = new Uint32Array(order.length * TURNS * each);
    for (let turn = 0; turn < TURNS; turn++) {
      const aims = turn === 0 ? blocks : (await feedback.run({ blocks, misses }, signal)).floats("aims", shape);
      order.forEach((_, block) => vectors.data.set(vector(aims.data, block * TURNS + turn), block * dimensions));
      const chosen = await quantizer.quantize(vectors, { signal });
      const codes = await quantizer.dequantize(chosen, vectors.shape);
      order.forEach((cells, block) => {
        for (let part = 0; part < each; part++) ids[cells[turn]! * each + part] = chosen[block * each + part]!;
        for (let axis = 0; axis < dimensions; axis++) {
          const index = (block * TURNS + turn) * dimensions + axis;
          misses.data[index] = codes[block * dimensions + axis]! - blocks.data[index]!;
        }
      });
    }
    return ids;
  }

  return {
    ...quantizer,
    async quantize({ data, shape }, { signal, onProgress } = {}) {
      const [rows, columns, dimensions] = shape as [number, number, number];
      const ids = new Uint32Array(rows * columns * each);
      const cellsPerBand = BLOCK * columns * Math.ceil(BLOCKS_PER_CALL * BLOCK / columns);
      for (let start = 0; start < rows * columns; start += cellsPerBand) {
        const band = data.subarray(start * dimensions, (start + cellsPerBand) * dimensions);
        ids.set(await quantizeRows(band, columns, dimensions, signal), start * each);
        onProgress?.({ stage: "quantize", done: (start + band.length / dimensions) / columns, total: rows });
      }
      return ids;
    },
  };
}
