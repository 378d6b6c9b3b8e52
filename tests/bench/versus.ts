/** Pixloom beside PyTorch and transformers.js. Each contest first checks that both sides do the same work. */
import assert from "node:assert/strict";
import ort from "onnxruntime-node";
import { tokenizer } from "../../mod.ts";
import { vq } from "../../quantizers.ts";
import { linearPlan } from "../../src/samplers/linear.ts";
import { tada } from "../../src/samplers/tada.ts";
import { wordsOf } from "../../src/text/avatars/traits.ts";
import { fixturePath, normal } from "../support/index.ts";
import { startPixloom, startPyTorch, startTransformersJs } from "./peers.ts";
import { inTurns, spreadOf, timer } from "./timing.ts";

const PROMPT = "cat face";
const AVATAR_PROMPT = "a smiling woman with curly red hair and glasses";
const CODES = 16_384;
const DIMENSIONS = 8;

/** Each model input of TADA as weights on its two noises and the earlier estimates. */
async function tadaPlan(steps: number) {
  const { times, noises, estimates } = await linearPlan(tada(), { steps, shift: 1, lastTime: 0.95 });
  const terms = [...noises.map(({ weights }) => weights), ...estimates];
  return times.map((time, step) => ({ time, weights: terms.slice(0, noises.length + step).map((term) => term[step]) }));
}

/** Icons of a size, or avatars. */
type Kind = 32 | 128 | "avatars";

const promptFor = (kind: Kind) => kind === "avatars" ? AVATAR_PROMPT : PROMPT;

/** What Pixloom made of the prompt, in the form that the peer's chain takes. */
function readPrompt(kind: Kind, { drawing, traits, style } = {}) {
  if (kind === "avatars") return wordsOf({ ...traits, ...style && { style } }).join(" ");
  return kind === 128 ? [drawing, 0, 0, 0] : PROMPT;
}

type Torch = Awaited<ReturnType<typeof startPyTorch>>;

/** Checks that PyTorch draws the pipeline's tokens, in each of its modes, and gives a function that times them all. */
async function contest(torch: Torch, pipeline, kind: Kind, modes: readonly boolean[]) {
  const prompt = promptFor(kind);
  const { steps, scale } = pipeline.models.at(-1).defaults;
  const { images: [{ tokens, understood }] } = await pipeline.generate({ prompt, seed: 7 });
  const request = { kind, prompt: readPrompt(kind, understood), scale, plan: await tadaPlan(steps) };
  for (const compiled of modes) {
    const { result } = await torch.ask("generate", { ...request, compiled, count: 1, seed: 7 });
    // Rounding decides between codes that are equally near.
    assert.ok(tokens.ids.filter((id, index) => id !== result[index]).length <= tokens.ids.length / 100);
  }
  return (count: number, turns: number, burst: number) => {
    const peers = modes.map((compiled) => [
      compiled ? "torch.compile" : "pytorch",
      torch.timer("generate", { ...request, compiled, count }),
    ]);
    const pixloom = timer((seed) => pipeline.generate({ prompt, seed, count }));
    return inTurns({ pixloom, ...Object.fromEntries(peers) }, turns, burst);
  };
}

/** Beside both eager PyTorch and `torch.compile`, which takes minutes to compile the first time. */
export async function versusCompiled(threads: number, kind: Kind, count: number) {
  using torch = await startPyTorch();
  await torch.ask("prepare", { threads, count: 1, dimensions: 1 });
  const { model, size } = kind === "avatars" ? { model: kind } : { size: kind };
  await using pipeline = await (model ? tokenizer().model(model) : tokenizer()).generator("bitdance", { size })
    .load({ device: "cpu", threads });
  const pictures = await contest(torch, pipeline, kind, [false, true]);
  const times = await pictures(count, 12, count === 1 ? 8 : 2);
  using alone = await startPixloom();
  await alone.ask("prepare", { model, generator: "bitdance", options: { size }, threads });
  await alone.ask("generate", { prompt: promptFor(kind), count });
  return { times, megabytes: { pixloom: alone.peakMegabytes(), pytorch: torch.peakMegabytes() } };
}

export async function versusPyTorch(threads: number) {
  using torch = await startPyTorch();
  await torch.ask("prepare", { threads, count: CODES, dimensions: DIMENSIONS });
  await using pipeline = await tokenizer().generator().load({ device: "cpu", threads });
  const pictures = await contest(torch, pipeline, 32, [false]);

  const vectors = normal([CODES, DIMENSIONS], 1);
  const quantizer = vq(normal([CODES, DIMENSIONS], 2), pipeline.search);
  const ours = await quantizer.quantize(vectors);
  const { result: theirs } = await torch.ask("search", { rows: 64 });
  // Rounding decides between codes that are equally near.
  assert.ok(ours.filter((id, index) => id !== theirs[index]).length < CODES / 1000);
  const slices = [16, 64, 256, CODES].map((rows) => [`pytorch, ${rows} at a time`, torch.timer("search", { rows })]);
  return {
    version: torch.version,
    single: await pictures(1, 16, 10),
    batch: await pictures(32, 15, 2),
    search: await inTurns({ pixloom: timer(() => quantizer.quantize(vectors)), ...Object.fromEntries(slices) }, 5),
  };
}

export async function versusTransformersJs(threads: number) {
  using peer = await startTransformersJs();
  const folder = fixturePath("hub/janus");
  const sampling = { temperature: 1, topK: 50 };
  const scale = 5;
  await peer.ask("prepare", { folder, dtype: "fp32", threads });
  await using pipeline = await tokenizer().model(folder).generator("janus").sampler("categorical", sampling)
    .load({ device: "cpu", dtype: "fp32", threads });
  const draw = (seed: number) => pipeline.generate({ prompt: PROMPT, seed, scale });
  const { images: [{ width, height, tokens: { ids: { length: tokens } } }] } = await draw(0);
  const request = { prompt: PROMPT, tokens, scale, ...sampling };
  assert.deepEqual((await peer.ask("generate", request)).result, { width, height });
  const janus = await inTurns({ pixloom: timer(draw), "transformers.js": peer.timer("generate", request) }, 9);
  return { version: peer.version, janus };
}

/** Of a picture's time, the part between calls of a session's `run` and their answers. */
export async function runtimeShare(threads: number) {
  await using pipeline = await tokenizer().generator().load({ device: "cpu", threads });
  const { prototype } = ort.InferenceSession;
  const { run } = prototype;
  let inside = 0;
  prototype.run = async function (...inputs: unknown[]) {
    const start = performance.now();
    const outputs = await run.apply(this, inputs);
    inside += performance.now() - start;
    return outputs;
  };
  const shares = [];
  const draw = timer((seed) => pipeline.generate({ prompt: PROMPT, seed }));
  for (let seed = 0; seed < 100; seed++) {
    inside = 0;
    const whole = await draw(seed);
    shares.push(100 * inside / whole);
  }
  prototype.run = run;
  return spreadOf(shares);
}
