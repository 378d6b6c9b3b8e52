// A user's own generator, sampler and guidance, through public imports alone.
// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { type CustomGenerator, type CustomGuidance, type CustomSampler, type Sampler, tokenizer } from "pixloom";
import { copyModel, isError, largestGap, scratch } from "../support/index.ts";

const CAT = { prompt: "cat face", seed: 7 };
const generator = (given?: unknown, options?: object): any => (tokenizer() as any).generator(given, options);
async function drawn(chain: any, options = {}) {
  await using pipeline = await chain.load({ device: "cpu", threads: 1 });
  return await pipeline.generate({ ...CAT, ...options });
}
const tokensOf = async (chain: any, options = {}) => (await drawn(chain, options)).images[0].tokens;

/** Classifier-free guidance whose push is held within `limit`, so that it is not linear. */
const limited: CustomGuidance<{ limit?: number }> = {
  name: "limited",
  options: { limit: { type: "number", min: 0, max: 1e6, help: "the largest push" } },
  defaults: { limit: 1e6 },
  load: () => ({ scale = 1, limit = 0 }) => ({
    branches: () => 2,
    guide(predictions) {
      const half = predictions.length / 2;
      const push = (index: number) => (scale - 1) * (predictions[index] - predictions[half + index]);
      return predictions.slice(0, half).map((value, index) => value + Math.max(-limit, Math.min(limit, push(index))));
    },
  }),
};

/** The built-in `flow` at one guidance scale of 1, written afresh. */
const plainFlow: CustomGenerator<"continuous", { gain?: number }, { mean: number[]; deviation: number[] }> = {
  name: "plain-flow",
  weights: "flow",
  samplers: ["continuous"],
  options: { gain: { type: "number", min: 0, max: 2, help: "multiplies the latents" } },
  defaults: { gain: 1 },
  load: () => ({ graph, prompts, shapes: { mean, deviation }, latentShape, sampler, options, createRandom }) => ({
    batch: 1,
    stepCount: () => 1,
    async *run(job) {
      const both = await prompts.encode(job);
      const condition = { data: both.data.subarray(0, both.data.length / 2), shape: both.shape.with(0, 1) };
      const random = createRandom(job.pictures[0].seed);
      const noise = () => new Float64Array(latentShape.reduce((a, b) => a * b)).map(() => random.normal());
      async function denoise(state: Float64Array, at: number) {
        const noisy = { data: Float32Array.from(state), shape: [1, ...latentShape] };
        const time = { data: Float32Array.of(at), shape: [1, 1] };
        const outputs = await graph("denoiser").run({ noisy, time, condition }, job.signal);
        job.counter.countModel(1, 1);
        return Float64Array.from(outputs.floats("estimate").data);
      }
      const problem = { denoise, noise, variedNoise: noise, steps: job.steps, shift: sampler.shift, lastTime: 0.95 };
      const data = Float32Array.from(
        await sampler.sampler.sample(problem),
        (value, index) => options.gain! * value * deviation[index % mean.length] + mean[index % mean.length],
      );
      yield { done: 1, latents: [{ data, shape: latentShape }] };
    },
  }),
};

Deno.test("a generator of one's own runs the zoo's weights, with any sampler of its kind", async () => {
  for (const sampler of ["tada", "euler"]) {
    const builtIn = await drawn(generator("flow").sampler(sampler), { scale: 1, count: 2 });
    const own = await drawn(generator(plainFlow).sampler(sampler), { count: 2 });
    assert.ok(largestGap(own.images[1].tokens.data, builtIn.images[1].tokens.data) < 1e-4);
    assert.deepEqual(own.statistics, builtIn.statistics);
  }
  assert.notDeepEqual(await tokensOf(generator(plainFlow, { gain: 0.5 })), await tokensOf(generator(plainFlow)));
  assert.throws(
    () => generator(plainFlow, { gain: 3 }),
    isError("invalid-option", /"gain" must be a number from 0 to 2/),
  );
  assert.throws(() => generator(plainFlow).sampler("categorical"), isError("invalid-chain", /Use "tada"/));
  assert.throws(() => generator(plainFlow).guidance("core2"), isError("invalid-chain", /Use "cfg"/));
  assert.throws(
    () => (tokenizer("movq") as any).generator(plainFlow),
    isError("invalid-chain", /"plain-flow" does not fit/),
  );
});

Deno.test("a generator of one's own has weights of its own, whose manifest is checked against its entry", async () => {
  using folder = scratch();
  const { weights: _, ...entry } = { ...plainFlow, files: ["denoiser"], shapes: ["mean", "deviation"] };
  const fields = { generator: "plain-flow", defaults: { steps: 8, shift: 0.4, gain: 0.5 } };
  const model = copyModel("flow-bright-1", folder.at("model"), {}, fields);
  assert.deepEqual(await tokensOf(generator(entry).model(model)), await tokensOf(generator(plainFlow, { gain: 0.5 })));
  await assert.rejects(drawn(generator(entry)), isError("invalid-chain", /manifest has the generator "plain-flow"/));
  await assert.rejects(drawn(generator().model(model)), isError("invalid-model", /"generator" must be/));
  await assert.rejects(
    drawn(generator({ ...entry, files: ["critic"] }).model(model)),
    isError("invalid-model", /"files.critic" is missing/),
  );
});

Deno.test("guidance of one's own steers every kind of generator, and is never folded into BitDance's weights", async () => {
  for (const name of ["bitdance", "ar", "var", "maskgit", "flow"]) {
    const agreement = async (options: object, scale: number) => {
      const own = await tokensOf(generator(name).guidance(limited, options));
      const builtIn = await tokensOf(generator(name).guidance("cfg", { scale }));
      const values: number[] = Array.from(own.ids ?? own.data);
      return values.filter((value, index) => Math.abs(value - (builtIn.ids ?? builtIn.data)[index]) < 1e-3).length /
        values.length;
    };
    assert.equal(await agreement({ guidanceScale: 3 }, 3), 1, name);
    assert.equal(await agreement({ guidanceScale: 3, limit: 0 }, 1), 1, name);
  }
  // On unit vectors a limit of 1 would pass for a scale of 2. On estimates it seldom binds.
  const held = await tokensOf(generator().guidance(limited, { scale: 3, limit: 1 }));
  assert.notDeepEqual(held.ids, (await tokensOf(generator(), { scale: 2 })).ids);
});

Deno.test("a guide is released however its batch ends", async () => {
  let released = 0;
  const counting: CustomGuidance = {
    name: "counting",
    load: () => () => ({ branches: () => 1, guide: (predictions) => predictions, release: () => released++ }),
  };
  await using pipeline = await generator().guidance(counting).load({ device: "cpu" });
  await pipeline.generate(CAT);
  for await (const _ of pipeline.stream(CAT)) break;
  assert.equal(released, 2);
});

Deno.test("a sampler's entry has options, and BitDance folds it only if it says that it is linear", async () => {
  const lengths = new Set<number>();
  const clamping: CustomSampler<"continuous", { limit?: number }> = {
    name: "clamping",
    kind: "continuous",
    options: { limit: { type: "number", min: 0, max: 100, help: "of the estimate" } },
    load: () => ({ limit = 100 }) => ({
      name: "clamping",
      async sample({ denoise, noise }) {
        const estimate = await denoise(noise(), 0);
        lengths.add(estimate.length);
        return estimate.map((value) => Math.max(-limit, Math.min(limit, value)));
      },
    }),
  };
  const bare: Sampler = (await clamping.load())({ limit: 0.5 });
  const clamped = await tokensOf(generator().sampler(clamping, { limit: 0.5, steps: 1 }));
  assert.deepEqual(clamped, await tokensOf(generator().sampler(bare)));
  const free = await tokensOf(generator().sampler(clamping, { steps: 1 }));
  assert.notDeepEqual(clamped, free);
  assert.equal(lengths.size, 1);
  assert.deepEqual(
    await tokensOf(generator().sampler({ ...clamping, traits: () => ({ linear: true }) }, { steps: 1 })),
    free,
  );
  assert.equal(lengths.size, 2, "a linear sampler is run on unit vectors");
});

Deno.test("a slip in one's own method is named", async () => {
  const refused = (chain: () => unknown, message: RegExp) => assert.throws(chain, isError("invalid-chain", message));
  refused(() => generator({ name: "mine", samplers: ["tokens"] }), /Your own generator: "load" must be a function/);
  refused(() => generator({ ...plainFlow, weights: "gan" }), /"weights" must be "bitdance"/);
  refused(
    () => generator().guidance({ ...limited, options: { limit: { type: "float" } } }),
    /"options.limit.type" must be "number"/,
  );

  const failing = (chain: any, message: RegExp) => assert.rejects(drawn(chain), isError("invalid-option", message));
  const guiding = (guide: object) => generator("ar").guidance({ name: "mine", load: () => () => guide });
  const firstHalf = (predictions: Float32Array) => predictions.subarray(0, 4096);
  await failing(guiding({ branches: () => 2 }), /guidance "mine" must make an object with guide\(\)/);
  await failing(guiding({ branches: () => 3, guide: firstHalf }), /1 or 2 branches, but gave 3/);
  await failing(guiding({ branches: () => 2, guide: (all: Float32Array) => all }), /as long as one branch/);
  await failing(
    guiding({ branches: ({ index }: any) => index === 0 ? 1 : 2, guide: firstHalf }),
    /from 1 branch back to 2/,
  );
  const yielding = (...results: object[]) =>
    generator({ ...plainFlow, load: () => () => ({ stepCount: () => 1, run: () => ReadableStream.from(results) }) });
  await failing(yielding(), /must count "done" up to its stepCount\(\), which is 1/);
  await failing(yielding({ done: 1, ids: [new Uint32Array(64)] }), /must yield "latents"/);
  await assert.rejects(
    drawn(generator({ ...plainFlow, load: () => ({}) })),
    isError("invalid-chain", /must give a function/),
  );
});
