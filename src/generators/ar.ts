/** Next-token prediction with a key/value cache. reAR (arXiv 2510.04450) differs in training alone. */
import { Random } from "../math/random.ts";
import { firstRows } from "../math/tensor.ts";
import { pick, rowProbabilities, type TokenSampler } from "../samplers/categorical.ts";
import { conditionOf, type Generator } from "./generator.ts";
import { draftLengths, inputsAfter, type NextTokenModel, stepAt } from "./next_token.ts";
import { TokenGrids } from "./token_grid.ts";
import { Transformer } from "./transformer.ts";

export function ar({ graphs, shapes, side, codes }: NextTokenModel, sampler: TokenSampler): Generator {
  const shown = draftLengths(side ** 2);
  return {
    drafts: () => shown.length,

    async *run(job) {
      const { pictures: { length: pictures }, tally, signal } = job;
      const streams = job.pictures.map(({ seed }) => new Random(seed));
      const sequences = streams.map((): number[] => []);
      const grids = new TokenGrids(pictures, side, shapes.patch);
      const condition = await conditionOf(graphs.prompt, job);
      const guide = job.guidance(firstRows(condition, pictures));
      const model = new Transformer(graphs.step, shapes, condition);
      try {
        for (let position = 0; position < side ** 2; position++) {
          const step = stepAt(position, side ** 2);
          const branches = guide.branches(step);
          const outputs = await model.step(
            branches * pictures,
            inputsAfter(sequences, shapes.history, branches),
            signal,
          );
          tally.countModel(pictures, branches);
          const logits = await guide.guide(outputs.floats("logits", [branches * pictures, 1, codes]).data, step);
          rowProbabilities(sampler, logits, codes, step).forEach((probabilities, picture) => {
            const token = pick(probabilities, streams[picture]!.uniform());
            sequences[picture]!.push(token);
            grids.write(picture, position, [token]);
          });
          if (shown.includes(position + 1)) yield grids.draft(shown.indexOf(position + 1) + 1, position + 1);
        }
      } finally {
        model.release();
        guide.release?.();
      }
    },
  };
}
