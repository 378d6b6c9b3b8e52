import type { SamplingOptions, Stage } from "../../src/catalog/catalog.ts";
import type { ChainFlags } from "../support/chain_flags.ts";

export interface CompareFlags extends Omit<ChainFlags, Stage>, Partial<Record<Stage, string[]>>, SamplingOptions {
  codebookSize?: number;
  curves: boolean;
  prompt?: string[];
  seeds?: number;
  suite?: "test" | "tuning";
  judge?: string;
  out?: string;
}
