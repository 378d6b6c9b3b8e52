/** Pixloom beside its peers on published architectures at their true size, with random weights. */
import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { largestGap } from "../support/index.ts";
import {
  type Contest,
  freshPeak,
  install,
  installDiffusers,
  installTransformersJs,
  megabytesOf,
  PYTHON,
  startDiffusers,
  startPixloom,
  startTransformersJs,
  VENV,
} from "./peers.ts";
import { inTurns } from "./timing.ts";

const PROMPT = "a red fox asleep in the snow";
const SAMPLING = { temperature: 1, topK: 50 };
const DIFFUSERS = {
  diffusers: {},
  "diffusers, channels last": { channels_last: true },
  "diffusers, channels last, torch.compile": { channels_last: true, compiled: true },
};

/** One pixel in a thousand, and the tokens. */
type Drawn = Record<"reds" | "ids", number[]>;

/** Made once, beside the Python environment. All three take 11 GB. A toy has the same operators, and few weights. */
export function repository(name: "janus" | "llamagen" | "sdxs", toy = false) {
  const folder = join(dirname(VENV), "pixloom-true-size", toy ? `${name}-toy` : name);
  installDiffusers();
  install(PYTHON, "-m", "tests.bench.true_size", folder);
  return folder;
}

function assertSamePicture(theirs: number[], ours: number[]) {
  assert.ok(new Set(theirs).size > 1 && largestGap(theirs, ours) <= 1, "The sides drew different pictures.");
}

/**
 * Whole pictures, as the cost of a token grows with the cache. Each side's first is not timed, and gives its peak
 * memory. In that one the peer takes Pixloom's tokens, each of which must be one that it could have drawn itself.
 */
export async function versusTransformersJs(
  settings: { model: string; dtype: string; threads: number; fastMath?: boolean },
  turns: number,
): Promise<Contest> {
  installTransformersJs();
  using pixloom = await startPixloom({ ...settings, sampling: SAMPLING });
  const ours = await pixloom.ask<Drawn>("generate", { prompt: PROMPT, scale: 5 });
  const request = { prompt: PROMPT, scale: 5, tokens: ours.result.ids.length, ...SAMPLING };
  using peer = await startTransformersJs(settings);
  const theirs = await peer.ask<Record<"reds" | "ranks", number[]>>("generate", {
    ...request,
    follows: ours.result.ids,
  });
  const shared = theirs.result.ranks.filter((rank) => rank < SAMPLING.topK).length;
  // Rounding decides between tokens that are equally likely.
  assert.ok(shared >= 0.99 * request.tokens, `The peer could have drawn only ${shared} of ${request.tokens} tokens.`);
  assertSamePicture(theirs.result.reds, ours.result.reds);
  const timers = { pixloom: pixloom.timer("generate", request), "transformers.js": peer.timer("generate", request) };
  return {
    version: peer.version,
    times: await inTurns(timers, turns, { areWarm: true }),
    megabytes: { pixloom: megabytesOf(ours), "transformers.js": megabytesOf(theirs) },
  };
}

export const janusAtTrueSize = (threads: number, toy: boolean, fastMath = false) =>
  versusTransformersJs({ model: repository("janus", toy), dtype: "q4", threads, fastMath }, 3);

/** Each setting has its turns beside Pixloom alone, so that only two models are in memory. */
export async function sdxsAtTrueSize(threads: number, toy: boolean): Promise<Contest> {
  const request = { prompt: PROMPT };
  using pixloom = await startPixloom({ model: repository("sdxs", toy), threads });
  const ours = await pixloom.ask<Drawn>("generate", request);
  const megabytes: Contest["megabytes"] = { pixloom: megabytesOf(ours) };
  const contests = [];
  for (const [name, setting] of Object.entries(DIFFUSERS)) {
    const start = () => startDiffusers({ threads, toy, ...setting });
    {
      using peer = await start();
      assertSamePicture((await peer.ask("generate", request)).result, ours.result.reds);
      const timers = { ours: pixloom.timer("generate", request), theirs: peer.timer("generate", request) };
      contests.push({ name, version: peer.version, ...await inTurns(timers, 7) });
    }
    megabytes[name] = await freshPeak(start(), request);
  }
  const best = contests.reduce((one, other) => other.theirs.median < one.theirs.median ? other : one);
  const times = { pixloom: best.ours, ...Object.fromEntries(contests.map(({ name, theirs }) => [name, theirs])) };
  return { version: best.version, times, megabytes };
}
