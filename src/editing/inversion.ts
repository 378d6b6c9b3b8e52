/**
 * Discrete inversion (He et al., arXiv 2410.08207). It corrupts a picture's tokens, and records at each step the gap
 * between the logits that restore them and the model's. Added back under another prompt, the gaps keep the layout.
 */
import { Random } from "../math/random.ts";
import { categorical, pick } from "../samplers/categorical.ts";

/** One picture's logits [slots, codes] after guidance. A hidden slot has the id `codes`. */
export type Denoiser = (tokens: Uint32Array) => Promise<Float32Array>;

/** A way to corrupt tokens and to walk back. Steps count from 1, and step 0 is the picture. */
export interface Corruption {
  /** The picture's tokens at a step. */
  at(step: number): Uint32Array;
  /** From the model's logits for the tokens at `step`: scores [slots, choices] for the move that follows. */
  scores(logits: Float32Array, tokens: Uint32Array, step: number): Float32Array;
  /** The scores under which that move is the picture's own. */
  target(step: number): Float32Array;
  /** The tokens at the step before, given each slot's choice. */
  moved(chosen: Uint32Array, step: number): Uint32Array;
}

export interface InversionSettings {
  /** The paper's τ: the share of the steps that is retraced. */
  readonly start: number;
  /** λ1, the weight of the recorded gaps. */
  readonly anchor: number;
  /** λ2, the weight of fresh Gumbel noise, which is a temperature. */
  readonly noise: number;
}

/** Holds one picture's gaps. Each is worked out when an edit first needs it. */
export class Gaps {
  readonly #corruption: Corruption;
  readonly #steps: number;
  readonly #recorded = new Map<number, Float32Array>();

  constructor(corruption: Corruption, steps: number) {
    this.#corruption = corruption;
    this.#steps = steps;
  }

  async record(source: Denoiser, start: number): Promise<void> {
    for (let step = 1; step <= this.stepsFor(start); step++) {
      if (this.#recorded.has(step)) continue;
      const tokens = this.#corruption.at(step);
      const scores = this.#corruption.scores(await source(tokens), tokens, step);
      const target = this.#corruption.target(step);
      this.#recorded.set(step, target.map((value, index) => value - scores[index]!));
    }
  }

  stepsFor(start: number): number {
    return Math.ceil(start * this.#steps - 1e-9);
  }

  /** After `record`. Slots for which `isFree` is false follow the picture's own path. */
  async edit(
    denoise: Denoiser,
    { start, anchor, noise }: InversionSettings,
    seed: number,
    isFree: (slot: number) => boolean = () => true,
  ): Promise<Uint32Array> {
    const corruption = this.#corruption;
    const random = new Random(seed);
    // A softmax at this temperature has the law of the largest score after Gumbel noise of this weight.
    const sampler = categorical({ temperature: noise });
    let tokens = corruption.at(this.stepsFor(start));
    for (let step = this.stepsFor(start); step > 0; step--) {
      const scores = corruption.scores(await denoise(tokens), tokens, step);
      const gaps = this.#recorded.get(step)!;
      const choices = scores.length / tokens.length;
      const chosen = tokens.map((_, slot) => {
        const row = scores.subarray(slot * choices, (slot + 1) * choices)
          .map((score, choice) => score + anchor * gaps[slot * choices + choice]!);
        return pick(sampler.probabilities(row), random.uniform());
      });
      const own = corruption.at(step - 1);
      tokens = corruption.moved(chosen, step).map((token, slot) => isFree(slot) ? token : own[slot]!);
    }
    return tokens;
  }
}
