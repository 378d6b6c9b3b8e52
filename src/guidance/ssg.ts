/** SSG (Shin et al., arXiv 2602.05534): pushes a scale's logits away from the last scale's, enlarged in the DCT domain. */
import { bilinearWeights, dctWeights, resize } from "../math/maps.ts";
import { addTo, product, type Tensor, transposed } from "../math/tensor.ts";
import { cfg, type CfgOptions, extrapolate } from "./cfg.ts";
import type { Guide } from "./guidance.ts";

export interface SsgOptions extends CfgOptions {
  /** The paper's β, which falls over the scales. 0 is plain `cfg`. */
  strength?: number | undefined;
  /** What fills the frequencies that the smaller map lacks. Defaults to `interpolated`. */
  prior?: "interpolated" | "zero-padded" | undefined;
  /** The paper's formulas shrink the smaller map's frequencies by the ratio of the sides. This undoes that. */
  keepAmplitude?: boolean | undefined;
}

/** The paper's DSE: maps [from, from, channels], end to end, with their spectrum set into that of side `to`. */
export function enlarge(
  maps: Float32Array,
  from: number,
  to: number,
  channels: number,
  options: SsgOptions = {},
): Float32Array {
  const lowBand: Tensor = { data: dctWeights(to).data.subarray(0, from * to), shape: [from, to] };
  const padded = product(transposed(lowBand), dctWeights(from));
  const prior = new Float32Array(maps.length / from ** 2 * to ** 2);
  addTo(prior, resize(maps, padded, channels), options.keepAmplitude ? to / from : 1);
  if (options.prior === "zero-padded") return prior;
  const interpolated = bilinearWeights(from, to);
  addTo(prior, resize(maps, interpolated, channels));
  addTo(prior, resize(maps, product(product(padded, transposed(padded)), interpolated), channels), -1);
  return prior;
}

/** Works on the logits after classifier-free guidance, and keeps those for the next scale. */
export function ssg(options: SsgOptions, pictures: number): Guide {
  const base = cfg(options);
  let last: { logits: Float32Array; side: number } | undefined;
  return {
    branches: base.branches,
    async guide(predictions, step) {
      const previous = last;
      const logits = await base.guide(predictions, step);
      const side = step.side!;
      const weight = (options.strength ?? 0) * (1 - step.index / step.total);
      last = { logits, side };
      if (!previous || weight === 0) return logits;
      const prior = enlarge(previous.logits, previous.side, side, logits.length / pictures / side ** 2, options);
      return extrapolate(prior, logits, 1 + weight);
    },
  };
}

export function createSsg(options: SsgOptions, { condition }: { condition: Tensor }): Guide {
  return ssg(options, condition.shape[0]!);
}
