/** Resident megabytes along 2,000 generations, with no forced collection. */
import process from "node:process";
import { tokenizer } from "../../mod.ts";

await using pipeline = await tokenizer().generator().load({ device: "cpu", threads: Number(process.argv[2]) });
const megabytes = {};
for (let seed = 1; seed <= 2000; seed++) {
  await pipeline.generate({ prompt: "cat face", seed });
  if (seed === 1 || seed % 500 === 0) megabytes[seed] = Math.round(process.memoryUsage().rss / 1e6);
}
console.log(JSON.stringify(megabytes));
