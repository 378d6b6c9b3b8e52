/**
 * TensorAR (arXiv 2505.16324): each step predicts a window of tokens. The first is final, and the others
 * are guesses that the next step sees and predicts again.
 */
import { Random } from "../math/random.ts";
import { firstRows } from "../math/tensor.ts";
import { pick, rowProbabilities, type TokenSampler } from "../samplers/categorical.ts";
import { conditionOf, type Generator } from "./generator.ts";
import { draftLengths, idTensor, inputsAfter, type NextTokenModel, stepAt } from "./next_token.ts";
import { TokenGrids } from "./token_grid.ts";
import { Transformer } from "./transformer.ts";

export interface TensorArOptions {
  /** Corrupts the guesses as training did, before the next step sees them. Defaults to the model's own setting. */
  renoise?: boolean | undefined;
}

export interface TensorArModel extends NextTokenModel {
  /** For each slot of the window, how often training replaced its token. */
  readonly noise: readonly number[];
}

export function tensorAr(model: TensorArModel, sampler: TokenSampler, { renoise }: TensorArOptions): Generator {
  const { graphs, shapes, side, codes, noise } = model;
  const [shown, padding] = [draftLengths(side ** 2), codes];
  return {
    drafts: () => shown.length,

    async *run(job) {
      const { pictures: { length: pictures }, tally, signal } = job;
      const streams = job.pictures.map(({ seed }) => new Random(seed));
      const sequences = streams.map((): number[] => []);
      let windows = streams.map(() => noise.map(() => padding));
      const grids = new TokenGrids(pictures, side, shapes.patch);
      const condition = await conditionOf(graphs.prompt, job);
      const guide = job.guidance(firstRows(condition, pictures));
      const transformer = new Transformer(graphs.step, shapes, condition);
      try {
        for (let position = 0; position < side ** 2; position++) {
          const step = stepAt(position, side ** 2);
          const branches = guide.branches(step);
          const window = idTensor(windows, pictures, noise.length, branches);
          const inputs = { ...inputsAfter(sequences, shapes.history, branches), window };
          const outputs = await transformer.step(branches * pictures, inputs, signal);
          tally.countModel(pictures, branches);
          const logits = outputs.floats("logits", [branches * pictures, 1, noise.length, codes]).data;
          const rows = rowProbabilities(sampler, await guide.guide(logits, step), codes, step);
          windows = streams.map((random, picture) =>
            noise.map((rate, slot) => {
              if (position + slot >= side ** 2) return padding;
              if (renoise && random.uniform() < rate) return Math.floor(random.uniform() * codes);
              return pick(rows[picture * noise.length + slot]!, random.uniform());
            })
          );
          windows.forEach(([token], picture) => {
            sequences[picture]!.push(token!);
            grids.write(picture, position, [token!]);
          });
          if (shown.includes(position + 1)) yield grids.draft(shown.indexOf(position + 1) + 1, position + 1);
        }
      } finally {
        transformer.release();
      }
    },
  };
}
