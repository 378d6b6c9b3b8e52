/** Next-token prediction with a key/value cache. reAR (arXiv 2510.04450) differs in training alone. */
import { Random } from "../math/random.ts";
import { firstRows } from "../math/tensor.ts";
import { pick, rowProbabilities, type TokenSampler } from "../samplers/categorical.ts";
import type { FactoryContext } from "./factory.ts";
import type { ImageGenerator } from "./generator.ts";
import {
  inputsAfter,
  type NextTokenModel,
  nextTokenModel,
  type NextTokenShapes,
  previewLengths,
  stepAt,
} from "./next_token.ts";
import { TokenGrids } from "./token_grid.ts";
import { type StepInputs, Transformer } from "./transformer.ts";

/** How one batch gets its next tokens from a step. */
export interface TokenChooser {
  /** The axes of a step's logits between its position and its codes. */
  readonly axes?: readonly number[];
  /** What the graph takes beyond the tokens so far. */
  inputs?(branches: number): StepInputs;
  /** Each picture's token, from the probabilities of all the step's rows. */
  choose(rows: readonly Float32Array[], position: number): number[];
}

/** `start` gets each picture's random stream. */
export function tokenByToken(
  { graph, prompts, shapes, side, codes }: NextTokenModel,
  sampler: TokenSampler,
  start: (streams: readonly Random[]) => TokenChooser,
): ImageGenerator {
  const shown = previewLengths(side ** 2);
  return {
    stepCount: () => shown.length,

    async *run(job) {
      const { pictures: { length: pictures }, counter, signal } = job;
      const chooser = start(job.pictures.map(({ seed }) => new Random(seed)));
      const sequences = job.pictures.map((): number[] => []);
      const grids = new TokenGrids(pictures, side, shapes.patch);
      const condition = await prompts.encode(job);
      const guide = job.guidance(firstRows(condition, pictures));
      const model = new Transformer(graph, shapes, condition);
      try {
        for (let position = 0; position < side ** 2; position++) {
          const step = stepAt(position, side ** 2);
          const branches = guide.branches(step);
          const inputs = { ...inputsAfter(sequences, shapes.history, branches), ...chooser.inputs?.(branches) };
          const outputs = await model.step(branches * pictures, inputs, signal);
          counter.countModel(pictures, branches);
          const logits = outputs.floats("logits", [branches * pictures, 1, ...chooser.axes ?? [], codes]).data;
          const rows = rowProbabilities(sampler, await guide.guide(logits, { ...step, codes }), codes, step);
          chooser.choose(rows, position).forEach((token, picture) => {
            sequences[picture]!.push(token);
            grids.write(picture, position, [token]);
          });
          // The last result is decoded while this waits.
          if (position + 1 === side ** 2) model.release();
          if (shown.includes(position + 1)) yield grids.result(shown.indexOf(position + 1) + 1, position + 1);
        }
      } finally {
        model.release();
      }
    },
  };
}

export function ar(model: NextTokenModel, sampler: TokenSampler): ImageGenerator {
  return tokenByToken(model, sampler, (streams) => ({
    choose: (rows) => rows.map((probabilities, picture) => pick(probabilities, streams[picture]!.uniform())),
  }));
}

export function createAr(
  context: FactoryContext<"tokens" | "speculative", NextTokenShapes>,
): ImageGenerator | Promise<ImageGenerator> {
  const { sampler } = context;
  return "speculate" in sampler ? sampler.speculate(context) : ar(nextTokenModel(context), sampler);
}
