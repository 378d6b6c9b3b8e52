// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { Latents, Picture, type Sampler, tokenizer, Tokens } from "../../mod.ts";
import { connectChain, exposeChain, type ExposeOptions } from "../../worker.ts";
import { GENERATOR, isError, project, ROOT, waves } from "../support/index.ts";

const chain = tokenizer().generator();
const direct = await chain.load();

/** Both ends in this thread, so that a test can watch the worker's side. Messages are cloned all the same. */
function exposed(given: any, options: ExposeOptions = {}) {
  const { port1, port2 } = new MessageChannel();
  exposeChain(given, { ...options, endpoint: port2 });
  return { port: port1, [Symbol.dispose]: () => (port1.close(), port2.close()) };
}

// ONNX Runtime's WebAssembly build replaces the global with Node's class.
const WebWorker = Worker;

function workerOf(script: string) {
  const folder = project({ "worker.ts": script });
  const worker = new WebWorker(`file://${folder.at("worker.ts")}`, { type: "module" });
  return { worker, [Symbol.dispose]: () => (worker.terminate(), folder[Symbol.dispose]()) };
}

function counting() {
  const state = { patches: 0 };
  const sampler: Sampler = { name: "counting", sample: ({ denoise, noise }) => (state.patches++, denoise(noise(), 0)) };
  return Object.assign(state, { chain: chain.sampler(sampler) });
}

Deno.test("a real worker that starts late draws what this thread draws, with progress", async () => {
  using thread = workerOf(`
    import { tokenizer } from "file://${ROOT}/mod.ts";
    import { exposeChain } from "file://${ROOT}/worker.ts";
    await new Promise((resolve) => setTimeout(resolve, 20));
    postMessage(null);
    exposeChain(tokenizer().generator());`);
  const stages = new Set();
  const onProgress = ({ stage }) => stages.add(stage);
  await using pipeline = await connectChain(thread.worker).load({ device: direct.backend, onProgress });
  const options = { prompt: "cat face, zzyzx", seed: 7 };
  const [result, expected] = [await pipeline.generate({ ...options, onProgress }), await direct.generate(options)];
  assert.deepEqual(result, expected);
  assert.deepEqual(await result.images[0].png(), await expected.images[0].png());
  assert.deepEqual([...stages], ["load", "generate"]);
});

Deno.test("a worker that fails to start rejects this load and later ones", async () => {
  using thread = workerOf('throw new Error("no luck");');
  await assert.rejects(connectChain(thread.worker).load(), isError("worker-failed", /no luck/));
  await assert.rejects(connectChain(thread.worker).load(), isError("worker-failed", /no luck/));
});

Deno.test("every property and tokenizing call gives what the pipeline itself gives, in the same classes", async () => {
  using line = exposed(chain);
  await using pipeline = await connectChain(line.port).load();
  for (const name of ["backend", "fallbacks", "models", "size", "vocabulary", "styles"]) {
    assert.deepEqual(pipeline[name], direct[name], name);
  }
  const picture = new Picture(waves(24, 16));
  const tokens = await direct.encode(picture);
  const png = await picture.png();
  for (const input of [picture, png, png.buffer, new URL(await picture.dataUrl())]) {
    assert.deepEqual(await pipeline.encode(input), tokens);
  }
  const latents = await pipeline.latents(picture);
  assert.ok(latents instanceof Latents && await pipeline.encode(latents) instanceof Tokens);
  assert.deepEqual(await pipeline.decode(tokens), await direct.decode(tokens));
  assert.deepEqual(await pipeline.read(png), await direct.read(png));
  const ids = await pipeline.quantizer.quantize(latents);
  assert.deepEqual(ids, await direct.quantizer.quantize(latents));
  assert.deepEqual(
    await pipeline.quantizer.dequantize(ids, latents.shape),
    await direct.quantizer.dequantize(ids, latents.shape),
  );
  const codebook = { data: Float32Array.of(0, 0, 5, 5), shape: [2, 2] };
  assert.deepEqual(await pipeline.search(Float32Array.of(4, 4, 1, 0), codebook), Uint32Array.of(1, 0));
});

Deno.test("previews are those of the pipeline itself, and leaving, aborting or disposing stops the work", async () => {
  const work = counting();
  using line = exposed(work.chain);
  await using local = await work.chain.load();
  const pipeline = await connectChain(line.port).load();
  const options = { prompt: "cat", seed: 1 };
  assert.deepEqual(await Array.fromAsync(pipeline.stream(options)), await Array.fromAsync(local.stream(options)));
  /** A whole picture takes 16 patches, and gives stopped work the time to show itself. */
  const assertStopped = async () => {
    await pipeline.generate(options);
    assert.ok(work.patches > 16 && work.patches < 24, `${work.patches} patches`);
    work.patches = 0;
  };
  work.patches = 0;
  for await (const _ of pipeline.stream(options)) break;
  await assertStopped();
  const stop = new AbortController();
  await assert.rejects(async () => {
    for await (const { done } of pipeline.stream({ ...options, signal: stop.signal })) {
      assert.equal(done, 1);
      stop.abort("enough");
    }
  }, { name: "AbortError", code: "aborted", cause: "enough" });
  await assertStopped();
  await assert.rejects(pipeline.generate({ ...options, signal: stop.signal }), isError("aborted"));
  const running = assert.rejects(pipeline.generate(options), isError("disposed"));
  await Promise.all([pipeline.dispose(), pipeline.dispose(), running]);
  await assert.rejects(pipeline.stream(options).next(), isError("disposed"));
});

Deno.test("errors keep their class, code and message", async () => {
  using line = exposed(chain);
  await using pipeline: any = await connectChain(line.port).load();
  const calls = [
    (own) => own.generate({ prompt: "pizzza" }),
    (own) => own.generate("cat"),
    (own) => own.generate(),
    (own) => own.stream("cat").next(),
    (own) => own.generate({ prompt: "cat", sed: 1 }),
    (own) => own.generate({ prompt: "cat", signal: 1 }),
    (own) => own.encode(new Uint8Array(3)),
    (own) => own.encode("missing.png"),
    (own) => own.features(waves(8, 8)),
    (own) => own.edit({ image: waves(8, 8), prompt: "cat" }),
  ];
  for (const call of calls) {
    const { code, message } = await call(direct).catch((error) => error);
    await assert.rejects(call(pipeline), (error: Error) => isError(code)(error) && error.message === message, message);
  }
  await assert.rejects(pipeline.generate({ prompt: () => "cat" }), isError("invalid-option", /only data/));
  const own = new Error("mine");
  const onProgress = () => {
    throw own;
  };
  await assert.rejects(pipeline.generate({ prompt: "cat", onProgress }), (error) => error === own);
  await assert.rejects(connectChain(line.port).load({ fetch }), isError("invalid-option", /exposeChain/));
  assert.throws(() => connectChain("worker.js" as any), isError("invalid-option", /needs a Worker/));
  assert.throws(() => exposeChain(chain), isError("invalid-option", /in a Web Worker/));
  assert.throws(() => exposeChain(direct as any), isError("invalid-chain", /takes a chain/));
});

Deno.test("one worker holds a chain for each setting, and an inversion stays with its pipeline", async () => {
  using line = exposed((name: any) => name ? tokenizer().generator(name) : tokenizer("wavelet"));
  await using plain = await connectChain(line.port).load();
  assert.deepEqual(["generate" in plain, plain.quantizer], [false, undefined]);
  await assert.rejects(connectChain(line.port, "magic").load(), isError("invalid-chain", /no generator "magic"/));
  await using editor = await connectChain(line.port, "maskgit").load();
  await using other = await connectChain(line.port, "maskgit").load();
  await using local = await tokenizer().generator("maskgit").load();
  const source = { image: waves(32, 32), steps: 2 };
  const [inversion, change] = [await editor.invert(source), { prompt: "blue heart", seed: 1 }];
  assert.deepEqual(
    await editor.edit({ inversion, ...change }),
    await local.edit({ inversion: await local.invert(source), ...change }),
  );
  await assert.rejects(other.edit({ inversion, ...change }), isError("invalid-option", /same pipeline/));
});

Deno.test("the page can refuse a download before the worker fetches any weights", async () => {
  const fetched: string[] = [];
  const fromZoo = async (url: string) => {
    fetched.push(url);
    return new Response(await Deno.readFile(`${ROOT}/zoo/models${new URL(url).pathname}`));
  };
  using line = exposed(chain, { load: { zoo: "https://models.invalid/", fetch: fromZoo, cache: false } });
  const refuse = (downloads) => Promise.reject(new Error(downloads.map(({ id }) => id).join()));
  await assert.rejects(connectChain(line.port).load({ onDownload: refuse }), new RegExp(GENERATOR));
  assert.deepEqual(fetched.filter((url) => url.endsWith(".onnx")), []);
  await using _ = await connectChain(line.port).load({ onDownload: () => {}, fetch: undefined });
  assert.ok(fetched.some((url) => url.endsWith(".onnx")));
});
