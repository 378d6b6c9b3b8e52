/**
 * BitDance (Ai et al., arXiv 2602.14041). A transformer sums up the patches so far, and a small diffusion head draws
 * the vectors of the next patch together. They are then rounded: to their signs, or to their nearest codes.
 */
import { firstRows, repeat, zeros } from "../math/tensor.ts";
import type { CheckedQuantizer } from "../quantizers/quantizer.ts";
import type { Graph } from "../runtime/graph.ts";
import type { PromptEncoder } from "../text/prompt_encoder.ts";
import { wordsPerId } from "../tokens/bits.ts";
import { type PatchHead, solvingHead, steppedHead } from "./bitdance_head.ts";
import type { FactoryContext } from "./factory.ts";
import type { ImageGenerator } from "./generator.ts";
import type { CacheShape } from "./cache_slots.ts";
import { TokenGrids } from "./token_grid.ts";
import { type StepInputs, Transformer } from "./transformer.ts";

export interface BitDanceShapes extends CacheShape {
  readonly patch: number;
  /** With a `prefix`, each token has a position of its own, after that many for the prompt. Otherwise a patch has one. */
  readonly prefix?: number;
}

export interface BitDanceModel {
  /** The backbone. */
  readonly graph: Graph;
  readonly prompts: PromptEncoder;
  /** Rounds the head's vectors. */
  readonly quantizer: CheckedQuantizer;
  readonly shapes: BitDanceShapes;
  /** Of the grid of tokens. */
  readonly side: number;
}

export function bitdance({ graph, prompts, quantizer, shapes, side }: BitDanceModel, head: PatchHead): ImageGenerator {
  const tokens = shapes.patch ** 2;
  const total = (side / shapes.patch) ** 2;
  const words = wordsPerId(quantizer.bits);

  function placeOf(index: number): StepInputs {
    if (shapes.prefix === undefined) return { position: { data: Int32Array.of(index), shape: [1] } };
    const end = shapes.prefix + index * tokens;
    const length = index === 0 ? shapes.prefix : tokens;
    return { positions: { data: new Int32Array(length).map((_, at) => end - length + at), shape: [length] } };
  }

  return {
    stepCount: () => total,

    async *run(job) {
      const { pictures: { length: pictures }, counter, signal } = job;
      const shape = [pictures, tokens, quantizer.dimensions] as const;
      const grids = new TokenGrids(pictures, side, shapes.patch, words);
      const condition = await prompts.encode(job);
      const guide = job.guidance(firstRows(condition, pictures));
      const drawPatch = head(job, guide, shape);
      const backbone = new Transformer(graph, shapes, condition);
      let codes = zeros(shape).data;
      try {
        for (let index = 0; index < total; index++) {
          const step = { index, total, progress: index / total };
          const branches = guide.branches(step);
          // Both branches go on from the same patch.
          const previous = { data: repeat(codes, branches), shape: shape.with(0, branches * pictures) };
          const outputs = await backbone.step(branches * pictures, { previous, ...placeOf(index) }, signal);
          counter.countModel(pictures, branches);
          const data = await drawPatch(outputs.floats("context"), step);
          const ids = await quantizer.quantize({ data, shape }, { signal });
          codes = await quantizer.dequantize(ids, shape);
          for (let picture = 0; picture < pictures; picture++) {
            grids.write(
              picture,
              index * tokens,
              ids.subarray(picture * tokens * words, (picture + 1) * tokens * words),
            );
          }
          yield grids.result(index + 1, (index + 1) * tokens);
        }
      } finally {
        backbone.release();
      }
    },
  };
}

export function createBitDance(context: FactoryContext<"continuous", BitDanceShapes>): ImageGenerator {
  const { has, graph, prompts, shapes, quantizer, latentShape, sampler, linearGuidance } = context;
  const head = has("solver")
    ? solvingHead(graph("solver"), sampler, linearGuidance)
    : steppedHead(graph("head"), sampler);
  return bitdance({ graph: graph("backbone"), prompts, quantizer: quantizer!, shapes, side: latentShape[0]! }, head);
}
