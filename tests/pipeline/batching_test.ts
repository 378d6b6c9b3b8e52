import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import * as fc from "fast-check";
import { tokenizer } from "../../mod.ts";
import { vq } from "../../quantizers.ts";
import { CATALOG } from "../../src/catalog/catalog.ts";
import { mergeOptions } from "../../src/catalog/options.ts";
import { Outputs } from "../../src/runtime/graph.ts";
import { linearPlan } from "../../src/samplers/linear.ts";
import { Queue } from "../../src/serve/queue.ts";
import { MODELS } from "../../zoo/starters.ts";
import { assertClose, isError, normal, SEEDED } from "../support/index.ts";

/** The values of every output of that name, while `work` runs. */
async function outputsOf(name: string, work: () => Promise<unknown>) {
  const { floats } = Outputs.prototype;
  const seen = [] as Float32Array[];
  Outputs.prototype.floats = function (...input) {
    const output = floats.apply(this, input);
    if (input[0] === name) seen.push(output.data);
    return output;
  };
  await work().finally(() => Outputs.prototype.floats = floats);
  return seen;
}

for (const { id } of MODELS.filter(({ id, generator }) => id && generator)) {
  Deno.test(`${id} gives the same floats alone on one thread, and in a batch on two`, async () => {
    await using one = await tokenizer().model(id).generator().load({ device: "cpu", threads: 1 });
    await using two = await tokenizer().model(id).generator().load({ device: "cpu", threads: 2 });
    const prompt = ["rocket", "smiling face with sunglasses", "red apple"];
    const batch = (await outputsOf("image", () => two.generate({ prompt, seed: 0 }))).flatMap((data) => [...data]);
    const [alone] = await outputsOf("image", () => one.generate({ prompt: prompt[2], seed: 2 }));
    assert.deepEqual(new Float32Array(batch.slice(-alone.length)), alone);
  });
}

Deno.test("calls that overlap share batches by their settings, and one that leaves harms no other", async () => {
  await using pipeline = await tokenizer().generator().load({ device: "cpu" });
  const draw = (seed: number, more = {}) => pipeline.generate({ prompt: "cat face", seed, ...more });
  const stop = new AbortController();
  let results;
  const prompts = await outputsOf("condition", async () => {
    const calls = [draw(0), draw(1, { count: 2, prompt: "red qzxq" }), draw(3, { steps: 2 })];
    const leaving = assert.rejects(draw(4, { signal: stop.signal }), isError("aborted"));
    await setImmediate();
    stop.abort();
    [results] = await Promise.all([Promise.all(calls), leaving]);
  });
  assert.equal(prompts.length, 2);
  const alone = [await draw(0), await draw(1, { count: 2, prompt: "red qzxq" }), await draw(3, { steps: 2 })];
  assert.deepEqual(results, alone);
});

/** A chain whose sampler waits at its first patch until it is let through. */
function gated() {
  const [entered, opened] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
  const sample = async ({ denoise, noise }) => (entered.resolve(), await opened.promise, denoise(noise(), 0));
  const chain = tokenizer().generator().sampler({ name: "gated", sample });
  return { chain, entered: entered.promise, open: opened.resolve };
}

Deno.test("any of a batch's calls reject while it is stuck, its leader too, and the rest get their pictures", async () => {
  for (const leaving of [[0], [1], [0, 1], [0, 2], [0, 1, 2]]) {
    const { chain, entered, open } = gated();
    await using pipeline = await chain.load({ device: "cpu" });
    const stops = [0, 1, 2].map(() => new AbortController());
    const calls = stops.map(({ signal }, seed) => pipeline.generate({ prompt: "cat face", seed, signal }));
    await entered;
    for (const index of leaving) {
      stops[index].abort("enough");
      await assert.rejects(calls[index], { code: "aborted", cause: "enough" });
    }
    open();
    for (const seed of [0, 1, 2].filter((index) => !leaving.includes(index))) {
      assert.deepEqual(await calls[seed], await pipeline.generate({ prompt: "cat face", seed }));
    }
  }
});

Deno.test("a call or a stream of its own rejects while it is stuck, and then reports nothing", async () => {
  for (const start of [(own, options) => own.generate(options), (own, options) => own.stream(options).next()]) {
    const { chain, entered, open } = gated();
    await using pipeline = await chain.load({ device: "cpu" });
    const [stop, reports] = [new AbortController(), []];
    const call = start(pipeline, { prompt: "cat", signal: stop.signal, onProgress: (each) => reports.push(each) });
    await entered;
    stop.abort();
    await assert.rejects(call, isError("aborted"));
    open();
    await pipeline.generate({ prompt: "cat" });
    assert.deepEqual(reports, []);
  }
});

Deno.test("small requests that wait in a row share a turn, and a large one has its own", async () => {
  const queue = new Queue(9);
  const log = [] as string[];
  const job = (name: string) =>
    queue.run(new AbortController().signal, async () => {
      log.push(name);
      await setImmediate();
      log.push(name);
    }, name === name.toLowerCase() ? "small" : "usual");
  await Promise.all([..."AbcDe"].map(job));
  assert.equal(log.join(""), "AAbcbcDDee");
});

Deno.test("each sampler that says it is linear gives what its plan gives, under any denoiser", async () => {
  const entries = Object.values(CATALOG.sampler).filter(({ kind }) => kind === "continuous");
  const linear = [];
  for (const entry of entries) {
    for (const given of [{}, { states: 4, order: 3 }, { order: 1, grid: "quadratic" }, { threshold: true }]) {
      const options = mergeOptions(entry, given);
      if (entry.traits(options).linear) linear.push((await entry.load())(options));
    }
  }
  const samplers = fc.constantFrom(...linear);
  await fc.assert(
    fc.asyncProperty(samplers, fc.integer({ min: 1, max: 24 }), fc.nat(), async (sampler, steps, seed) => {
      const problem = { steps, shift: 0.7, lastTime: 0.95 };
      const draws = normal([64], seed).data;
      const denoise = (input: number, time: number) => 2 * Math.tanh(input * (1 + time));
      let drawn = 0;
      const noise = () => Float64Array.of(draws[drawn++]);
      const [expected] = await sampler.sample({
        ...problem,
        noise,
        variedNoise: noise,
        denoise: ([input], time) => Promise.resolve(Float64Array.of(denoise(input, time))),
      });
      const { times, noises, estimates } = await linearPlan(sampler, problem);
      const sums = estimates[0].map((_, at) =>
        noises.reduce((sum, { weights }, index) => sum + weights[at] * draws[index], 0)
      );
      times.forEach((time, step) => {
        const estimate = denoise(sums[step], time);
        estimates[step].forEach((weight, at) => sums[at] += weight * estimate);
      });
      assertClose(sums.at(-1), expected, 1e-6);
    }),
    { ...SEEDED, numRuns: 400 },
  );
});

Deno.test("a pipeline's search serves the standalone quantizers until it is disposed", async () => {
  const pipeline = await tokenizer().load({ device: "cpu" });
  const codes = Array.from({ length: 50 }, (_, seed) => [...normal([5], seed).data]);
  const vectors = normal([200, 5], 99);
  assert.deepEqual(await vq(codes, pipeline.search).quantize(vectors), await vq(codes).quantize(vectors));
  await pipeline.dispose();
  await assert.rejects(vq(codes, pipeline.search).quantize(vectors), isError("disposed"));
});
