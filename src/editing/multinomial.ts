/** The multinomial form of discrete inversion, Algorithm 2, on a chain that masks tokens and replaces them. */
import { Random } from "../math/random.ts";
import { categorical, sumOf } from "../samplers/categorical.ts";
import type { Corruption } from "./inversion.ts";
import type { Inverted } from "./masked.ts";

/** The chances that a token is kept, sent to any one code, or masked: the paper's α, β and γ. */
export interface Rates {
  readonly keep: number;
  readonly each: number;
  readonly mask: number;
}

/** Of the shown tokens at the last step. The denoiser was trained with up to this share. */
const MAX_REPLACED = 0.1;
/** A little stays unmasked, so that every step has a posterior. */
const MAX_MASKED = 0.999;

/** From the picture to `step`. */
export function ratesUpTo(step: number, steps: number, codes: number): Rates {
  const mask = MAX_MASKED * step / steps;
  const replaced = MAX_REPLACED * step / steps;
  return { keep: (1 - mask) * (1 - replaced), each: (1 - mask) * replaced / codes, mask };
}

/** The law of a token and the mask, last, one step before `token`, if the picture's token has the law `clean`. */
export function reverseStep(clean: Float32Array, token: number, before: Rates, now: Rates): Float64Array {
  const codes = clean.length;
  const keep = now.keep / before.keep;
  const mask = 1 - (1 - now.mask) / (1 - before.mask);
  const law = new Float64Array(codes + 1);
  if (token === codes) {
    clean.forEach((share, code) => law[code] = mask * (before.keep * share + before.each) / now.mask);
    return law.fill(before.mask / now.mask, codes);
  }
  const weights = clean.map((share, code) => share / (now.each + (code === token ? now.keep : 0)));
  const total = sumOf(weights);
  const each = (1 - keep - mask) / codes;
  weights.forEach((weight, code) => {
    law[code] = (each + (code === token ? keep : 0)) * (before.keep * weight + before.each * total);
  });
  return law;
}

/** `firmness` is the floor under all logarithms, which a one-hot target and impossible moves both need. */
export function multinomial({ ids, codebook, steps, seed, firmness }: Inverted): Corruption {
  const random = new Random(seed);
  const codes = codebook.shape[0]!;
  const rates = Array.from({ length: steps + 1 }, (_, step) => ratesUpTo(step, steps, codes));
  const states = rates.map(({ keep, mask }) =>
    ids.map((own) => {
      const fate = random.uniform();
      const other = Math.floor(random.uniform() * codes);
      return fate < keep ? own : fate < keep + mask ? codes : other;
    })
  );
  // Nothing is masked in the picture itself.
  const choicesAt = (step: number): number => step > 1 ? codes + 1 : codes;
  return {
    at: (step) => states[step]!,

    scores(logits, tokens, step) {
      const choices = choicesAt(step);
      const softmax = categorical();
      const scores = new Float32Array(tokens.length * choices);
      tokens.forEach((token, slot) => {
        const clean = softmax.probabilities(logits.subarray(slot * codes, (slot + 1) * codes));
        const law = reverseStep(clean, token, rates[step - 1]!, rates[step]!);
        for (let choice = 0; choice < choices; choice++) {
          scores[slot * choices + choice] = Math.max(-firmness, Math.log(law[choice]!));
        }
      });
      return scores;
    },

    target(step) {
      const target = new Float32Array(ids.length * choicesAt(step)).fill(-firmness);
      states[step - 1]!.forEach((token, slot) => target[slot * choicesAt(step) + token] = 0);
      return target;
    },

    moved: (chosen) => chosen,
  };
}
