/**
 * TensorAR (arXiv 2505.16324): each step predicts a window of tokens. The first is final, and the others
 * are guesses that the next step sees and predicts again.
 */
import { pick, type TokenSampler } from "../samplers/categorical.ts";
import { tokenByToken } from "./ar.ts";
import type { FactoryContext } from "./factory.ts";
import type { ImageGenerator } from "./generator.ts";
import { idTensor, type NextTokenModel, nextTokenModel, type NoisyShapes } from "./next_token.ts";

export interface TensorArOptions {
  /** Corrupts the guesses as training did, before the next step sees them. Defaults to the model's own setting. */
  renoise?: boolean | undefined;
}

export interface TensorArModel extends NextTokenModel {
  /** For each slot of the window, how often training replaced its token. */
  readonly noise: readonly number[];
}

export function tensorAr(model: TensorArModel, sampler: TokenSampler, { renoise }: TensorArOptions): ImageGenerator {
  const { side, codes, noise } = model;
  const padding = codes;
  return tokenByToken(model, sampler, (streams) => {
    let windows = streams.map(() => noise.map(() => padding));
    return {
      axes: [noise.length],
      inputs: (branches) => ({ window: idTensor(windows, streams.length, noise.length, branches) }),
      choose(rows, position) {
        windows = streams.map((random, picture) =>
          noise.map((rate, slot) => {
            if (position + slot >= side ** 2) return padding;
            if (renoise && random.uniform() < rate) return Math.floor(random.uniform() * codes);
            return pick(rows[picture * noise.length + slot]!, random.uniform());
          })
        );
        return windows.map(([token]) => token!);
      },
    };
  });
}

export function createTensorAr(context: FactoryContext<"tokens", NoisyShapes, TensorArOptions>): ImageGenerator {
  return tensorAr({ ...nextTokenModel(context), noise: context.shapes.noise }, context.sampler, context.options);
}
