/** VAR (Tian et al., arXiv 2404.02905): one pass for each map of tokens, from coarse to fine. */
import { fromPatches, toPatches } from "../math/patches.ts";
import { Random } from "../math/random.ts";
import { firstRows, joined, repeat, sizeOf } from "../math/tensor.ts";
import type { MultiScaleQuantizer } from "../quantizers/multi_scale.ts";
import type { Graph } from "../runtime/graph.ts";
import { pick, rowProbabilities, type TokenSampler } from "../samplers/categorical.ts";
import type { Candidate, SelectingSampler } from "../samplers/lsrs.ts";
import type { PromptEncoder } from "../text/prompt_encoder.ts";
import type { FactoryContext } from "./factory.ts";
import type { ImageGenerator } from "./generator.ts";
import type { CacheShape } from "./cache_slots.ts";
import { Transformer } from "./transformer.ts";

export interface VarShapes extends CacheShape {
  /** A square patch of this side is one position of the transformer. */
  readonly patch: number;
}

export interface VarModel {
  readonly graphs: Readonly<Record<"step", Graph>> & { readonly scorer?: Graph | undefined };
  readonly prompts: PromptEncoder;
  readonly quantizer: MultiScaleQuantizer;
  readonly shapes: VarShapes;
}

export function nextScale(
  { graphs, prompts, quantizer, shapes }: VarModel,
  sampler: TokenSampler | SelectingSampler,
): ImageGenerator {
  const { sides, dimensions, codebookSize: codes } = quantizer;
  const latentShape = [sides.at(-1)!, sides.at(-1)!, dimensions];
  return {
    stepCount: () => sides.length,

    async *run(job) {
      const { pictures: { length: pictures }, counter, signal } = job;
      const streams = job.pictures.map(({ seed }) => new Random(seed));
      const conditions = await prompts.encode(job);
      const prompted = firstRows(conditions, pictures);
      const guide = job.guidance(prompted);
      const model = new Transformer(graphs.step, shapes, conditions);
      const ids = streams.map(() => new Uint32Array(sizeOf(quantizer.idShape(latentShape))));
      let sums: Float32Array[] = streams.map(() => new Float32Array(sizeOf(latentShape)));
      let position = 0;
      let token = 0;
      try {
        for (const [scale, side] of sides.entries()) {
          const step = { index: scale, total: sides.length, progress: scale / (sides.length - 1 || 1), side };
          const branches = guide.branches(step);
          const patches = Math.ceil(side / shapes.patch) ** 2;
          const shrunk = toPatches(quantizer.shrink(joined(sums), scale), side, shapes.patch, dimensions);
          const rows = branches * pictures;
          const outputs = await model.step(rows, {
            inputs: { data: repeat(shrunk, branches), shape: [rows, patches, shapes.patch ** 2 * dimensions] },
            positions: { data: new Int32Array(patches).map(() => position++), shape: [patches] },
          }, signal);
          counter.countModel(pictures, branches);
          const patched = outputs.floats("logits", [rows, patches, shapes.patch ** 2, codes!]).data;
          const logits = await guide.guide(fromPatches(patched, side, shapes.patch, codes!), { ...step, codes });
          const probabilities = rowProbabilities(sampler, logits, codes!, step);

          const draw = (): Candidate[] =>
            streams.map((random, picture) => {
              const map = new Uint32Array(side ** 2)
                .map((_, cell) => pick(probabilities[picture * side ** 2 + cell]!, random.uniform()));
              return { ids: map, latents: quantizer.added(sums[picture]!, map, scale) };
            });
          const score = async (candidates: readonly Candidate[]): Promise<Float32Array> => {
            const count = candidates.length;
            counter.helperCalls += pictures;
            const scored = await graphs.scorer!.run({
              latents: { data: joined(candidates.map(({ latents }) => latents)), shape: [count, ...latentShape] },
              scale: { data: Int32Array.of(scale), shape: [1] },
              condition: { data: repeat(prompted.data, count / pictures), shape: prompted.shape.with(0, count) },
            }, signal);
            return scored.floats("scores", [count]).data;
          };
          const winners = "select" in sampler ? await sampler.select({ scale, draw, score }) : draw();
          winners.forEach((winner, picture) => ids[picture]!.set(winner.ids, token));
          token += side ** 2;
          sums = winners.map(({ latents }) => latents);
          yield { done: scale + 1, ids, latents: sums.map((data) => ({ data, shape: latentShape })) };
        }
      } finally {
        model.release();
      }
    },
  };
}

export function createVar(context: FactoryContext<"tokens" | "selecting", VarShapes>): ImageGenerator {
  const { graph, helper, prompts, quantizer, shapes, sampler } = context;
  const graphs = { step: graph("step"), scorer: helper?.graph("scorer") };
  return nextScale({ graphs, prompts, quantizer: quantizer as MultiScaleQuantizer, shapes }, sampler);
}
