// The test repository of Janus, in transformers.js and in a browser.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { AutoProcessor, env, MultiModalityCausalLM } from "@huggingface/transformers";
import { launch } from "./chromium.mjs";
import { APP, ROOT, serveFolder, sh, startHub, tool } from "./support.mjs";

const FIXTURES = join(ROOT, "tests/fixtures/hub");
const { prompt, seed, ...expected } = JSON.parse(readFileSync(join(FIXTURES, "expected.json"), "utf8"));
const [janus, diffusion] = await Promise.all(["janus", "diffusion"].map((name) => startHub(join(FIXTURES, name))));
after(() => Promise.all([janus.close(), diffusion.close()]));

test("transformers.js loads the same repository, and without guidance draws the same picture", async () => {
  Object.assign(env, { remoteHost: janus.url, allowLocalModels: false, cacheDir: join(APP, "transformers-cache") });
  const processor = await AutoProcessor.from_pretrained("someone/janus");
  const model = await MultiModalityCausalLM.from_pretrained("someone/janus", { dtype: "fp32" });
  const inputs = await processor([{ role: "<|User|>", content: prompt }], { chat_template: "text_to_image" });
  assert.deepEqual(Array.from(inputs.input_ids.data, Number), expected.janus.conversations[0]);
  const lengths = { min_new_tokens: 576, max_new_tokens: 576, eos_token_id: null };
  const [theirs] = await model.generate_images({ ...inputs, ...lengths, do_sample: false });
  await model.dispose();

  // In a process of its own, as the two packages bring different builds of ONNX Runtime.
  const script = `import { tokenizer } from "pixloom";
    const chain = tokenizer().generator("janus").sampler("categorical", { temperature: 0 }).model("hf:someone/janus");
    const pipeline = await chain.load({ dtype: "fp32", cache: false, hub: { mirror: process.argv[1] } });
    const { images } = await pipeline.generate({ prompt: process.argv[2], scale: 1 });
    console.log(JSON.stringify([...images[0].data].filter((_, index) => index % 4 < 3)));`;
  const ours = JSON.parse(sh("node", ["--input-type=module", "-e", script, janus.url, prompt], APP));
  assert.equal(ours.length, theirs.data.length);
  assert.ok(ours.every((value, index) => Math.abs(value - theirs.data[index]) <= 1));
});

async function visit(context) {
  const folder = join(APP, "pretrained-site");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "index.html"), '<!DOCTYPE html><script type="module" src="./main.js"></script>');
  writeFileSync(join(folder, "main.js"), 'import { tokenizer } from "pixloom"; globalThis.tokenizer = tokenizer;');
  sh(tool("vite"), ["build"], folder);
  const [site, browser] = await Promise.all([serveFolder(join(folder, "dist")), launch({ webgpu: true })]);
  context.after(() => Promise.all([site.close(), browser.close()]));
  const page = await browser.newPage();
  await page.goto(site.url);
  return page;
}

test("a browser runs Janus with its data file, and Stable Diffusion, on wasm and on WebGPU", async (context) => {
  const page = await visit(context);
  for (const device of ["wasm", "webgpu"]) {
    const { ids, latents } = await page.evaluate(async ({ device, prompt, seed, mirrors }) => {
      const load = (name, sampler, options, mirror) =>
        tokenizer().generator(name).sampler(sampler, options).model(`hf:someone/${name}`)
          .load({ device, dtype: "fp32", hub: { mirror } });
      const janus = await load("janus", "categorical", { temperature: 0 }, mirrors[0]);
      const diffusion = await load("diffusion", "euler", { steps: 1 }, mirrors[1]);
      const { images } = await diffusion.generate({ prompt, seed, scale: 1 });
      for await (const preview of janus.stream({ prompt })) {
        return { ids: [...preview.images[0].tokens.ids], latents: [...images[0].tokens.data] };
      }
    }, { device, prompt, seed, mirrors: [janus.url, diffusion.url] });
    assert.deepEqual(ids.slice(0, 36), expected.janus.ids.slice(0, 36));
    assert.ok(expected.diffusion.turbo.every((value, index) => Math.abs(value - latents[index]) < 0.01));
  }
});

test("on WebGPU the size limit is for each file, and a missing shader-f16 is found from a graph's start", async (context) => {
  const hub = await startHub(join(ROOT, "tests/fixtures/layouts/sd15"));
  context.after(hub.close);
  const page = await visit(context);
  let bytesOf;
  await page.route("**/api/models/**", async (route) => {
    const listing = await (await route.fetch()).json();
    for (const file of listing.siblings) {
      if (file.lfs && bytesOf?.(file.rfilename)) file.size = file.lfs.size = bytesOf(file.rfilename);
    }
    await route.fulfill({ json: listing, headers: { "access-control-allow-origin": "*" } });
  });
  const failure = (device, dtype) =>
    page.evaluate(([device, dtype, mirror]) => {
      GPUSupportedFeatures.prototype.has = () => false;
      const chain = tokenizer().generator("diffusion").model("hf:someone/sd15");
      return chain.load({ device, dtype, cache: false, retries: 0, onDownload() {}, hub: { mirror } })
        .then(() => "loaded", ({ code, message }) => `${code}: ${message}`);
    }, [device, dtype, hub.url]);
  assert.match(await failure("webgpu", "fp16"), /^device-unavailable: .*shader-f16/);
  bytesOf = (name) => /weights\.pb$/.test(name) && 2.2e9;
  assert.match(await failure("webgpu", "fp32"), /^model-too-large: .*2\.2 GB in one file/);
  bytesOf = (name) => /(weights\.pb|text_encoder\/model\.onnx)$/.test(name) && 1.1e9;
  assert.match(await failure("wasm", "fp32"), /^model-too-large: .*2\.2 GB of weights/);
  // The sum passes, and the download then finds the file shorter than it was listed.
  assert.match(await failure("webgpu", "fp32"), /^(download-failed|checksum-mismatch)/);
});
