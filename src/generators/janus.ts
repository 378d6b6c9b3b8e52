/** Janus (Wu et al., arXiv 2410.13848): a language model that goes on from a prompt with image tokens. */
import { Random } from "../math/random.ts";
import { columnsOf, firstRows, type Tensor } from "../math/tensor.ts";
import { PretrainedGraph } from "../runtime/pretrained_graph.ts";
import { pick, type TokenSampler } from "../samplers/categorical.ts";
import type { PromptEncoder } from "../text/prompt_encoder.ts";
import type { FactoryContext } from "./factory.ts";
import type { ImageGenerator } from "./generator.ts";
import type { CacheShape } from "./cache_slots.ts";
import { KeyValueCache } from "./key_value_cache.ts";
import { previewLengths, stepAt } from "./next_token.ts";
import { TokenGrids } from "./token_grid.ts";

export interface JanusModel {
  readonly graphs: Readonly<Record<"step" | "head" | "embedder", PretrainedGraph>>;
  readonly prompts: PromptEncoder;
  readonly shapes: CacheShape;
  /** Of the grid of tokens. */
  readonly side: number;
  readonly codes: number;
}

function counting(rows: number, columns: number, from: number, by: number): Tensor<Int32Array> {
  const data = new Int32Array(rows * columns);
  for (let index = 0; index < data.length; index++) data[index] = from + by * (index % columns);
  return { data, shape: [rows, columns] };
}

export function janus({ graphs, prompts, shapes, side, codes }: JanusModel, sampler: TokenSampler): ImageGenerator {
  const shown = previewLengths(side ** 2);

  return {
    // Prompts differ in length, and one picture's cache already takes hundreds of megabytes.
    batch: 1,
    stepCount: () => shown.length,

    async *run(job) {
      const { pictures: [picture], guidance, counter, signal } = job;
      const random = new Random(picture!.seed);
      const grid = new TokenGrids(1, side, 1);
      const embedded = await prompts.encode(job);
      const guide = guidance(firstRows(embedded, 1));
      const rows = guide.branches(stepAt(0, side ** 2));
      const cache = new KeyValueCache(shapes, rows, "past_key_values");
      let inputs_embeds = firstRows(embedded, rows);
      try {
        for (let position = 0; position < side ** 2; position++) {
          const [, length, width] = inputs_embeds.shape as [number, number, number];
          const inputs = {
            inputs_embeds,
            attention_mask: counting(rows, cache.length + length, 1, 0),
            position_ids: counting(rows, length, cache.length, 1),
          };
          const outputs = await cache.extend(
            length,
            inputs,
            (all) => graphs.step.run(all, signal),
          );
          counter.countModel(1, rows);

          const states = outputs.floats("hidden_states", inputs_embeds.shape).data;
          const data = columnsOf(states, length * width, (length - 1) * width, length * width);
          const scored = await graphs.head.run({ hidden_states: { data, shape: [rows, 1, width] } }, signal);
          const step = stepAt(position, side ** 2);
          const logits = scored.floats("logits", [rows, 1, codes]).data.subarray(0, guide.branches(step) * codes);
          const guided = await guide.guide(logits, { ...step, codes });
          const token = pick(sampler.probabilities(guided, step), random.uniform());
          grid.write(0, position, [token]);
          // The last result is decoded while this waits.
          if (position + 1 === side ** 2) cache.release();
          if (shown.includes(position + 1)) yield grid.result(shown.indexOf(position + 1) + 1, position + 1);
          const image_ids = { data: new Int32Array(rows).fill(token), shape: [rows, 1] };
          inputs_embeds = (await graphs.embedder.run({ image_ids }, signal)).floats("inputs_embeds", [rows, 1, width]);
        }
      } finally {
        cache.release();
      }
    },
  };
}

export function createJanus(context: FactoryContext<"tokens", CacheShape>): ImageGenerator {
  const { prompts, shapes, quantizer, latentShape, sampler } = context;
  const graph = (role: string): PretrainedGraph => new PretrainedGraph(context.graph(role));
  const graphs = { step: graph("step"), head: graph("head"), embedder: graph("embedder") };
  return janus({ graphs, prompts, shapes, side: latentShape[0]!, codes: quantizer!.codebookSize! }, sampler);
}
