/** Pixloom beside PyTorch. Each contest first checks that both sides do the same work. */
import assert from "node:assert/strict";
import ort from "onnxruntime-node";
import { tokenizer, type Tokens } from "../../mod.ts";
import { vq } from "../../quantizers.ts";
import type { GeneratorManifest } from "../../src/catalog/manifest.ts";
import { SAMPLERS } from "../../src/catalog/samplers.ts";
import type { AnyGeneratorPipeline } from "../../src/pipeline/generator_pipeline.ts";
import { linearPlan } from "../../src/samplers/linear.ts";
import { wordsOf } from "../../src/text/avatars/traits.ts";
import type { Understood } from "../../src/text/prompt_encoder.ts";
import { normal } from "../support/index.ts";
import { type Contest, freshPeak, installPython, type Peer, startPixloom, startPyTorch } from "./peers.ts";
import { inTurns, spreadOf, timer } from "./timing.ts";

const PROMPT = "cat face";
const AVATAR_PROMPT = "a smiling woman with curly red hair and glasses";
const CODES = 16_384;
const DIMENSIONS = 8;
const MODES = { pytorch: false, "torch.compile": true };

/** Each model input of the model's own sampler, as weights on its noises and the earlier estimates. */
async function planOf({ sampler: name = "tada", defaults }: GeneratorManifest) {
  const entry = SAMPLERS[name as "tada"];
  const sampler = (await entry.load())({ ...entry.defaults, ...defaults });
  const problem = { steps: defaults.steps!, shift: defaults.shift ?? 1, lastTime: 0.95 };
  const { times, noises, estimates } = await linearPlan(sampler, problem);
  const terms = [...noises.map(({ weights }) => weights), ...estimates];
  return times.map((time, step) => ({ time, weights: terms.slice(0, noises.length + step).map((term) => term[step]) }));
}

/** Icons of a size, or avatars. */
type Kind = 32 | 128 | "avatars";

const promptFor = (kind: Kind) => kind === "avatars" ? AVATAR_PROMPT : PROMPT;

function load(kind: Kind, threads: number): Promise<AnyGeneratorPipeline> {
  const chain = kind === "avatars"
    ? tokenizer().model(kind).generator("bitdance")
    : tokenizer().generator("bitdance", { size: kind });
  return chain.load({ device: "cpu", threads });
}

/** What Pixloom made of the prompt, in the form that the peer's chain takes. */
function readPrompt(kind: Kind, understood: Understood | undefined) {
  if (kind === 32) return PROMPT;
  const { drawing, traits, style } = understood!;
  return kind === 128 ? [drawing, 0, 0, 0] : wordsOf({ ...traits, ...style && { style } }).join(" ");
}

/** Checks that PyTorch draws the pipeline's tokens in each mode. Gives the peer's request, and what times them all. */
async function contest(torch: Peer, pipeline: AnyGeneratorPipeline, kind: Kind, modes: Record<string, boolean>) {
  const prompt = promptFor(kind);
  const model = pipeline.models.findLast((each) => each.kind === "generator")!;
  const { images: [{ tokens, understood }] } = await pipeline.generate({ prompt, seed: 7 });
  const { ids } = tokens as Tokens;
  const request = {
    kind,
    tokenizer: model.fits.id,
    generator: model.id,
    prompt: readPrompt(kind, understood),
    scale: model.defaults.scale,
    plan: await planOf(model),
  };
  for (const [name, compiled] of Object.entries(modes)) {
    const { result } = await torch.ask("generate", { ...request, compiled, count: 1, seed: 7 });
    const differing = ids.filter((id, index) => id !== result[index]).length;
    // Rounding decides between codes that are equally near.
    assert.ok(differing <= Math.ceil(ids.length / 100), `${name} differs in ${differing} of ${ids.length} tokens.`);
  }
  function time(count: number, turns: number, burst: number) {
    const peers = Object.entries(modes)
      .map(([name, compiled]) => [name, torch.timer("generate", { ...request, compiled, count })] as const);
    const pixloom = timer((seed) => pipeline.generate({ prompt, seed, count }));
    return inTurns<string>({ pixloom, ...Object.fromEntries(peers) }, turns, { burst });
  }
  return { request, time };
}

/** Beside both eager PyTorch and `torch.compile`, which takes minutes to compile the first time. */
export async function versusCompiled(threads: number, kind: Kind, count: number): Promise<Contest> {
  installPython();
  using torch = await startPyTorch({ threads });
  await using pipeline = await load(kind, threads);
  const { request, time } = await contest(torch, pipeline, kind, MODES);
  const times = await time(count, 12, count === 1 ? 8 : 2);
  const megabytes: Contest["megabytes"] = {
    pixloom: await freshPeak(startPixloom({ model: request.generator, threads }), { prompt: promptFor(kind), count }),
  };
  for (const [name, compiled] of Object.entries(MODES)) {
    megabytes[name] = await freshPeak(startPyTorch({ threads }), { ...request, compiled, count });
  }
  return { version: torch.version, times, megabytes };
}

export async function versusPyTorch(threads: number) {
  installPython();
  using torch = await startPyTorch({ threads, count: CODES, dimensions: DIMENSIONS });
  await using pipeline = await load(32, threads);
  const { time } = await contest(torch, pipeline, 32, { pytorch: false });

  const vectors = normal([CODES, DIMENSIONS], 1);
  const quantizer = vq(normal([CODES, DIMENSIONS], 2), pipeline.search);
  const ours = await quantizer.quantize(vectors);
  const { result: theirs } = await torch.ask("search", { rows: 64 });
  // Rounding decides between codes that are equally near.
  assert.ok(ours.filter((id, index) => id !== theirs[index]).length < CODES / 1000);
  const slices = [16, 64, 256, CODES]
    .map((rows) => [`pytorch, ${rows} at a time`, torch.timer("search", { rows })] as const);
  return {
    version: torch.version,
    single: await time(1, 16, 10),
    batch: await time(32, 15, 2),
    search: await inTurns({ pixloom: timer(() => quantizer.quantize(vectors)), ...Object.fromEntries(slices) }, 15),
  };
}

/** Of a picture's time, the part between calls of a session's `run` and their answers. */
export async function runtimeShare(threads: number) {
  await using pipeline = await tokenizer().generator().load({ device: "cpu", threads });
  const { prototype } = ort.InferenceSession as unknown as { prototype: { run(...inputs: unknown[]): unknown } };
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
