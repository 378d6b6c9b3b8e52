// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { type Progress, tokenizer } from "../../mod.ts";
import { patchOrder } from "../../src/math/patches.ts";
import { copyModel, fixturePath, GENERATOR, isError, scratch } from "../support/index.ts";

const chain = tokenizer().quantizer("group-vq").generator("bitdance");
const pipeline = await chain.sampler("tada").load({ device: "cpu" });
const pixels = async (options: any, on = pipeline) =>
  (await on.generate({ prompt: "cat face", seed: 7, ...options })).images[0].data;

Deno.test("patches go in raster order, as do the cells within one", () => {
  assert.deepEqual(patchOrder(4, 4, 2).flat().slice(0, 8), [0, 1, 4, 5, 2, 3, 6, 7]);
  assert.deepEqual(patchOrder(4, 6, 2).flat().sort((a, b) => a - b), [...Array(24).keys()]);
});

Deno.test("a seed gives the same picture again, and a random seed is reported", async () => {
  const { images, seed } = await pipeline.generate({ prompt: "cat face" });
  assert.deepEqual([images.length, images[0].width, images[0].height], [1, 32, 32]);
  assert.deepEqual(await pixels({ seed }), images[0].data);
  assert.notDeepEqual(await pixels({ seed: 7 }), await pixels({ seed: 8 }));
  assert.deepEqual((await pipeline.decode(images[0].tokens.pxl())).data, images[0].data);
});

Deno.test("a picture does not depend on its place in a batch", async () => {
  const prompt = ["rocket", "smiling face with sunglasses"];
  const { images } = await pipeline.generate({ prompt, count: 17, seed: 2 ** 32 - 2 });
  assert.deepEqual(images.slice(0, 3).map(({ seed }) => seed), [2 ** 32 - 2, 2 ** 32 - 1, 0]);
  for (const index of [0, 16, 17, 33]) {
    const { prompt: text, seed, data } = images[index];
    assert.equal(text, prompt[Math.floor(index / 17)]);
    assert.deepEqual(await pixels({ prompt: text, seed }), data);
  }
});

Deno.test("overlapping calls give what they give alone, and one that fails harms no other", async () => {
  const calls = [{ seed: 1 }, { seed: 2, prompt: "pizza", steps: 3 }, { seed: 3, scale: 1 }];
  const alone = [];
  for (const options of calls) alone.push(await pixels(options));
  const stop = new AbortController();
  const failing = assert.rejects(pixels({ signal: stop.signal, onProgress: () => stop.abort() }), isError("aborted"));
  assert.deepEqual(await Promise.all(calls.map((options) => pixels(options))), alone);
  await failing;
});

Deno.test("options of the call override those of the chain", async () => {
  await using tuned = await chain.sampler("tada", { steps: 3 }).guidance("cfg", { scale: 5 }).load({ device: "cpu" });
  assert.deepEqual(await pixels({}, tuned), await pixels({ steps: 3, scale: 5 }));
  assert.deepEqual(await pixels({ steps: 4, scale: 1 }, tuned), await pixels({ steps: 4, scale: 1 }));
  assert.notDeepEqual(await pixels({ scale: 1 }), await pixels({ scale: 5 }));
});

Deno.test("stream fills the picture patch by patch and ends on the result", async () => {
  const previews = await Array.fromAsync(pipeline.stream({ prompt: "cat face", seed: 7 }));
  assert.deepEqual(
    previews.map(({ done, total }) => `${done}/${total}`),
    Array.from({ length: 16 }, (_, index) => `${index + 1}/16`),
  );
  const half = previews[7].images[0].data;
  assert.ok(half.subarray(0, half.length / 2).some(Boolean));
  assert.ok(!half.subarray(half.length / 2).some(Boolean));
  assert.deepEqual(previews[15].images[0].data, await pixels({}));
});

Deno.test("leaving a stream, or aborting, stops the work", async () => {
  const events: Progress[] = [];
  for await (const _ of pipeline.stream({ prompt: "cat", onProgress: (event) => events.push(event) })) break;
  assert.deepEqual(events, [{ stage: "generate", done: 1, total: 16 }]);

  const stop = new AbortController();
  let last = 0;
  const onProgress = ({ done }: Progress) => (last = done) === 3 && stop.abort("enough");
  await assert.rejects(pixels({ signal: stop.signal, onProgress }), {
    code: "aborted",
    name: "AbortError",
    cause: "enough",
  });
  assert.equal(last, 3);
});

Deno.test("a timer can abort on wasm, which runs in microtasks", async () => {
  await using wasm = await chain.load({ device: "wasm" });
  const stop = new AbortController();
  setTimeout(() => stop.abort());
  await assert.rejects(pixels({ signal: stop.signal }, wasm), isError("aborted"));
});

Deno.test("dispose ends calls in progress and later ones, and may be repeated", async () => {
  const own = await chain.load();
  const paused = own.stream({ prompt: "cat" });
  await paused.next();
  const running = assert.rejects(pixels({}, own), isError("disposed"));
  await own.dispose();
  await own.dispose();
  await running;
  await assert.rejects(paused.next(), isError("disposed"));
  await assert.rejects(own.encode({ width: 1, height: 1, data: new Uint8Array(4) }), isError("disposed"));
});

Deno.test("each sampler gives its own picture, and a user's own plugs in", async () => {
  const pictures = new Set();
  for (const name of ["tada", "euler", "multistep", "sde"] as const) {
    await using named = await chain.sampler(name).load({ device: "cpu" });
    pictures.add((await pixels({}, named)).join());
  }
  assert.equal(pictures.size, 4);
  await using own = await chain.sampler({ name: "one-step", sample: ({ denoise, noise }) => denoise(noise(), 0) }).load(
    { device: "cpu" },
  );
  await using euler = await chain.sampler("euler", { steps: 1 }).load({ device: "cpu" });
  assert.deepEqual(await pixels({}, own), await pixels({}, euler));
});

Deno.test("a non-finite output is an error, not a picture", async () => {
  using folder = scratch();
  const broken = copyModel(GENERATOR, folder.at("broken"), { solver: readFileSync(fixturePath("nan_solver.onnx")) });
  await using model = await chain.model(broken).load();
  await assert.rejects(pixels({}, model), isError("non-finite-output", /solver\.onnx gave NaN/));
  await using sampler = await chain.sampler({ name: "wild", sample: ({ noise }) => Promise.resolve(noise().fill(NaN)) })
    .load();
  await assert.rejects(pixels({}, sampler), isError("non-finite-output", /sampler "wild"/));
});

Deno.test("wrong options are named", async () => {
  const cases: [unknown, RegExp][] = [
    [{ seed: -1 }, /"seed" must be a whole number from 0 to 4294967295, but is -1/],
    [{ seed: 1.5 }, /"seed" must be a whole number/],
    [{ count: 0 }, /"count" must be/],
    [{ steps: "6" }, /"steps" must be .* but is "6"/],
    [{ scale: NaN }, /"scale" must be .* but is NaN/],
    [{ prompt: undefined }, /"prompt" must be text/],
    [{ prompt: [] }, /"prompt" must hold a prompt/],
    [{ prompt: ["cat", "dog"], count: 6000 }, /at most 10000 pictures/],
    [{ promt: "cat" }, /no option "promt" \(did you mean "prompt"\?\); use "prompt"/],
  ];
  for (const [options, message] of cases) await assert.rejects(pixels(options), isError("invalid-option", message));
  await assert.rejects(pipeline.generate("cat" as any), isError("invalid-option", /such as \{ prompt/));
});

Deno.test("the way a prompt is typed does not change the picture, and unknown words are reported", async () => {
  const { images, unknownWords } = await pipeline.generate({ prompt: "Please, FACES of a zzyzx cat!", seed: 7 });
  assert.deepEqual(images[0].data, await pixels({ prompt: "🐱" }));
  assert.deepEqual(unknownWords, [{ word: "zzyzx", suggestions: [] }]);
  await assert.rejects(pixels({ prompt: ["cat", "zzyzx"] }), isError("unknown-prompt", /zzyzx/));
});
