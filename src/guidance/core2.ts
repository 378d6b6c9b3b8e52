/**
 * CoRe² (Shao et al., arXiv 2503.09662). A weak network guesses the guided output from the prompted one. A fast step
 * takes that guess and spares the null branch; a slow step extrapolates from it, past true guidance.
 */
import { weightedSum } from "../math/tensor.ts";
import { cfg, extrapolate } from "./cfg.ts";
import type { Guide, Predict, Step } from "./guidance.ts";

export interface Core2Options {
  /** `mixed` is slow at first and then fast. `zigzag` is for flows. Defaults to `mixed`. */
  mode?: "slow" | "fast" | "mixed" | "zigzag" | undefined;
  /** The paper's v: how far a slow step goes from the weak output through the guided one. 1 is plain `cfg`. */
  strength?: number | undefined;
  /** The paper's S, for `mixed`. Defaults to half of the steps. */
  slowSteps?: number | undefined;
  /** Of the guidance in slow steps. Defaults to the one that the weak network learnt. */
  scale?: number | undefined;
  /** Another name for `scale`. */
  guidanceScale?: number | undefined;
}

export interface WeakModel {
  /** Sees every step of a picture in turn. */
  guess(prompted: Float32Array, step: Step): Promise<Float32Array>;
  release?(): void;
}

/** The flow is not trained nearer to the data, so a step that ends later is not taken back. */
const LAST_ZIGZAG = 0.95;

export function core2({ mode = "mixed", strength = 1, slowSteps, scale }: Core2Options, weak: WeakModel): Guide {
  const strong = cfg({ scale });
  const isSlow = ({ index, total }: Step): boolean =>
    mode === "mixed" ? index < (slowSteps ?? total / 2) : mode !== "fast";
  const branches: Guide["branches"] = (step) => isSlow(step) ? strong.branches(step) : 1;

  async function guide(predictions: Float32Array, step: Step): Promise<Float32Array> {
    const guess = await weak.guess(predictions.subarray(0, predictions.length / branches(step)), step);
    return isSlow(step) ? extrapolate(guess, await strong.guide(predictions, step), strength) : guess;
  }

  /** Forwards in slow mode, back in fast mode, and forwards again with plain guidance: the paper's Eq. 8. */
  async function zigzag(predict: Predict, noisy: Float64Array, step: Step, next: number): Promise<Float64Array> {
    const time = step.progress;
    const move = (from: Float64Array, estimate: Float32Array, start: number, end: number): Float64Array => {
      const share = (end - start) / (1 - start);
      return weightedSum([1 - share, share], [from, Float64Array.from(estimate)]);
    };
    const slow = await guide(await predict(noisy, time, branches(step)), step);
    if (next > LAST_ZIGZAG || next <= time) return Float64Array.from(slow);
    const ahead = move(noisy, slow, time, next);
    const fast = await weak.guess(await predict(ahead, next, 1), { ...step, progress: next, noisy: ahead });
    const back = move(ahead, fast, next, time);
    const again = move(back, await strong.guide(await predict(back, time, strong.branches(step)), step), time, next);
    // The estimate with which one Euler step lands there.
    const reach = (1 - time) / (next - time);
    return weightedSum([1 - reach, reach], [noisy, again]);
  }

  return { branches, guide, release: () => weak.release?.(), ...mode === "zigzag" && { denoise: zigzag } };
}
