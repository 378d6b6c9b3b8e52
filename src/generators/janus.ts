/** Janus (Wu et al., arXiv 2410.13848): a language model that goes on from a prompt with image tokens. */
import { Random } from "../math/random.ts";
import { columnsOf, type Tensor, zeros } from "../math/tensor.ts";
import type { ForeignGraph } from "../runtime/foreign_graph.ts";
import { Resident } from "../runtime/graph.ts";
import { pick, type TokenSampler } from "../samplers/categorical.ts";
import type { Generator } from "./generator.ts";
import { draftLengths, stepAt } from "./next_token.ts";
import { TokenGrids } from "./token_grid.ts";
import { type CacheShape, cacheSlots } from "./transformer.ts";

export interface JanusModel {
  readonly graphs: Readonly<Record<"prompt" | "step" | "head" | "embedder", ForeignGraph>>;
  readonly shapes: CacheShape;
  /** Of the grid of tokens. */
  readonly side: number;
  readonly codes: number;
  /** The text token that stands in for the prompt in the null branch. */
  readonly padding: number;
}

const filled = (rows: number, columns: number, entry: (column: number) => number): Tensor<Int32Array> => ({
  data: new Int32Array(rows * columns).map((_, index) => entry(index % columns)),
  shape: [rows, columns],
});

export function janus({ graphs, shapes, side, codes, padding }: JanusModel, sampler: TokenSampler): Generator {
  const [shown, slots] = [draftLengths(side ** 2), cacheSlots(shapes)];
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
    drafts: () => shown.length,

    async *run({ pictures: [picture], guidance, tally, signal }) {
      const [random, grid, guide] = [new Random(picture!.seed), new TokenGrids(1, side, 1), guidance(zeros([1, 0]))];
      const rows = guide.branches(stepAt(0, side ** 2));
      let cache: (Tensor | Resident)[] = slots.map(() => zeros([rows, shapes.heads, 0, shapes.headWidth]));
      const release = (): void => cache.forEach((each) => each instanceof Resident && each.release());
      let [inputs_embeds, past] = [await embedded(picture!.words, rows, signal), 0];
      try {
        for (let position = 0; position < side ** 2; position++) {
          const [, length, width] = inputs_embeds.shape as [number, number, number];
          const outputs = await graphs.step.run({
            inputs_embeds,
            attention_mask: filled(rows, past + length, () => 1),
            position_ids: filled(rows, length, (column) => past + column),
            ...Object.fromEntries(slots.map((slot, index) => [`past_key_values.${slot}`, cache[index]!])),
          }, signal);
          release();
          [cache, past] = [slots.map((slot) => outputs.resident(`present.${slot}`)), past + length];
          tally.countModel(1, rows);

          const states = outputs.floats("hidden_states", inputs_embeds.shape).data;
          const data = columnsOf(states, length * width, (length - 1) * width, length * width);
          const scored = await graphs.head.run({ hidden_states: { data, shape: [rows, 1, width] } }, signal);
          const step = stepAt(position, side ** 2);
          const logits = scored.floats("logits", [rows, 1, codes]).data.subarray(0, guide.branches(step) * codes);
          const token = pick(sampler.probabilities(await guide.guide(logits, step), step), random.uniform());
          grid.write(0, position, [token]);
          if (shown.includes(position + 1)) yield grid.draft(shown.indexOf(position + 1) + 1, position + 1);
          const image_ids = filled(rows, 1, () => token);
          inputs_embeds = (await graphs.embedder.run({ image_ids }, signal)).floats("inputs_embeds", [rows, 1, width]);
        }
      } finally {
        release();
      }
    },
  };
}
