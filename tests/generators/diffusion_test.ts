// Stable Diffusion in the layouts that are published, with small random weights, against diffusers' own pipelines.
// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { tokenizer } from "../../mod.ts";
import { type HubOptions, hubServer } from "../support/hub_server.ts";
import { cli, fixture, fixturePath, isError, largestGap, paint, scratch } from "../support/index.ts";

const { prompt, negativePrompt, seed } = fixture("hub/expected.json");
const expected = fixture("layouts/expected.json");
const [photo, mask] = ["photo", "mask"].map((name) => fixturePath(`layouts/${name}.png`));
const layout = (name: string) => fixturePath(`layouts/${name}`);
const file = (name: string) => readFileSync(layout(name));
const sized = (width = 64): any => tokenizer().generator("diffusion", { width, height: 64 });
const load = (chain: any, options = {}) => chain.load({ device: "cpu", threads: 1, cache: false, ...options });

async function fromHub(chain: any, folder: string, name: string, served: HubOptions = {}, options = {}) {
  await using hub = await hubServer(layout(folder), served);
  return await load(chain.model(`hf:someone/${name}`), { hub: { mirror: hub.url }, ...options });
}

function assertDraws({ images: [image] }: any, name: string, { tolerance = 1e-3, pixels = true } = {}) {
  const { latents, levels } = expected[name];
  const gap = largestGap(image.tokens.data, latents) / Math.max(...latents.map(Math.abs));
  assert.ok(gap < tolerance, `${name}: the latents are ${gap} apart`);
  const rgb = image.data.filter((_: number, index: number) => index % 4 < 3);
  if (pixels) assert.ok(largestGap(levels.map((_: number, index: number) => rgb[23 * index]), levels) <= 1, name);
}

Deno.test("SD 1.5 as diffusers' converter writes it draws diffusers' picture, in float16 too", async () => {
  await using pipeline = await fromHub(sized().sampler("euler"), "sd15", "sd15");
  assertDraws(await pipeline.generate({ prompt, seed, steps: 10 }), "plain");
  assert.deepEqual(pipeline.models[1].defaults, { steps: 20, scale: 7.5 });
  await using half = await fromHub(sized().sampler("euler"), "sd15", "sd15", {}, { dtype: "fp16" });
  assertDraws(await half.generate({ prompt, seed, steps: 10 }), "plain", { tolerance: 0.02, pixels: false });
});

Deno.test("a file without a suffix has the precision of its graph, as in the listed repositories", async () => {
  const names = ["text_encoder/model.onnx", "unet/model.onnx", "unet/weights.pb", "vae_decoder/model.onnx"];
  const lone = { "unet/model_fp16.onnx": null };
  const halves = names.map((name) => [name, readFileSync(fixturePath(`published/sd15/${name}`))]);
  const files = { ...lone, ...Object.fromEntries(halves) };
  const open = (dtype: unknown, served = { files }) =>
    fromHub(sized().sampler("euler"), "sd15", "sd15", served, { dtype });
  for (const dtype of ["fp16", { unet: "fp16", vae_decoder: "fp16" }, undefined, "fp32"]) {
    await using pipeline = await open(dtype);
    assertDraws(await pipeline.generate({ prompt, seed, steps: 10 }), "plain", { tolerance: 0.02, pixels: false });
    assert.match(pipeline.models[1].description, dtype && dtype !== "fp32" ? /text, as fp16$/ : /text$/);
  }
  await assert.rejects(open("q4"), isError("invalid-option", /no unet as "q4". Use "fp16"\.$/));
  await assert.rejects(open("fp16", { files: lone }), isError("invalid-option", /no unet as "fp16". Use "fp32"/));
});

Deno.test("a long prompt is cut where diffusers cuts it, with a warning", async () => {
  await using pipeline = await load(sized().sampler("euler").model(layout("sd15")));
  const long = "red fox ".repeat(30) + "snow ".repeat(40);
  const result = await pipeline.generate({ prompt: long, seed, steps: 10 });
  assertDraws(result, "long");
  assert.match(result.warnings.join(), /100 tokens, and this model reads the first 75/);
  assert.equal((await pipeline.generate({ prompt, negativePrompt: long, steps: 1 })).warnings.length, 1);
});

Deno.test("SDXS gets one step, no guidance and TAESD's scale, by its index or by its name", async () => {
  for (const files of [{}, { "model_index.json": null, "scheduler/scheduler_config.json": null }]) {
    await using pipeline = await fromHub(sized(), "sdxs", "sdxs-512-dreamshaper-ONNX", { files });
    const result = await pipeline.generate({ prompt, seed });
    assertDraws(result, "sdxs");
    assert.equal(result.statistics.modelPasses, 1);
    await assert.rejects(pipeline.edit({ image: photo, prompt }), isError("invalid-chain", /no encoder.*edit/));
  }
});

Deno.test("an LCM at a repository's root, with a batch of one, draws diffusers' picture", async () => {
  const names = ["text_encoder", "unet", "vae_decoder"];
  const moved = (to: (name: string) => string) =>
    Object.fromEntries(names.flatMap((name) => [[`${name}.onnx`, null], [to(name), file(`root/${name}.onnx`)]]));
  const merges = file("root/tokenizer/merges.txt").toString().trim().split("\n").slice(1);
  const oneTokenizerFile = {
    "tokenizer/vocab.json": null,
    "tokenizer/merges.txt": null,
    "tokenizer.json": JSON.stringify({ model: { vocab: fixture("layouts/root/tokenizer/vocab.json"), merges } }),
  };
  for (
    const files of [
      {},
      moved((name) => `sd-${name.replace("_", "-")}-v1.5-float16-layernorm.onnx`),
      moved((name) => `${name}/model_layernorm.onnx`),
      moved((name) => `int8/${name}.onnx`),
      oneTokenizerFile,
    ]
  ) {
    await using pipeline = await fromHub(sized(), "root", "dreamshaper-8-lcm-onnx", { files });
    const { images } = await pipeline.generate({ prompt: ["snow", prompt], seed: seed - 1 });
    assertDraws({ images: images.slice(1) }, "lcm");
  }
  await using guided = await fromHub(sized().sampler("euler"), "root", "plain");
  assertDraws(await guided.generate({ prompt, seed, steps: 10 }), "plain");
  await assert.rejects(fromHub(sized(128), "root", "plain"), isError("invalid-option", /one size only/));
});

Deno.test("an LCM that takes the guidance scale as an input gets it, and no second branch", async () => {
  await using pipeline = await load(tokenizer().generator("diffusion").model(layout("embedded")));
  const result = await pipeline.generate({ prompt, seed });
  assertDraws(result, "embedded");
  assert.equal(result.statistics.modelPasses, 4);
  assertDraws(await pipeline.generate({ prompt, seed, guidanceScale: 3, steps: 7 }), "embeddedAt3");
  await assert.rejects(pipeline.generate({ prompt, negativePrompt }), isError("invalid-option", /built in/));
});

Deno.test("weights are found under the name that the graph gives them", async () => {
  const files = {
    "unet/model.onnx": null,
    "unet/model_fp16.onnx": null,
    "unet/model_io32.onnx": file("sd15/unet/model.onnx"),
  };
  await using pipeline = await fromHub(sized().sampler("euler"), "sd15", "sd15", { files });
  assertDraws(await pipeline.generate({ prompt, seed, steps: 10 }), "plain");
});

Deno.test("image-to-image gives diffusers' picture, though the export's encoder draws at random", async () => {
  await using pipeline = await load(sized(128).sampler("euler").model(layout("sd15")));
  const result = await pipeline.edit({ image: photo, prompt, seed, steps: 10 });
  assertDraws(result, "vary");
  assert.deepEqual([result.method, result.statistics.modelCalls], ["vary", 8]);
  const gently = { method: "image-to-image", strength: 0.35, negativePrompt };
  assertDraws(await pipeline.edit({ image: photo, prompt, seed, steps: 10, ...gently }), "varyGently");
  await using lcm = await load(sized(128).sampler("lcm").model(layout("sd15")));
  assertDraws(await lcm.edit({ image: photo, prompt, seed, steps: 8, strength: 0.5, scale: 1 }), "varyLcm");
});

Deno.test("inpainting gives diffusers' latents, and keeps the rest byte for byte", async () => {
  await using pipeline = await load(sized(128).sampler("euler").model(layout("sd15")));
  const [before, marked] = [await pipeline.read(photo), await pipeline.read(mask)];
  for (const [name, strength] of [["inpaint", undefined], ["inpaintGently", 0.6]] as const) {
    const result = await pipeline.edit({ image: photo, mask, prompt, seed, steps: 10, strength });
    assertDraws(result, name, { pixels: false });
    const changed = result.images[0].data.map((value: number, at: number) => +(value !== before.data[at]));
    assert.ok(changed.includes(1) && changed.every((is: number, at: number) => !is || marked.data[at & ~3]));
  }
});

Deno.test("with every sampler, a stronger edit strays further, and none at all keeps the latents", async () => {
  for (const sampler of ["tada", "euler", "multistep", "sde", "dpm-solver", "unipc", "lcm"]) {
    await using pipeline = await load(sized(128).sampler(sampler).model(layout("sd15")));
    const source = (await pipeline.encode(photo)).data;
    const gaps = [];
    for (const strength of [0, 0.05, 0.4, 0.9]) {
      const { images } = await pipeline.edit({ image: photo, prompt, seed, steps: 5, scale: 1, strength });
      gaps.push(largestGap(images[0].tokens.data, source));
    }
    assert.ok(gaps[0] < 1e-5 && gaps.every((gap, at) => at === 0 || gap > gaps[at - 1]), `${sampler}: ${gaps}`);
  }
});

Deno.test("a picture is edited in its own shape, at the area that the model was trained on", async () => {
  await using pipeline = await load(tokenizer().generator("diffusion").model(fixturePath("hub/diffusion")));
  const image = paint(90, 40, (x, y) => [2 * x, 5 * y, 0, 255]);
  const { editedAt, images: [{ width, height }] } = await pipeline.edit({ image, prompt, steps: 2 });
  assert.deepEqual([editedAt, width, height], [{ width: 24, height: 12 }, 90, 40]);
  const wider = await pipeline.edit({ image, prompt, steps: 2, extend: { left: 30 } });
  assert.deepEqual([wider.method, wider.images[0].width], ["inpaint", 120]);
});

Deno.test("the commands draw with the default model, and fetch its encoder only to edit", async () => {
  using folder = scratch();
  await using hub = await hubServer(layout("sd15"), { commit: "38dacf2c14c89e3538b5e32da888eb9c46e0e1bf" });
  const options = { env: { PIXLOOM_CACHE: folder.at("cache"), HF_ENDPOINT: hub.url }, cwd: folder.path };
  const flags = [
    "--generator",
    "diffusion",
    "--prompt",
    prompt,
    ..."--width 128 --height 64 --steps 2 --json".split(" "),
  ];
  const drawn = await cli("generate", flags, options);
  assert.match(drawn.stderr, /Downloading .* for stable-diffusion-1.5-onnx-fp16\./);
  assert.ok(hub.log.every(({ name }) => !name.startsWith("vae_encoder")));
  assert.equal(JSON.parse((await cli("zoo", ["verify", "--json"], options)).stdout).ok, true);
  const edited = await cli("edit", [photo, ...flags, "--mask", mask, "--strength", "0.6", "--out", "e.png"], options);
  assert.match(edited.stderr, /^Downloading 86.5 kB for stable-diffusion-1.5-onnx-fp16-tokenizer[^\n]*\n$/);
  assert.equal(JSON.parse(edited.stdout).method, "inpaint");
});

Deno.test("zoo check says what a repository would do, or why not, and reads no weights", async () => {
  const check = async (folder: string, name: string, served: HubOptions = {}) => {
    await using hub = await hubServer(layout(folder), served);
    const { code, stdout } = await cli("zoo", ["check", `hf:someone/${name}`, "--json"], {
      env: { HF_ENDPOINT: hub.url },
    });
    return { status: code, fetched: hub.log.map(({ name }) => name), ...JSON.parse(stdout) };
  };
  const sdxs = await check("sdxs", "sdxs-fp16");
  assert.deepEqual([sdxs.status, sdxs.loads, sdxs.sampler, sdxs.defaults, sdxs.edits], [0, true, "euler", {
    steps: 1,
    scale: 1,
  }, []]);
  assert.deepEqual([sdxs.devices.cpu, sdxs.devices.wasm], [true, true]);
  assert.match(sdxs.devices["webgpu without shader-f16"], /float16/);
  assert.ok(sdxs.fetched.every((name: string) => !name.includes(".onnx")));

  const { devices, fetched } = await check("sd15", "sd15", { listedSizes: { "unet/weights.pb": 2.1e9 } });
  assert.deepEqual([devices["webgpu in a browser"], devices["webgpu without shader-f16"]], [true, true]);
  assert.match(devices.wasm, /2.1 GB of weights.*at most 2.0 GB/);
  assert.ok(!fetched.includes("unet/weights.pb"));
  const float32 = await check("sd15", "sd15", { listedSizes: { "unet/weights.pb": 3.4e9 } });
  assert.match(float32.devices["webgpu in a browser"], /3.4 GB in one file/);
  const sdxl = await check("sd15", "xl", { files: { "text_encoder_2/model.onnx": "x" } });
  assert.deepEqual([sdxl.status, sdxl.loads], [1, false]);
  assert.match(sdxl.reason, /SDXL/);
});

Deno.test("a graph that was fused for CUDA is refused on a CPU before its weights are downloaded", async () => {
  const unet = file("sd15/unet/model.onnx");
  const operator = new TextEncoder().encode('"\x08NhwcConv');
  // Another operator's name of eight letters makes room.
  unet.set(operator, unet.indexOf('"\x08Constant'));
  const served = { files: { "unet/model.onnx": unet }, listedSizes: { "unet/weights.pb": 1.7e9 } };
  await using hub = await hubServer(layout("sd15"), served);
  const loading = load(sized().model("hf:someone/fused"), { hub: { mirror: hub.url }, onWarning() {} });
  await assert.rejects(loading, isError("device-unavailable", /fused for CUDA/));
  assert.ok(hub.log.every(({ name }) => !/weights|decoder/.test(name)));
});
