/** Pixloom beside its peers on published architectures at their true size, with random weights. */
import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { install, PYTHON, startDiffusers, startPixloom, startTransformersJs, VENV } from "./peers.ts";
import { inTurns } from "./timing.ts";

const PROMPT = "a red fox asleep in the snow";
const JANUS_TOKENS = 576;

/** Made once, beside the Python environment. All three take 11 GB. */
export function repository(name: "janus" | "llamagen" | "sdxs") {
  const folder = join(dirname(VENV), "pixloom-true-size", name);
  install(PYTHON, "-m", "tests.bench.true_size", folder);
  return folder;
}

/** One whole picture each, as the cost of a token grows with the cache. The sides run one after the other. */
export async function janusAtTrueSize(threads: number, dtype = "q4") {
  const sampling = { temperature: 1, topK: 50 };
  const model = { folder: repository("janus"), generator: "janus", dtype, sampling, threads };
  const request = { prompt: PROMPT, tokens: JANUS_TOKENS, scale: 5, ...sampling };
  const contest = { times: {}, megabytes: {} };
  for (const [name, start] of Object.entries({ pixloom: startPixloom, "transformers.js": startTransformersJs })) {
    using side = await start();
    await side.ask("prepare", model);
    const { milliseconds, result: { width, height } } = await side.ask("generate", request);
    assert.deepEqual([width, height], [384, 384]);
    contest.times[name] = { median: Math.round(milliseconds) };
    contest.megabytes[name] = side.peakMegabytes();
  }
  return contest;
}

export async function sdxsAtTrueSize(threads: number) {
  using pixloom = await startPixloom();
  using plain = await startDiffusers();
  using channelsLast = await startDiffusers();
  await pixloom.ask("prepare", { folder: repository("sdxs"), generator: "diffusion", threads });
  const request = { prompt: PROMPT };
  const { result: { reds } } = await pixloom.ask("generate", request);
  for (const peer of [plain, channelsLast]) {
    await peer.ask("prepare", { threads, channels_last: peer === channelsLast });
    const { result } = await peer.ask("generate", request);
    assert.ok(new Set(result).size > 1 && result.every((red, index) => Math.abs(red - reds[index]) <= 1));
  }
  const sides = Object.entries({ pixloom, diffusers: plain, "diffusers, channels last": channelsLast });
  return {
    version: plain.version,
    times: await inTurns(Object.fromEntries(sides.map(([name, side]) => [name, side.timer("generate", request)])), 5),
    megabytes: Object.fromEntries(sides.map(([name, side]) => [name, side.peakMegabytes()])),
  };
}
