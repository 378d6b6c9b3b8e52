/** Has the avatars' judge measure a starter chain. */
import { compareGenerators } from "../../evaluate.ts";
import { loadJudge, type SuiteName } from "../../mod.ts";
import { answerJobs, chainOf, type NamedChain } from "./chain.ts";

interface Job extends Omit<NamedChain, "model"> {
  readonly suite: SuiteName;
  readonly seeds: number;
  /** Of the suite's prompts. */
  readonly share: number;
}

const load = { device: "cpu", threads: 1 } as const;
await using judge = await loadJudge({ ...load, model: "avatars" });

await answerJobs(async ({ suite, seeds, share, ...named }: Job) => {
  const all = judge.suites[suite].prompts;
  const prompts = all.slice(0, Math.max(2, share * all.length));
  const contender = { name: "side", chain: chainOf({ ...named, model: "avatars" }) };
  const { scores } = await compareGenerators([contender], judge, { ...load, suite, seeds, prompts });
  const { distance, modelCalls, traitAccuracy } = scores[0]!;
  const { mean, margin } = traitAccuracy!;
  return { distance, modelCalls, accuracy: { mean: 100 * mean, margin: 100 * margin } };
});
