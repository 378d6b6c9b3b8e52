/** Janus (Wu et al., arXiv 2410.13848): a language model that goes on from a prompt with image tokens. */
import { Random } from "../math/random.ts";
import { columnsOf, type Tensor, zeros } from "../math/tensor.ts";
import type { PretrainedGraph } from "../runtime/pretrained_graph.ts";
import { pick, type TokenSampler } from "../samplers/categorical.ts";
import type { ImageGenerator } from "./generator.ts";
import { type CacheShape, KeyValueCache } from "./key_value_cache.ts";
import { previewLengths, stepAt } from "./next_token.ts";
import { TokenGrids } from "./token_grid.ts";

export interface JanusModel {
  readonly graphs: Readonly<Record<"prompt" | "step" | "head" | "embedder", PretrainedGraph>>;
  readonly shapes: CacheShape;
  /** Of the grid of tokens. */
  readonly side: number;
  readonly codes: number;
  /** The text token that stands in for the prompt in the null branch. */
  readonly padding: number;
}

function counting(rows: number, columns: number, from: number, by: number): Tensor<Int32Array> {
  const data = new Int32Array(rows * columns);
  for (let index = 0; index < data.length; index++) data[index] = from + by * (index % columns);
  return { data, shape: [rows, columns] };
}

export function janus({ graphs, shapes, side, codes, padding }: JanusModel, sampler: TokenSampler): ImageGenerator {
  const shown = previewLengths(side ** 2);
  const fixedAxis = (length: unknown, otherwise: number): number => typeof length === "number" ? length : otherwise;

  /** DeepSeek's null branch keeps the first token and the last, and attends to the padding between them. */
  async function embedded(words: readonly number[], rows: number, signal: AbortSignal): Promise<Tensor> {
    const blank = words.map((id, index) => index === 0 || index === words.length - 1 ? id : padding);
    const input_ids = { data: Int32Array.from([words, blank].slice(0, rows).flat()), shape: [rows, words.length] };
    // Where only the graph that also reads pictures can embed text, it is given none.
    const pictureShape = [3, 384, 384].map((usual, axis) =>
      fixedAxis(graphs.prompt.shapeOf("pixel_values")?.[axis + 2], usual)
    );
    const noPictures = {
      pixel_values: zeros([0, 0, ...pictureShape]),
      images_seq_mask: zeros([1, words.length]),
      images_emb_mask: zeros([1, 0, fixedAxis(graphs.prompt.shapeOf("images_emb_mask")?.[2], side ** 2)]),
    };
    return (await graphs.prompt.run({ input_ids, ...noPictures }, signal)).floats("inputs_embeds");
  }

  return {
    // Prompts differ in length, and one picture's cache already takes hundreds of megabytes.
    batch: 1,
    stepCount: () => shown.length,

    async *run({ pictures: [picture], guidance, counter, signal }) {
      const random = new Random(picture!.seed);
      const grid = new TokenGrids(1, side, 1);
      const guide = guidance(zeros([1, 0]));
      const rows = guide.branches(stepAt(0, side ** 2));
      const cache = new KeyValueCache(shapes, rows, "past_key_values");
      let inputs_embeds = await embedded(picture!.words, rows, signal);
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
            (all, outputBuffers) => graphs.step.run(all, signal, outputBuffers),
          );
          counter.countModel(1, rows);

          const states = outputs.floats("hidden_states", inputs_embeds.shape).data;
          const data = columnsOf(states, length * width, (length - 1) * width, length * width);
          const scored = await graphs.head.run({ hidden_states: { data, shape: [rows, 1, width] } }, signal);
          const step = stepAt(position, side ** 2);
          const logits = scored.floats("logits", [rows, 1, codes]).data.subarray(0, guide.branches(step) * codes);
          const token = pick(sampler.probabilities(await guide.guide(logits, step), step), random.uniform());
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
