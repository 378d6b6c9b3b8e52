/**
 * `lantern` beside plain sampling, on LlamaGen-L's architecture with a drafter of one layer. Both have random weights, so
 * the temperature sets how far they agree, and with that the acceptance rate. It has no other effect on the time.
 */
import { join } from "node:path";
import type { GeneratorContender } from "../../evaluate.ts";
import { tokenizer } from "../../mod.ts";
import { repository } from "./true_size.ts";

const TEMPERATURES = [1, 1.5, 2.5, 5];
const DEPTH = 2;
/** Next to nothing is borrowed, but each guess pays for the search of its neighbours. */
const DELTA = 1e-6;

const folder = repository("llamagen");
const base = tokenizer().model(join(folder, "target")).generator("ar");

async function timed(chain: GeneratorContender["chain"]) {
  await using pipeline = await chain.load({ device: "cpu" });
  const started = performance.now();
  const { statistics } = await pipeline.generate({ prompt: "207", seed: 1 });
  return { seconds: (performance.now() - started) / 1000, ...statistics };
}

const plain = await timed(base.sampler("categorical", { topK: 16384 }));
console.log(`Plain sampling: ${plain.seconds.toFixed(1)} s for ${plain.modelCalls} tokens`);
const rows = [];
for (const temperature of TEMPERATURES) {
  const options = { drafter: join(folder, "drafter"), depth: DEPTH, delta: DELTA, topK: 16384, temperature };
  const { seconds, drafts } = await timed(base.sampler("lantern", options));
  const figures = { ...drafts, seconds, speedUp: plain.seconds / seconds };
  rows.push(Object.fromEntries(Object.entries(figures).map(([name, value]) => [name, +value.toFixed(2)])));
}
console.table(rows);
