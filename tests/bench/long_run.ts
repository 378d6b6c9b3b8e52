/** Megabytes along 2,000 generations: the whole process, and what JavaScript still holds after a collection. */
import process from "node:process";
import { tokenizer } from "../../mod.ts";
import { sleep } from "../../src/tasks.ts";

/** From `--expose-gc`. */
declare function gc(): void;

await using pipeline = await tokenizer().generator().load({ device: "cpu", threads: Number(process.argv[2]) });
const megabytes: Record<number, { resident: number; held: number }> = {};
for (let seed = 1; seed <= 2000; seed++) {
  await pipeline.generate({ prompt: "cat face", seed });
  if (seed > 1 && seed % 500 !== 0) continue;
  const resident = Math.round(process.memoryUsage().rss / 1e6);
  // An addon's buffers are freed a turn after the collection that finds them.
  for (let pass = 0; pass < 2; pass++) {
    gc();
    await sleep(10);
  }
  const { heapUsed, external } = process.memoryUsage();
  megabytes[seed] = { resident, held: +((heapUsed + external) / 1e6).toFixed(1) };
}
console.log(JSON.stringify(megabytes));
