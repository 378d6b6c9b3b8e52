/**
 * BitDance (Ai et al., arXiv 2602.14041) on codebook tokens. A transformer sums up the patches so far, and a small
 * diffusion head draws the vectors of the next patch together, which are then rounded to their nearest codes.
 */
import { PixloomError } from "../errors.ts";
import { patchOrder } from "../math/patches.ts";
import { batchNoise, Random } from "../math/random.ts";
import { allFinite, repeat, type Tensor, zeros } from "../math/tensor.ts";
import type { Quantizer } from "../quantizers/quantizer.ts";
import type { Graph } from "../runtime/graph.ts";
import type { GenerationJob, Generator } from "./generator.ts";
import { type CacheShape, KeyValueCache } from "./key_value_cache.ts";

export interface BitDanceModel {
  readonly graphs: Readonly<Record<"prompt" | "backbone" | "head", Graph>>;
  readonly quantizer: Quantizer;
  readonly shapes: CacheShape & { readonly patch: number };
  /** Rows, columns and dimensions. */
  readonly latentShape: readonly number[];
}

/** The head is not trained nearer to the data than this. */
const LAST_TIME = 0.95;

/** Word ids padded with 0. A second branch is all padding, which is the null prompt. */
function promptTensor({ pictures, guidance }: GenerationJob): Tensor<Int32Array> {
  const length = Math.max(...pictures.map(({ words }) => words.length));
  const data = new Int32Array(guidance.branches * pictures.length * length);
  pictures.forEach(({ words }, row) => data.set(words, row * length));
  return { data, shape: [guidance.branches * pictures.length, length] };
}

export function bitdance({ graphs, quantizer, shapes, latentShape }: BitDanceModel): Generator {
  const [rows, columns, dimensions] = latentShape as [number, number, number];
  const order = patchOrder(rows, columns, shapes.patch);
  const tokens = shapes.patch ** 2;

  async function drawPatch(job: GenerationJob, context: Tensor, streams: Random[], progress: number): Promise<Tensor> {
    const { sampler, steps, guidance, signal } = job;
    const shape = [streams.length, tokens, dimensions];
    const checked = (values: Float64Array): Float64Array => {
      if (values?.length !== streams.length * tokens * dimensions) {
        throw new PixloomError(
          "invalid-option",
          `The sampler "${sampler.name}" must give arrays as long as its noise.`,
        );
      }
      if (allFinite(values)) return values;
      throw new PixloomError("non-finite-output", `The sampler "${sampler.name}" gave NaN or infinity.`);
    };
    const patch = await sampler.sample({
      steps,
      lastTime: LAST_TIME,
      noise: () => batchNoise(streams, tokens * dimensions),
      async denoise(state, at) {
        const time = { data: Float32Array.of(at), shape: [1, 1] };
        const noisy = { data: repeat(checked(state), guidance.branches), shape: shape.with(0, context.shape[0]!) };
        const estimates = (await graphs.head.run({ noisy, time, context }, signal)).floats("estimate", noisy.shape);
        return Float64Array.from(guidance.guide(estimates.data, progress));
      },
    });
    return { data: Float32Array.from(checked(patch)), shape };
  }

  return {
    drafts: order.length,

    async *run(job) {
      const { pictures, guidance, signal } = job;
      const batch = guidance.branches * pictures.length;
      const streams = pictures.map(({ seed }) => new Random(seed));
      const ids = pictures.map(() => new Uint32Array(rows * columns));
      const latents = pictures.map(() => zeros(latentShape));
      const drawn = new Uint8Array(rows * columns);
      const condition = (await graphs.prompt.run({ words: promptTensor(job) }, signal)).floats("condition");
      const cache = new KeyValueCache(batch, shapes);
      let previous = zeros([batch, tokens, dimensions]);
      try {
        for (const [index, cells] of order.entries()) {
          const position = { data: Int32Array.of(index), shape: [1] };
          const outputs = await graphs.backbone.run({ condition, previous, position, ...cache.inputs }, signal);
          cache.advance(outputs);
          const patch = await drawPatch(job, outputs.floats("context"), streams, index / order.length);
          const patchIds = await quantizer.quantize(patch, { signal });
          const codes = await quantizer.dequantize(patchIds, patch.shape);
          patchIds.forEach((id, token) => {
            const [picture, cell] = [Math.floor(token / tokens), cells[token % tokens]!];
            ids[picture]![cell] = id;
            latents[picture]!.data.set(codes.subarray(token * dimensions, (token + 1) * dimensions), cell * dimensions);
            drawn[cell] = 1;
          });
          // Both branches go on from the same patch.
          previous = { data: repeat(codes, guidance.branches), shape: previous.shape };
          yield { done: index + 1, ids, latents, drawn };
        }
      } finally {
        cache.release();
      }
    },
  };
}
