import type { GridOptions, Sampler } from "./sampler.ts";
import { tada } from "./tada.ts";

export interface MultistepOptions extends GridOptions {
  /** The order of the Adams–Bashforth solver. Defaults to 2. */
  order?: 1 | 2 | 3 | undefined;
}

/** Adams–Bashforth on the plain flow. It is TADA with a single state, and so TADA's fair baseline. */
export function multistep({ order, grid }: MultistepOptions = {}): Sampler {
  return { ...tada({ order, grid, states: 1 }), name: "multistep" };
}
