/** Times warm pictures and notes the peak memory, in a process that holds nothing else. */
import process from "node:process";
import { tokenizer } from "../../../mod.ts";
import { bytesOf } from "../../../src/store/manifest.ts";
import { inTurns, timer } from "../timing.ts";

await using pipeline = await tokenizer().generator("bitdance", { size: 128 }).load({
  device: process.argv[2] as never,
});
const prompts = ["a blue fox", "notifications", "a folder with a star", "two cute pupies"];
const draw = timer((seed) => pipeline.generate({ prompt: prompts[seed % prompts.length], seed: Math.max(0, seed) }));
const { milliseconds } = await inTurns({ milliseconds: draw }, 5, { burst: 10 });
const megabytes = (bytes: number) => +(bytes / 1e6).toFixed(1);
const peakMegabytes = megabytes(process.resourceUsage().maxRSS * 1024);
console.log(JSON.stringify({ milliseconds, peakMegabytes, chainMegabytes: megabytes(bytesOf(...pipeline.models)) }));
