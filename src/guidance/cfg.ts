import { PixloomError } from "../errors.ts";
import { argmax } from "../math/select.ts";
import type { Guide } from "./guidance.ts";

/** Each defaults to the model's own setting. */
export interface CfgOptions {
  /** 1 is no guidance; more follows the prompt more closely. */
  scale?: number | undefined;
  /** Another name for `scale`. */
  guidanceScale?: number | undefined;
  /** How the weight rises from 1 towards `scale` over a picture: `linear` as in BitDance, `power-cosine` as in reAR. */
  ramp?: "constant" | "linear" | "power-cosine" | undefined;
  /** Of `power-cosine`. Larger values keep the weight low for longer. */
  power?: number | undefined;
  /** The part of a picture's steps, or of a flow's time, outside which there is no guidance: [0.3, 1] as in FAE. */
  interval?: readonly [from: number, to: number] | undefined;
  /** For logits. Guidance never favours a code whose probability is under this share of the likeliest one's. */
  cutoff?: number | undefined;
}

export function weightAt(progress: number, { scale = 1, ramp, power = 1, interval = [0, 1] }: CfgOptions): number {
  if (progress < interval[0] || progress > interval[1]) return 1;
  const share = ramp === "power-cosine" ? (1 - Math.cos(Math.PI * progress ** power)) / 2 : progress;
  return 1 + (scale - 1) * ((ramp ?? "constant") === "constant" ? 1 : share);
}

/** from + weight · (to − from) */
export function extrapolate(from: Float32Array, to: Float32Array, weight: number): Float32Array {
  const result = new Float32Array(from.length);
  for (let index = 0; index < result.length; index++) {
    result[index] = from[index]! + weight * (to[index]! - from[index]!);
  }
  return result;
}

/**
 * Both branches are ill-trained on unlikely codes, so a high scale would raise some by chance. As in contrastive decoding
 * (Li et al., arXiv 2210.15097), the prompted branch says which are plausible. The rest keep at most the odds that it gives.
 */
function holdDown(guided: Float32Array, prompted: Float32Array, cutoff: number, codes: number | undefined): void {
  if (codes === undefined) {
    throw new PixloomError(
      "invalid-option",
      '"cutoff" needs logits, but this generator predicts vectors. Leave it out.',
    );
  }
  for (let start = 0; start < guided.length; start += codes) {
    const best = start + argmax(prompted.subarray(start, start + codes));
    const least = prompted[best]! + Math.log(cutoff);
    const lift = guided[best]! - prompted[best]!;
    for (let at = start; at < start + codes; at++) {
      if (prompted[at]! < least) guided[at] = Math.min(guided[at]!, prompted[at]! + lift);
    }
  }
}

/** Classifier-free guidance: null + weight · (prompted − null). */
export function cfg(options: CfgOptions): Guide {
  const { scale = 1, cutoff, interval: [, last] = [0, 1] } = options;
  const branches: Guide["branches"] = ({ progress }) => scale === 1 || progress > last ? 1 : 2;
  return {
    branches,
    guide(predictions, step) {
      if (branches(step) === 1) return predictions;
      const half = predictions.length / 2;
      const guided = extrapolate(predictions.subarray(half), predictions, weightAt(step.progress, options));
      if (cutoff) holdDown(guided, predictions, cutoff, step.codes);
      return guided;
    },
  };
}
