/** The masked form of discrete inversion: Algorithm 1. */
import { Random } from "../math/random.ts";
import type { Tensor } from "../math/tensor.ts";
import type { Corruption } from "./inversion.ts";

export interface Inverted {
  readonly ids: Uint32Array;
  /** [codes, dimensions] */
  readonly codebook: Tensor;
  readonly steps: number;
  /** For the corruption. */
  readonly seed: number;
  /** How many nats the picture's own token stands above others. */
  readonly firmness: number;
}

/** So much of the firmness holds against every other code, however near it is. */
const FLOOR_SHARE = 0.02;

/**
 * The paper takes the model's logits on the clean tokens, which need not lead back to them. These always do, and fall
 * with the squared distance between codes, so that a token which has to change stays as like its old self as it can.
 */
export function targetLogits({ ids, codebook: { data, shape }, firmness }: Inverted): Float32Array {
  const [codes, dimensions] = shape as [number, number];
  const logits = new Float32Array(ids.length * codes);
  ids.forEach((own, slot) => {
    for (let code = 0; code < codes; code++) {
      let distance = code === own ? 0 : FLOOR_SHARE;
      for (let axis = 0; axis < dimensions; axis++) {
        distance += (data[code * dimensions + axis]! - data[own * dimensions + axis]!) ** 2 / dimensions;
      }
      logits[slot * codes + code] = -firmness * distance;
    }
  });
  return logits;
}

/** The hidden share rises evenly with the step. `nested` masks hide at each step all that the one before hid. */
export function masked(inverted: Inverted, masks: "nested" | "fresh"): Corruption {
  const { ids, codebook, steps, seed } = inverted;
  const random = new Random(seed);
  const target = targetLogits(inverted);
  const drawn = Array.from({ length: steps + 1 }, () => Array.from(ids, () => random.uniform()));
  const hide = (tokens: Uint32Array, step: number): Uint32Array =>
    tokens.map((token, slot) =>
      drawn[masks === "nested" ? 0 : step]![slot]! < step / steps ? codebook.shape[0]! : token
    );
  return {
    at: (step) => hide(ids, step),
    scores: (logits) => logits,
    target: () => target,
    moved: (chosen, step) => hide(chosen, step - 1),
  };
}
