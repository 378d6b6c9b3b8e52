/** Finds the slots that a change of prompt is about, much as DiffEdit (Couairon et al., arXiv 2210.11427) finds pixels. */
import { categorical } from "../samplers/categorical.ts";
import type { Denoiser } from "./inversion.ts";

/** For each slot, from 0 to 1: the total variation between its laws under two prompts, while all slots are hidden. */
export async function relevanceOf(before: Denoiser, after: Denoiser, slots: number, codes: number): Promise<number[]> {
  const hidden = new Uint32Array(slots).fill(codes);
  const both = [await before(hidden), await after(hidden)];
  const softmax = categorical();
  return Array.from({ length: slots }, (_, slot) => {
    const [one, other] = both.map((logits) => softmax.probabilities(logits.subarray(slot * codes, (slot + 1) * codes)));
    return one!.reduce((sum, share, code) => sum + Math.abs(share - other![code]!), 0) / 2;
  });
}
