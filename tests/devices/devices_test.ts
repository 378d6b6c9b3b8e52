// deno-lint-ignore-file no-explicit-any
// GPUs that fail in the ways that real ones do. Each computes on the CPU where it does not fail.
import assert from "node:assert/strict";
import ort from "onnxruntime-node";
import { tokenizerOn } from "../../src/builder/builder.ts";
import { nativeHost } from "../../src/runtime/hosts/native.ts";
import { probeDevice, whyNoGpu } from "../../src/runtime/devices/native_gpu.ts";
import { fixturePath, isError, waves } from "../support/index.ts";

const NO_CUDNN = "NOT_IMPLEMENTED: cuDNN is unavailable";
const REQUEST = { prompt: "cat face", seed: 7, steps: 2 };
const isDecoder = ({ label }: any) => label.endsWith("decoder.onnx");

/** `fails` hears the graph, and the number of its call, or 0 as it is opened. */
function machine(
  fails: (source: any, call: number) => unknown,
  { devices = ["cuda", "cpu"], byteLimit = Infinity } = {},
) {
  const open = new Set();
  async function startRuntime(device: string, options: any) {
    const cpu = await nativeHost.startRuntime("cpu", { ...options, threads: 1 });
    if (device === "cpu") return { ...cpu, byteLimit };
    async function openOnGpu(weights: any, source: any) {
      if (fails(source, 0)) throw new Error(NO_CUDNN);
      const session = await cpu.open(weights, source);
      open.add(session);
      let calls = 0;
      return {
        inputMetadata: session.inputMetadata,
        outputMetadata: session.outputMetadata,
        run: (feeds: any) => fails(source, ++calls) ? Promise.reject(new Error(NO_CUDNN)) : session.run(feeds),
        release: () => (open.delete(session), session.release()),
      };
    }
    return { ...cpu, device, open: openOnGpu };
  }
  return { open, tokenizer: tokenizerOn({ ...nativeHost, devices, startRuntime } as any) };
}

const failsToDecode = (source: any, call: number) => call > 0 && isDecoder(source);

Deno.test("auto leaves each GPU that fails a graph's first call, and overlapping calls all end well", async () => {
  const { tokenizer, open } = machine(failsToDecode, { devices: ["cuda", "dml", "cpu"] });
  await using pipeline = await tokenizer().generator().load();
  assert.equal(pipeline.backend, "cuda");
  const [{ images }, decoded] = await Promise.all([
    pipeline.generate(REQUEST),
    pipeline.encode(waves(8, 8)).then((tokens) => pipeline.decode(tokens)),
  ]);
  assert.deepEqual([pipeline.backend, open.size], ["cpu", 0]);
  assert.deepEqual(pipeline.fallbacks.map(({ device }) => device), ["cuda", "dml"]);
  assert.match(pipeline.fallbacks[0].reason, /decoder.onnx failed on "cuda": NOT_IMPLEMENTED/);
  await using plain = await tokenizer().generator().load({ device: "cpu" });
  assert.deepEqual(images[0].data, (await plain.generate(REQUEST)).images[0].data);
  assert.deepEqual(decoded.data, (await plain.decode(await plain.encode(waves(8, 8)))).data);
});

Deno.test("a GPU that was named, or whose graph has worked before, is kept and its failure told", async () => {
  await using named = await machine(failsToDecode).tokenizer().generator().load({ device: "cuda" });
  await assert.rejects(named.generate(REQUEST), isError("inference-failed", /cuDNN/));
  await using proven = await machine((source, call) => call === 2 && isDecoder(source)).tokenizer().generator().load();
  await proven.generate(REQUEST);
  await assert.rejects(proven.generate(REQUEST), isError("inference-failed"));
  await proven.generate(REQUEST);
  assert.deepEqual([proven.backend, proven.fallbacks], ["cuda", []]);
});

Deno.test("where no other device holds the model, both reasons are given and the GPU stays", async () => {
  await using pipeline = await machine(failsToDecode, { byteLimit: 1 }).tokenizer().generator().load();
  await assert.rejects(pipeline.generate(REQUEST), isError("inference-failed", /cuDNN.*No other device.*at most/));
  assert.deepEqual([pipeline.backend, pipeline.fallbacks], ["cuda", []]);
  assert.equal((await pipeline.encode(waves(8, 8))).width, 8);
});

Deno.test("auto also leaves a GPU that cannot open or run a graph that is fetched late", async () => {
  for (const failing of [0, 1]) {
    const { tokenizer } = machine(({ label }, call) => call === failing && label.includes("vae_encoder"));
    await using pipeline = await tokenizer().generator("diffusion").model(fixturePath("hub/diffusion")).load();
    assert.equal(pipeline.backend, "cuda");
    await pipeline.encode(waves(16, 16));
    assert.equal(pipeline.backend, "cpu");
  }
});

Deno.test("a stream goes on from where it was when its GPU is lost", async () => {
  let isLost = false;
  async function startRuntime(device: string, options: any) {
    const cpu = await nativeHost.startRuntime("cpu", { ...options, threads: 1 });
    const inTurn = (job: any) => isLost ? Promise.reject(new Error("lost")) : cpu.inTurn(job);
    return device === "cpu" ? cpu : Object.defineProperty({ ...cpu, device, inTurn }, "lost", { get: () => isLost });
  }
  const tokenizer = tokenizerOn({ ...nativeHost, devices: ["webgpu", "cpu"], startRuntime } as any);
  await using pipeline = await tokenizer().generator().load();
  const seen = [];
  for await (const { done } of pipeline.stream(REQUEST)) isLost = seen.push(done) >= 2;
  assert.deepEqual(seen, Array.from({ length: 16 }, (_, index) => index + 1));
  assert.deepEqual([pipeline.backend, pipeline.fallbacks.map(({ device }) => device)], ["cpu", ["webgpu"]]);
});

Deno.test("the probe passes a device that computes, and none that only opens graphs or answers wrongly", async () => {
  await probeDevice(ort as any, {});
  const answering = (run: () => unknown): any => ({
    ...ort,
    InferenceSession: { create: () => ({ run, release() {} }) },
  });
  await assert.rejects(probeDevice(answering(() => Promise.reject(new Error(NO_CUDNN))), {}), /cuDNN/);
  await assert.rejects(probeDevice(answering(() => ({ y: { data: new Float32Array(9) } })), {}), /wrong answer/);
});

Deno.test("auto tries a native GPU only where there is hardware that computes", () => {
  const machine = (dev: string[], dri: string[] = []) => (folder: string) => folder === "/dev" ? dev : dri;
  const withGpu = machine(["dri"], ["card0", "renderD128"]);
  assert.equal(whyNoGpu(withGpu, {}), undefined);
  assert.equal(whyNoGpu(machine(["nvidiactl"]), {}), undefined);
  assert.match(whyNoGpu(machine(["null"]), {}), /no GPU driver/);
  assert.match(whyNoGpu(machine(["dri"], ["card0"]), {}), /no GPU driver/);
  assert.match(whyNoGpu(withGpu, { VK_DRIVER_FILES: "lvp_icd.x86_64.json" }), /software/);
  assert.match(whyNoGpu(() => assert.fail("denied"), {}), /--allow-all/);
});
