// Every 32 px starter generator, through the builder. `icons_test.ts` has those of 128 px.
// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { loadJudge, namesFor, tokenizer } from "../../mod.ts";
import { cosine } from "../../src/metrics/features.ts";
import { MODELS } from "../../zoo/starters.ts";
import { assertFollows, copyModel, isError, largestGap, scratch } from "../support/index.ts";
import { assertDrawsAsPyTorch } from "../support/pytorch.ts";

const on = (id: string): any => tokenizer().model(id).generator();
const load = (chain: any, device = "cpu") => chain.load({ device, threads: 1 });
const CAT = { prompt: "cat face", seed: 7 };
async function drawn(chain: any, options = {}) {
  await using pipeline = await load(chain);
  return await pipeline.generate({ ...CAT, ...options });
}
const pixelsOf = async (chain: any, options = {}) => (await drawn(chain, options)).images[0].data;
const AR = "ar-group-vq-1";
const VAR = "var-multi-scale-1";
const FLOW = "flow-bright-1";
const judge = await loadJudge({ device: "cpu" });
const SUBJECTS = ["red heart", "evergreen tree", "banana", "soccer ball", "blue car"];

for (const { id, generator, size } of MODELS) {
  if (size !== 32) continue;
  const samplers = namesFor("sampler", { generator });
  const guidances = namesFor("guidance", { generator });

  Deno.test(`${id} draws what PyTorch draws, on cpu and wasm`, () => assertDrawsAsPyTorch(id, generator));

  const methods = [
    ...samplers.slice(0, samplers[0] === "tada" ? 1 : 2).map((name) => [name, on(id).sampler(name)]),
    ...guidances.slice(1).map((name) => [name, on(id).guidance(name)]),
    ...generator === "var" ? [["lsrs and ssg", on(id).sampler("lsrs").guidance("ssg")]] : [],
  ];
  for (const [name, chain] of methods) {
    Deno.test(`${id} with ${name} follows prompts and seeds, streams and stops`, async () => {
      await using pipeline = await load(chain);
      const { images } = await pipeline.generate({ prompt: SUBJECTS, seed: 0, count: 2 });
      const seen = await judge.see(images);
      const read = await judge.read(SUBJECTS);
      const right = seen.filter(({ subject: each }, index) =>
        read.every((other) => cosine(each, other) <= cosine(each, read[index >> 1]))
      );
      assert.ok(right.length >= 8, `${right.length} of 10 fit their prompts`);
      assert.notDeepEqual(images[6].data, images[7].data);

      const { prompt, seed, data, tokens } = images[7];
      const previews: any[] = await Array.fromAsync(pipeline.stream({ prompt, seed }));
      assert.ok(
        previews.length >= 3 &&
          previews.every(({ done, total }, index) => done === index + 1 && total === previews.length),
      );
      assert.notDeepEqual(previews[0].images[0].data, data);
      // No quantizer hides the rounding in which a batch differs from a lone picture.
      assert.ok(largestGap(previews.at(-1).images[0].data, data) <= +(generator === "flow"));
      assert.deepEqual((await pipeline.decode(tokens.pxl())).data, data);

      const stop = new AbortController();
      let last = 0;
      const onProgress = ({ done }: any) => (last = done) === 1 && stop.abort();
      await assert.rejects(pipeline.generate({ prompt, signal: stop.signal, onProgress }), isError("aborted"));
      assert.ok(last <= 2);
      for await (const _ of pipeline.stream({ prompt })) break;
    });
  }
}

Deno.test("a sampler or a guidance method picks the generator that has it", async () => {
  const cases: [any, string[]][] = [
    [tokenizer().generator().sampler("lantern"), ["conv-group-vq-1", "rear-group-vq-1", "lantern-rear-1"]],
    [tokenizer().generator().guidance("ssg"), ["conv-group-vq-1", "conv-multi-scale-1", VAR]],
    [tokenizer().generator().sampler("euler").guidance("core2"), ["bright-1", FLOW, "core2-flow-bright-1"]],
    [tokenizer("fae").generator(), ["fae-1", "flow-fae-1"]],
    [tokenizer().quantizer("binary").generator(), ["conv-group-vq-1", "conv-binary-1", "bitdance-binary-1"]],
  ];
  for (const [chain, ids] of cases) {
    await using pipeline = await load(chain);
    assert.deepEqual(pipeline.models.map(({ id }: any) => id), ids);
  }
});

Deno.test("models that do not fit the chain, and helpers that are missing, are named", async () => {
  using folder = scratch();
  const mine = copyModel(AR, folder.at("mine"), {}, { id: "mine" });
  const continuous = { name: "own", sample: ({ noise }: any) => noise() };
  const cases: [any, RegExp][] = [
    [on(AR).generator("var"), /does not fit the generator "var"/],
    [on(AR).sampler("tada"), /does not fit the sampler "tada". Use "categorical" or "lantern"/],
    [on(AR).sampler(continuous), /has sample\(\), but .* needs one with probabilities\(\)/],
    [on(AR).guidance("core2", { mode: "zigzag" }), /only the generator "flow"/],
    [on("lantern-ar-1"), /serves "lantern", which this chain does not use/],
    [on(mine).sampler("lantern"), /trained for "mine", and the zoo has none/],
    [on("judge-1"), /is a judge/],
  ];
  for (const [chain, message] of cases) await assert.rejects(load(chain), isError("invalid-chain", message));
  await assert.rejects(
    load(on(AR).model("lantern-rear-1").sampler("lantern")),
    isError("model-mismatch", /was trained on/),
  );
  await using named = await load(on(mine).model("lantern-ar-1").sampler("lantern"));
  assert.deepEqual(named.models.slice(1).map(({ id }: any) => id), ["mine", "lantern-ar-1"]);
});

Deno.test("options that a chain cannot use are refused", async () => {
  await assert.rejects(drawn(on(AR), { steps: 4 }), isError("invalid-option", /"ar" has a fixed number of steps/));
  await assert.rejects(
    drawn(on(FLOW).sampler("euler"), { variation: 1 }),
    isError("invalid-option", /need the sampler "tada"/),
  );
  await assert.rejects(
    drawn(on(FLOW).guidance("core2", { mode: "fast" }), { scale: 3 }),
    isError("invalid-option", /takes no other/),
  );
  assert.throws(
    () => on(AR).sampler("lantern", { draft: "chain", breadth: 3 }),
    isError("invalid-option", /"breadth" is for the draft "tree"/),
  );
  assert.throws(
    () => on(AR).guidance("cfg", { interval: [0.6, 0.2] }),
    isError("invalid-option", /must not end before/),
  );
});

Deno.test("a user's own sampler of tokens plugs in, and is checked", async () => {
  const likeliest = (logits: Float32Array) => {
    const top = Math.max(...logits);
    return logits.map((each) => +(each === top));
  };
  const own = (probabilities: unknown) => (tokenizer() as any).generator("ar").sampler({ name: "own", probabilities });
  assert.deepEqual(await pixelsOf(own(likeliest)), await pixelsOf(on(AR).sampler("categorical", { temperature: 0 })));
  for (
    const wrong of [() => [1], (logits: Float32Array) => logits.fill(0), (logits: Float32Array) => logits.fill(NaN)]
  ) {
    await assert.rejects(drawn(own(wrong)), isError("invalid-option", /"own" must give a Float32Array of 4096/));
  }
});

Deno.test("greedy and exact, lantern draws the generator's own picture from its rolled-back cache", async () => {
  for (const guidance of [{ scale: 1 }, { scale: 3, ramp: "power-cosine", interval: [0, 0.7] }]) {
    const chain = on(AR).guidance("cfg", guidance);
    const expected = await pixelsOf(chain.sampler("categorical", { temperature: 0 }));
    for (const draft of ["chain", "tree"]) {
      const { images, statistics } = await drawn(chain.sampler("lantern", { temperature: 0, delta: 0, draft }));
      assert.deepEqual(images[0].data, expected);
      assert.ok(statistics.drafts.acceptedLength > 1 && statistics.drafts.borrowedMass === 0);
    }
  }
});

Deno.test("at delta 0, lantern's tokens follow the generator's distribution", async () => {
  // Early tokens, at a temperature that spreads them. The reference law is exact: the sampler's own probabilities.
  const options = { temperature: 1.5, topK: 3 };
  const { categorical } = await import("../../src/samplers/categorical.ts");
  const laws = [] as Float32Array[];
  const prompt = "red square";
  const recording = {
    name: "recording",
    probabilities(logits: Float32Array, step: any) {
      const law = categorical(options).probabilities(logits, step);
      if (step.index < 3) laws.push(law);
      if (step.index >= 2) return law;
      const codes = [...law.keys()].filter((code) => law[code] > 0);
      return law.map((_, code) => +(code === codes[branch[step.index]]));
    },
  };
  let branch = [0, 0];
  const firstPatch = async (pipeline: any, seed: number, count: number) => {
    for await (const { images } of pipeline.stream({ prompt, seed, count })) {
      return images.map(({ tokens: { ids } }: any) => [ids[0], ids[1], ids[8]].join());
    }
  };
  const exact = new Map<string, number>();
  await using recorder = await load(on(AR).sampler(recording));
  for (branch of [0, 1, 2].flatMap((first) => [0, 1, 2].map((second) => [first, second]))) {
    const [first, second] = (await firstPatch(recorder, 0, 1))[0].split(",");
    const [one, two, three] = laws.splice(0);
    three.forEach((third, code) =>
      third > 0 && exact.set([first, second, code].join(), one[first] * two[second] * third)
    );
  }
  for (const draft of ["chain", "tree"]) {
    await using pipeline = await load(on(AR).sampler("lantern", { ...options, delta: 0, draft, depth: 2 }));
    const starts = [];
    for (let seed = 0; seed < 384; seed += 32) starts.push(...await firstPatch(pipeline, seed, 32));
    assertFollows(starts.map((start) => [...exact.keys()].indexOf(start)), [...exact.values()]);
  }
});

Deno.test("at its default, lantern needs at most half the calls of the generator", async () => {
  for (const id of [AR, "rear-group-vq-1"]) {
    const { modelCalls, helperCalls, drafts } =
      (await drawn(on(id).sampler("lantern"), { prompt: SUBJECTS, count: 2 })).statistics;
    assert.ok(modelCalls <= 32 && helperCalls > 0, `${modelCalls} calls`);
    assert.ok(
      Math.abs(drafts.acceptedLength * modelCalls - 64) < 1e-9 && drafts.acceptanceRate < 1 && drafts.borrowedMass > 0,
    );
  }
});

Deno.test("core2 costs T + S passes, and is plain guidance at strength 1", async () => {
  for (const [id, options, steps] of [[AR, {}, 64], [FLOW, { steps: 8 }, 8]] as const) {
    const cost = async (settings: object) => (await drawn(on(id).guidance("core2", settings), options)).statistics;
    assert.deepEqual(await cost({ mode: "fast" }), { modelCalls: steps, modelPasses: steps, helperCalls: steps });
    assert.equal((await cost({ slowSteps: 3 })).modelPasses, steps + 3);
    const slow = await drawn(on(id).guidance("core2", { mode: "slow", strength: 1, scale: 2 }), options);
    const plain = await pixelsOf(on(id).guidance("cfg", { scale: 2, ramp: "constant", interval: [0, 1] }), options);
    assert.ok(slow.statistics.modelPasses === 2 * steps && largestGap(slow.images[0].data, plain) <= 1);
  }
  const zigzag = await drawn(on(FLOW).sampler("euler").guidance("core2", { mode: "zigzag" }), { steps: 4 });
  assert.deepEqual(zigzag.statistics, { modelCalls: 10, modelPasses: 17, helperCalls: 7 });
});

Deno.test("lsrs and ssg leave var as it is when they are off, and call it no more often when on", async () => {
  const plain = await pixelsOf(on(VAR));
  for (const options of [{ candidates: 1 }, { firstScale: 7 }]) {
    assert.deepEqual(await pixelsOf(on(VAR).sampler("lsrs", options)), plain);
  }
  assert.deepEqual(await pixelsOf(on(VAR).guidance("ssg", { strength: 0 })), plain);
  const both = await drawn(
    on(VAR).sampler("lsrs", { candidates: 4, firstScale: 2 }).guidance("ssg", { strength: 0.5 }),
  );
  assert.notDeepEqual(both.images[0].data, plain);
  assert.deepEqual(both.statistics, { modelCalls: 6, modelPasses: 12, helperCalls: 5 });
  const firstToken = async (scale: number) =>
    (await drawn(on(VAR).guidance("cfg", { scale, ramp: "linear" }))).images[0].tokens.ids[0];
  assert.equal(await firstToken(9), await firstToken(1));
});

Deno.test("variations keep the seed's picture as 0, and stray further with more detail", async () => {
  const spread = async (detail: number) => {
    const chain = on(FLOW).sampler("tada", { detail });
    const { images } = await drawn(chain, { variation: 0, count: 5 });
    assert.deepEqual(
      images.map(({ seed, variation }: any) => [seed, variation]),
      [0, 1, 2, 3, 4].map((each) => [7, each]),
    );
    assert.deepEqual(images[0].data, await pixelsOf(chain));
    assert.deepEqual(images[3].data, await pixelsOf(chain, { variation: 3 }));
    const gap = ({ data }: any) =>
      data.reduce((sum: number, value: number, index: number) => sum + Math.abs(value - images[0].data[index]), 0);
    return images.reduce((sum: number, image: any) => sum + gap(image), 0);
  };
  const little = await spread(0.01);
  const some = await spread(1);
  const much = await spread(100);
  assert.ok(0 < little && little < some && some < much, `${[little, some, much]}`);
});

Deno.test("flow works with every continuous sampler", async () => {
  const pictures = new Set();
  for (const name of namesFor("sampler", { generator: "flow" })) {
    const { images, statistics } = await drawn(on("flow-fae-1").sampler(name), { prompt: "red heart" });
    const [{ subject: seen }] = await judge.see(images);
    const [heart, tree] = await judge.read(SUBJECTS);
    assert.ok(cosine(seen, heart) > cosine(seen, tree));
    assert.equal(statistics.modelCalls, name === "sde" ? 20 : 8);
    pictures.add(images[0].data.join());
  }
  assert.equal(pictures.size, 7);
});
