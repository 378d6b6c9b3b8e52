// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import ort from "onnxruntime-node";
import { cacheOutputs } from "../src/generators/cache_slots.ts";
import { KeyValueCache } from "../src/generators/key_value_cache.ts";
import { Outputs } from "../src/runtime/graph.ts";
import { leanStep } from "../src/runtime/lean_step.ts";
import { openStep } from "../src/runtime/native_session.ts";
import { readWithWeightsInPlace } from "../src/runtime/weights_in_place.ts";
import { fixturePath, normal, scratch } from "./support/index.ts";

const SHAPE = { layers: 2, heads: 2, headWidth: 16 };
const OUTPUTS = cacheOutputs(SHAPE);
const graphPath = (name: string) => fixturePath(`hub/janus/onnx/${name}.onnx`);
const longs = (dims: number[], value: (index: number) => number) =>
  new ort.Tensor("int64", BigInt64Array.from({ length: dims[0] * dims[1] }, (_, index) => BigInt(value(index))), dims);

/** The states of each step, and how many positions it gave. On the way, the cache drops positions and then a row. */
async function steps(session: any) {
  const cache = new KeyValueCache(SHAPE, 2, "past_key_values");
  const memory = { download: (tensor: any) => Promise.resolve(tensor.data), release() {} };
  const seen = { states: [], given: [] };
  for (const [step, added] of [3, 1, 1, 2, 1, 1, 4, 1, 1].entries()) {
    if (step === 4) await cache.keepPositions([0, 1, 3, 6]);
    if (step === 6) await cache.keepRows(1);
    const rows = step < 6 ? 2 : 1;
    await cache.extend(added, { inputs_embeds: normal([rows, added, 32], step) }, async (inputs) => {
      const feeds = Object.entries(inputs).map((
        [name, each]: any,
      ) => [name, each.tensor ?? new ort.Tensor(each.data, each.shape)]);
      const outputs = await session.run({
        ...Object.fromEntries(feeds),
        attention_mask: longs([rows, cache.length + added], () => 1),
        position_ids: longs([rows, added], (index) => cache.length + index % added),
      });
      seen.states.push([...outputs.hidden_states.data]);
      seen.given.push(outputs["present.1.value"].dims[2]);
      return new Outputs("step", outputs, memory);
    });
  }
  await session.release();
  return seen;
}

Deno.test("a step that gives only its new positions computes what the exported graph does", async () => {
  const path = graphPath("language_model_q4");
  const whole = await steps(await ort.InferenceSession.create(path));
  assert.deepEqual(whole.given, [3, 4, 5, 7, 5, 6, 10, 11, 12]);
  for (const graph of [pathToFileURL(path), new Uint8Array(readFileSync(path))]) {
    const lean = await steps(await openStep(ort.InferenceSession, { graph, data: [] }, {}, OUTPUTS));
    assert.deepEqual(lean, { states: whole.states, given: [3, 1, 1, 2, 1, 1, 4, 1, 1] });
  }
});

Deno.test("a graph whose cache is of another kind is left as it is", () => {
  assert.equal(leanStep(readFileSync(graphPath("language_model_fp16")), OUTPUTS), undefined);
  assert.equal(leanStep(readFileSync(graphPath("language_model")), [...OUTPUTS, "hidden_states"]), undefined);
});

Deno.test("large weights are read where they lie, whatever their offset, and a cut file is refused", async () => {
  using folder = scratch();
  const original = readFileSync(graphPath("gen_head"));
  const feeds = { hidden_states: new ort.Tensor(normal([1, 1, 32], 1).data, [1, 1, 32]) };
  const { logits } = await (await ort.InferenceSession.create(original)).run(feeds);
  const sizes = [];
  for (const shift of [0, 1, 2, 3]) {
    // A model's doc string, of this many spaces.
    writeFileSync(folder.at("head.onnx"), Uint8Array.from([50, shift, ...Array(shift).fill(32), ...original]));
    const graph = readWithWeightsInPlace(folder.at("head.onnx"));
    const extra = { session: { model_external_initializers_file_folder_path: folder.path } };
    assert.deepEqual((await (await ort.InferenceSession.create(graph, { extra })).run(feeds)).logits.data, logits.data);
    sizes.push(graph.length);
  }
  assert.equal(sizes.filter((size) => size < original.length / 10).length, 1);
  writeFileSync(folder.at("head.onnx"), original.subarray(0, 1e5));
  assert.throws(() => readWithWeightsInPlace(folder.at("head.onnx")), /not an ONNX file/);
});
