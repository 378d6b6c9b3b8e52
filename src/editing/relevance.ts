/** Finds the slots that a change of prompt is about, much as DiffEdit (Couairon et al., arXiv 2210.11427) finds pixels. */
import { categorical, rowProbabilities } from "../samplers/categorical.ts";
import type { Denoiser } from "./inversion.ts";

export interface Relevance {
  /** From 0 to 1: the total variation between the slot's two laws. */
  readonly variation: number;
  /** Whether the picture's own token is less likely under the second. */
  readonly loses: boolean;
}

/** Compares each slot's laws under two prompts, while all slots are hidden. */
export async function relevanceFrom(
  before: Denoiser,
  ids: Uint32Array,
  codes: number,
): Promise<(after: Denoiser) => Promise<Relevance[]>> {
  async function lawsUnder(denoise: Denoiser): Promise<Float32Array[]> {
    const logits = await denoise(new Uint32Array(ids.length).fill(codes));
    return rowProbabilities(categorical(), logits, codes, { index: 0, total: 1, progress: 0 });
  }

  const first = await lawsUnder(before);
  return async (after) =>
    (await lawsUnder(after)).map((law, slot) => ({
      variation: law.reduce((sum, share, code) => sum + Math.abs(share - first[slot]![code]!), 0) / 2,
      loses: law[ids[slot]!]! < first[slot]![ids[slot]!]!,
    }));
}
