// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { bitdance } from "../../src/generators/bitdance.ts";
import { steppedHead } from "../../src/generators/bitdance_head.ts";
import { CallCounter } from "../../src/generators/statistics.ts";
import { cfg } from "../../src/guidance/cfg.ts";
import { binary } from "../../src/quantizers/binary.ts";
import { Outputs } from "../../src/runtime/graph.ts";
import { euler } from "../../src/samplers/euler.ts";

/** A generator of four patches whose caches claim to be on a GPU, and whose head fails on call `failAt`. */
function onPretendGpu(failAt: number) {
  const buffers = { made: 0, held: new Set<object>() };
  const floats = (...dims: number[]) => ({
    type: "float32",
    dims,
    data: new Float32Array(dims.reduce((a, b) => a * b)),
  });
  const buffer = () => {
    const tensor = {
      type: "float32",
      dims: [],
      location: "gpu-buffer",
      dispose: () => assert.ok(buffers.held.delete(tensor)),
    };
    buffers.made++;
    buffers.held.add(tensor);
    return tensor;
  };
  const memory = {
    download: () => assert.fail("the cache left its device"),
    release: (tensor: any) => tensor.dispose(),
  };
  const graph = (outputs: () => any) => ({
    run: () => Promise.resolve().then(() => new Outputs("pretend", outputs(), memory)),
  });
  let calls = 0;
  const head = graph(() => ++calls === failAt ? assert.fail("the head failed") : { estimate: floats(1, 1, 1) });
  const generator = bitdance({
    graph: graph(() => ({ context: floats(1, 1), "present.0.key": buffer(), "present.0.value": buffer() })),
    prompts: { encode: () => Promise.resolve({ data: new Float32Array(2), shape: [2, 1] }) },
    quantizer: binary(1),
    shapes: { patch: 1, layers: 1, heads: 1, headWidth: 1 },
    side: 2,
  }, steppedHead(head, { sampler: euler(), shift: 1 }));
  const { signal } = new AbortController();
  return {
    buffers,
    drafts: generator.run({
      pictures: [{ words: [1], seed: 0, variation: 0 }],
      counter: new CallCounter(),
      steps: 1,
      guidance: () => cfg({ scale: 1 }),
      signal,
    }),
  };
}

Deno.test("caches on the GPU are freed at the end, after an error, and when the caller leaves", async () => {
  const finished = onPretendGpu(0);
  const failed = onPretendGpu(3);
  const left = onPretendGpu(0);
  for await (const _ of finished.drafts) assert.equal(finished.buffers.held.size, 2);
  await assert.rejects(Array.fromAsync(failed.drafts), /the head failed/);
  for await (const _ of left.drafts) break;
  assert.deepEqual([finished, failed, left].map(({ buffers }) => [buffers.made, buffers.held.size]), [[8, 0], [6, 0], [
    2,
    0,
  ]]);
});
