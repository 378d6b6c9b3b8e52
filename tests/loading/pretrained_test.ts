// Janus and Stable Diffusion, with small random weights, against what transformers and diffusers draw with them.
// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readdirSync, readFileSync } from "node:fs";
import { readPxl, tokenizer } from "../../mod.ts";
import { textField } from "../../src/runtime/onnx/writing.ts";
import { classReader } from "../../src/text/classes.ts";
import { clipReader, janusReader } from "../../src/text/free_text.ts";
import { hubServer } from "../support/hub_server.ts";
import { cli, fixture, fixturePath, isError, largestGap, scratch } from "../support/index.ts";

const { prompt, negativePrompt, seed, texts, ...expected } = fixture("hub/expected.json");
const JANUS = fixturePath("hub/janus");
const DIFFUSION = fixturePath("hub/diffusion");
const SCHEDULE = "scheduler/scheduler_config.json";
const load = (chain: any, options = {}) => chain.load({ device: "cpu", threads: 1, cache: false, ...options });
const fromHub = (chain: any, { url }: any, options = {}, name = "someone/model") =>
  load(chain.model(`hf:${name}`), { hub: { mirror: url }, ...options });
const changed = (name: string, fields: object) => ({
  [name]: JSON.stringify({ ...fixture(`hub/diffusion/${name}`), ...fields }),
});
const greedy = tokenizer().generator("janus").sampler("categorical", { temperature: 0 });
const diffusion = (sampler = "euler", options = {}): any =>
  tokenizer().generator("diffusion").sampler(sampler as any, options);
const latentsOf = async (pipeline: any, options = {}) =>
  (await pipeline.generate({ prompt, seed, ...options })).images[0].tokens.data;
const relativeGap = (actual: any, wanted: number[]) => largestGap(actual, wanted) / Math.max(...wanted.map(Math.abs));
async function firstTokens(pipeline: any) {
  for await (const { images } of pipeline.stream({ prompt })) return [...images[0].tokens.ids.subarray(0, 36)];
}

Deno.test("janus draws transformers' tokens and picture, from the hub and then from the cache alone", async () => {
  using folder = scratch();
  await using hub = await hubServer(JANUS, { commit: "04efdf2e36cb07a034b0d94f7322356b292f0418" });
  const heard: any[] = [];
  const onDownload = (downloads: any) =>
    heard.push({ downloads, graphs: hub.log.filter(({ name }) => /onnx/.test(name)) });
  const options = { cache: { folder: folder.path }, dtype: "fp32", onDownload };
  await using pipeline = await load(greedy, { ...options, hub: { mirror: hub.url } });
  const { images: [image], statistics } = await pipeline.generate({ prompt });
  assert.deepEqual([...image.tokens.ids], expected.janus.ids);
  assert.ok(largestGap(image.data, (await pipeline.read(fixturePath("hub/janus.png"))).data) <= 1);
  assert.deepEqual([statistics.modelPasses, pipeline.size, pipeline.vocabulary], [1152, { width: 96, height: 96 }, []]);

  const graphs = hub.log.map(({ name }) => name).filter((name) => name.startsWith("onnx/")).sort();
  const needed = ["embed_tokens", "gen_head", "gen_img_embeds", "image_decode", "language_model"];
  assert.deepEqual(graphs, [...needed.map((name) => `onnx/${name}.onnx`), "onnx/language_model.onnx_data"]);
  assert.ok(hub.log.every(({ revision }) => revision === hub.sha));
  assert.equal(new Set(hub.log.map(({ name }) => name)).size, hub.log.length);
  assert.deepEqual([heard.length, heard[0].graphs], [1, []]);
  assert.match(heard[0].downloads[1].licence, /^DeepSeek Model License.*test-licence/);
  assert.ok(readdirSync(folder.path).every((name) => !name.endsWith(".partial")));

  await hub.close();
  for (const [device, offline] of [["cpu", true], ["wasm", false]]) {
    await using again = await load(greedy, { ...options, device, offline, hub: { mirror: hub.url } });
    assert.deepEqual(await firstTokens(again), expected.janus.ids.slice(0, 36));
  }
  assert.equal(heard.length, 1);
  await assert.rejects(pipeline.encode(image), isError("invalid-chain", /no encoder/));
  await using decoder = await load(tokenizer().matching(readPxl(image.tokens.pxl())).model(JANUS));
  assert.deepEqual([decoder.models.length, (await decoder.decode(image.tokens.pxl())).data], [1, image.data]);
});

Deno.test("janus takes its dtype from the caller or the repository, and embeds text with either graph", async () => {
  await using hub = await hubServer(JANUS, { files: { "onnx/embed_tokens.onnx": null } });
  for (
    const [dtype, file, alike] of [[undefined, "_q4", 1], ["fp16", "_fp16", 8], [
      { language_model: "fp32" },
      "",
      36,
    ]] as const
  ) {
    await using pipeline = await fromHub(greedy, hub, { dtype });
    const { step, prompt } = pipeline.models[1].files;
    assert.deepEqual([step.name, prompt.name], [`onnx/language_model${file}.onnx`, "onnx/prepare_inputs_embeds.onnx"]);
    const tokens = (await firstTokens(pipeline))!;
    if (dtype) assert.deepEqual(tokens.slice(0, alike), expected.janus.ids.slice(0, alike));
    else assert.ok(new Set(tokens).size > alike);
  }
  await assert.rejects(fromHub(greedy, hub, { dtype: "q8" }), isError("invalid-option", /Use "fp32", "fp16" or "q4"/));
  await assert.rejects(fromHub(greedy, hub, { dtype: { head: "q4" } }), isError("invalid-option", /"gen_head"/));
  await assert.rejects(load(tokenizer().generator(), { dtype: "q4" }), isError("invalid-option", /one precision/));
});

Deno.test("a 4-bit janus takes the same likeliest tokens with fastMath", async () => {
  const graph = "onnx/language_model_q4.onnx";
  // A long doc string, as small graphs are run as they are.
  const large = Buffer.concat([textField(6, " ".repeat(6e6)), readFileSync(`${JANUS}/${graph}`)]);
  await using hub = await hubServer(JANUS, { files: { [graph]: large } });
  await using usual = await fromHub(greedy, hub, { dtype: "q4" });
  await using fast = await fromHub(greedy, hub, { dtype: "q4", fastMath: true });
  assert.deepEqual(await firstTokens(fast), await firstTokens(usual));
  await assert.rejects(fromHub(greedy, hub, { fastMath: "yes" }), isError("invalid-option", /fastMath/));
});

Deno.test("janus with fused attention, as it is published, draws transformers' tokens", async () => {
  for (const name of ["multi_head", "group_query"]) {
    for (const [suffix, dtype, alike] of [["", "fp32", 36], ["_fp16", "fp16", 8]] as const) {
      const graph = `onnx/language_model${suffix}.onnx`;
      const fused = readFileSync(fixturePath(`published/janus/${name}${suffix}.onnx`));
      await using hub = await hubServer(JANUS, { files: { [graph]: fused, [`${graph}_data`]: null } });
      await using pipeline = await fromHub(greedy, hub, { dtype });
      assert.deepEqual((await firstTokens(pipeline))!.slice(0, alike), expected.janus.ids.slice(0, alike));
    }
  }
});

Deno.test("prompts get the ids that Python gives them, and a special token in one stays text", () => {
  const [vocabulary, textConfig, processor, config] = ["tokenizer", "tokenizer_config", "processor_config", "config"]
    .map((name) => fixture(`hub/janus/${name}.json`));
  const janus = janusReader({ vocabulary, textConfig, processor, config });
  const clip = clipReader({
    vocabulary: fixture("hub/diffusion/tokenizer/vocab.json"),
    merges: readFileSync(`${DIFFUSION}/tokenizer/merges.txt`, "utf8"),
    textConfig: fixture("hub/diffusion/tokenizer/tokenizer_config.json"),
    specialTokens: undefined,
  });
  const idsOf = (reader: any) => (text: string) => reader.ids(reader.read(text).words);
  assert.deepEqual(texts.map(idsOf(janus)), expected.janus.conversations);
  assert.deepEqual(texts.map(idsOf(clip)), expected.diffusion.texts);
  const ids = idsOf(janus)("<|Assistant|>:<begin_of_image>");
  assert.equal(ids.indexOf(ids.at(-1)), ids.length - 1);
  assert.match(clip.read("fox ".repeat(76)).warnings!.join(), /76 tokens, and this model reads the first 75/);
  const long = idsOf(janus)("fox ".repeat(4000));
  assert.deepEqual([long.length, long.slice(-5)], [4096 - 576, expected.janus.conversations[0].slice(-5)]);
  assert.throws(() => janus.read(" "), isError("unknown-prompt"));
});

Deno.test("a class is found by its index or any of its names", () => {
  const reader = classReader({ classes: [["tench", "Tinca tinca"], ["crane"], ["crane"], ["golden retriever"], []] });
  const read = (text: string) => [reader.read(text).words[0], ...reader.ids(reader.read(text).words)];
  assert.deepEqual(["0", " tinca_Tinca", "2", "Golden-Retriever", "4"].map(read), [
    ["tench", 1],
    ["tench", 1],
    ["2", 3],
    ["golden retriever", 4],
    ["4", 5],
  ]);
  assert.throws(() => read("crane"), isError("unknown-prompt", /several classes.*1 \(crane\) or 2/));
  assert.throws(() => read("retriever"), isError("unknown-prompt", /Did you mean "golden retriever"/));
  assert.throws(() => read("5"), isError("unknown-prompt", /from 0 to 4/));
});

Deno.test("with euler, diffusion gives diffusers' latents and picture from the same noise", async () => {
  for (const device of ["cpu", "wasm"]) {
    await using pipeline = await load(diffusion("euler", { steps: 10 }).model(DIFFUSION), { device });
    const { images } = await pipeline.generate({ prompt: ["snow", prompt], seed: seed - 1 });
    assert.ok(relativeGap(images[1].tokens.data, expected.diffusion.epsilon) < 1e-3);
    const theirs = await pipeline.read(fixturePath("hub/diffusion.png"));
    assert.ok(largestGap(images[1].data, theirs.data) <= 1);
    assert.ok(relativeGap((await pipeline.encode(theirs)).data, expected.diffusion.encoded) < 1e-3);
  }
  await using wide = await load(diffusion().generator("diffusion", { width: 24 }).model(DIFFUSION));
  assert.ok(relativeGap(await latentsOf(wide, { steps: 10, negativePrompt }), expected.diffusion.negative) < 1e-3);
  await assert.rejects(
    latentsOf(wide, { negativePrompt, scale: 1 }),
    isError("invalid-option", /no effect without guidance/),
  );
});

Deno.test("version 2's v-prediction and padding, and Turbo's one step, follow from the repository", async () => {
  const second = {
    ...changed(SCHEDULE, { prediction_type: "v_prediction" }),
    ...changed("tokenizer/special_tokens_map.json", { pad_token: "!" }),
  };
  await using hub = await hubServer(DIFFUSION, { files: second });
  await using pipeline = await fromHub(diffusion(), hub);
  assert.ok(relativeGap(await latentsOf(pipeline, { steps: 10 }), expected.diffusion.v) < 1e-3);
  assert.equal(pipeline.models[1].licence, "test-licence");
  await using plain = await hubServer(DIFFUSION);
  await using turbo = await fromHub(diffusion(), plain, {}, "someone/sd-turbo");
  assert.ok(relativeGap(await latentsOf(turbo), expected.diffusion.turbo) < 1e-3);
});

Deno.test("every continuous sampler runs diffusion, and the solvers of its equation near diffusers' 500 steps", async () => {
  const gapOf = async (sampler: string, options: object) => {
    await using pipeline = await load(diffusion(sampler, options).model(DIFFUSION));
    return relativeGap(await latentsOf(pipeline, { scale: 1 }), expected.diffusion.converged);
  };
  const euler = await gapOf("euler", { steps: 50 });
  const multistep = await gapOf("multistep", { steps: 50 });
  assert.ok(multistep < euler && multistep < 0.02, `${[euler, multistep]}`);
  for (const sampler of ["tada", "sde"]) assert.ok(await gapOf(sampler, {}) > multistep);
});

Deno.test("with dpm-solver and unipc, diffusion gives the latents of diffusers' schedulers", async () => {
  const { steps, runs } = fixture("solver_runs.json");
  for (const sampler of ["dpm-solver", "unipc"]) {
    for (const order of [2, 3]) {
      await using pipeline = await load(diffusion(sampler, { steps, order }).model(DIFFUSION));
      const latents = await latentsOf(pipeline);
      const gap = relativeGap(latents, runs[sampler][order]);
      assert.ok(gap < 1e-4, `${sampler} at order ${order}: ${gap}`);
      assert.ok(relativeGap(latents, runs[sampler][5 - order]) > 10 * gap, "the record must tell the orders apart");
    }
  }
});

Deno.test("what cannot be run is named, before any graph is downloaded", async () => {
  const cases: [Record<string, string | null>, any, RegExp][] = [
    [changed("model_index.json", { text_encoder_2: [] }), "invalid-model", /SDXL/],
    [changed("unet/config.json", { in_channels: 9 }), "invalid-model", /needs a picture as input/],
    [changed(SCHEDULE, { beta_schedule: "sigmoid" }), "invalid-model", /"beta_schedule" must be/],
    [{ "unet/model.onnx": null }, "invalid-model", /no unet\/model.onnx.*as ONNX/],
    [{ "tokenizer/merges.txt": null }, "invalid-model", /no file "tokenizer\/merges.txt"/],
    [{ "model_index.json": null, "unet/model.onnx": null }, "not-found", /neither Janus nor Stable Diffusion/],
  ];
  for (const [files, code, message] of cases) {
    await using hub = await hubServer(DIFFUSION, { files });
    await assert.rejects(fromHub(diffusion(), hub), isError(code, message));
    assert.ok(hub.log.every(({ name }) => !name.endsWith(".onnx")));
  }
  for (const damaged of ["tokenizer/vocab.json", "unet/model.onnx"]) {
    await using hub = await hubServer(DIFFUSION, { damaged });
    await assert.rejects(fromHub(diffusion(), hub), isError("checksum-mismatch"));
  }
  await assert.rejects(load(tokenizer("conv").quantizer("vq").generator()), isError("invalid-chain", /no weights/));
  await assert.rejects(load(greedy.model(DIFFUSION)), isError("invalid-chain", /does not fit the generator "janus"/));
  await assert.rejects(
    load(diffusion().generator("diffusion", { width: 18 }).model(DIFFUSION)),
    isError("invalid-option", /multiples of 4/),
  );
});

Deno.test("a download can be refused", async () => {
  await using hub = await hubServer(DIFFUSION);
  await assert.rejects(fromHub(diffusion(), hub, { onDownload: () => Promise.reject(new Error("No")) }), /No/);
  assert.ok(hub.log.every(({ name }) => !name.endsWith(".onnx")));
});

Deno.test("the commands say size and licence first, and list, verify and prune such a model", async () => {
  using folder = scratch();
  await using hub = await hubServer(DIFFUSION);
  const options = { env: { PIXLOOM_CACHE: folder.at("cache"), HF_ENDPOINT: hub.url }, cwd: folder.path };
  const draw = ["--model", "hf:someone/sd", "--steps", "2", "--negative-prompt", "blurry", "--height", "24", "--json"];
  const first = await cli("generate", draw, options);
  const second = await cli("generate", [...draw, "--offline"], options);
  assert.match(first.stderr, /Downloading [\d.]+ kB for sd. Licence: test-licence/);
  assert.deepEqual([second.stderr, JSON.parse(second.stdout).images[0].height], ["", 24]);
  const zoo = async (...words: string[]) => JSON.parse((await cli("zoo", [...words, "--json"], options)).stdout);
  const { models, pretrained } = await zoo("list");
  assert.deepEqual(models.filter(({ place }: any) => place === "cache").map(({ id }: any) => id).sort(), [
    "sd",
    "sd-tokenizer",
  ]);
  assert.ok([...models, ...pretrained].every(({ bytes, memory, licence }: any) => memory > bytes && licence));
  assert.ok(pretrained.every(({ triedWith }: any) => triedWith === "architecture"));
  assert.equal((await zoo("verify", "hf:someone/sd")).ok, true);
  await zoo("prune", "hf:someone/sd");
  assert.deepEqual(readdirSync(folder.at("cache")), []);
  assert.deepEqual((await zoo("pull", "hf:someone/sd")).models.map(({ id }: any) => id), ["sd", "sd-tokenizer"]);
});

Deno.test("one generator drafts for another of the same tokens, and for no other", async () => {
  const target = tokenizer().generator("rear");
  const drawn = async (chain: any) => {
    await using pipeline = await load(chain);
    return await pipeline.generate({ prompt: "red heart", seed });
  };
  const drafted = await drawn(target.sampler("lantern", { drafter: "ar-group-vq-1", temperature: 0, delta: 0 }));
  assert.deepEqual(
    drafted.images[0].data,
    (await drawn(target.sampler("categorical", { temperature: 0 }))).images[0].data,
  );
  assert.ok(drafted.statistics.modelCalls < 64);
  const misfit = load(target.sampler("lantern", { drafter: "var-multi-scale-1" }));
  await assert.rejects(misfit, isError("model-mismatch", /it is not a next-token generator/));
});

Deno.test("compare refuses a pretrained chain, and so downloads none", async () => {
  const { code, stderr } = await cli("compare", ["--generator", "janus", "--offline"]);
  assert.deepEqual([code, stderr], [2, "error: The judge knows only starter models, and janus categorical is none.\n"]);
});
