// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { arch } from "node:process";
import { pathToFileURL } from "node:url";
import ort from "onnxruntime-node";
import { cacheOutputs } from "../../src/generators/cache_slots.ts";
import { KeyValueCache } from "../../src/generators/key_value_cache.ts";
import { Outputs } from "../../src/runtime/graph.ts";
import { leanStep } from "../../src/runtime/onnx/lean_step.ts";
import { inThreeDigits } from "../../src/runtime/onnx/three_digits.ts";
import { startNativeRuntime } from "../../src/runtime/devices/native_runtime.ts";
import { openStep, readWithWeightsInPlace } from "../../src/runtime/devices/native_session.ts";
import { joinedBytes } from "../../src/typed_arrays.ts";
import { asField, changed, integerField, textField } from "../../src/runtime/onnx/writing.ts";
import { FIELD } from "../../src/runtime/onnx/outline.ts";
import { openFromBytes } from "../../src/runtime/devices/wasm_runtime.ts";
import { fixturePath, largestGap, normal, scratch } from "../support/index.ts";

const SHAPE = { layers: 2, heads: 2, headWidth: 16 };
const OUTPUTS = cacheOutputs(SHAPE);
const ADDED = [3, 1, 1, 1, 1, 1, 4, 1, 1];
const graphPath = (name: string) => fixturePath(`hub/janus/onnx/${name}.onnx`);
const longs = (dims: number[], value: (index: number) => number) =>
  new ort.Tensor("int64", BigInt64Array.from({ length: dims[0] * dims[1] }, (_, index) => BigInt(value(index))), dims);

/** The states of each step, and how many positions it gave. On the way, the cache drops positions and then a row. */
async function steps(session: any) {
  const cache = new KeyValueCache(SHAPE, 2, "past_key_values");
  const memory = { download: (tensor: any) => Promise.resolve(tensor.data), release() {} };
  const seen = { states: [], given: [] };
  const isHalf = session.inputMetadata.at(-1).type === "float16";
  // The addon reads float16 only as its bits.
  const halves = ({ data, shape, dims = shape, size = data.length }: any) => {
    const bits = new Uint16Array(data.buffer, data.byteOffset, size);
    return Object.create(new ort.Tensor("float16", bits, dims), { data: { value: bits } });
  };
  for (const [step, added] of ADDED.entries()) {
    if (step === 4) await cache.keepPositions([0, 1, 3, 5]);
    if (step === 6) await cache.keepRows(1);
    const rows = step < 6 ? 2 : 1;
    await cache.extend(added, { inputs_embeds: normal([rows, added, 32], step) }, async (inputs) => {
      const feeds = Object.entries(inputs).map(([name, each]: any) => [
        name,
        isHalf && name.startsWith("past")
          ? halves(each.tensor ?? each)
          : each.tensor ?? new ort.Tensor(each.data, each.shape),
      ]);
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

const FUSED = ["multi_head", "multi_head_fp16", "group_query", "group_query_fp16"];
for (const name of ["language_model_q4", "language_model_fp16", ...FUSED]) {
  Deno.test(`${name}, made to give only its new positions, computes what the exported graph does`, async () => {
    const path = FUSED.includes(name) ? fixturePath(`published/janus/${name}.onnx`) : graphPath(name);
    const options = { intraOpNumThreads: 1, logSeverityLevel: 4 } as const;
    const whole = await steps(await ort.InferenceSession.create(path, options));
    assert.deepEqual(whole.given, [3, 4, 5, 6, 5, 6, 10, 11, 12]);
    const inMemory = name === "language_model_fp16" ? [] : [new Uint8Array(readFileSync(path))];
    for (const graph of [pathToFileURL(path), ...inMemory]) {
      const lean = await steps(await openStep(ort.InferenceSession, { graph, data: [] }, options, OUTPUTS));
      assert.deepEqual(lean, { states: whole.states, given: ADDED });
    }
  });
}

Deno.test(
  "fastMath changes 4-bit products by rounding alone, and only if asked",
  { ignore: arch !== "x64" },
  async () => {
    const path = graphPath("language_model_q4");
    const exported = (await steps(await ort.InferenceSession.create(path, { intraOpNumThreads: 1 }))).states.flat();
    for (const fastMath of [undefined, true]) {
      const runtime = await startNativeRuntime("cpu", { automatic: false, threads: 1, fastMath });
      for (const graph of [pathToFileURL(path), new Uint8Array(readFileSync(path))]) {
        const session = await runtime.open({ graph, data: [] }, { resident: OUTPUTS, smallCalls: false });
        const { states, given } = await steps(session);
        const gap = largestGap(states.flat(), exported);
        assert.ok(fastMath ? gap > 0 && gap < 1e-5 : gap === 0, `${gap}`);
        assert.deepEqual(given, ADDED);
      }
    }
    for (const other of [graphPath("language_model"), fixturePath("published/janus/group_query_fp16.onnx")]) {
      assert.equal(inThreeDigits(readFileSync(other)), undefined);
    }
    assert.equal(inThreeDigits(inThreeDigits(readFileSync(path))!), undefined, "a graph's own accuracy level is kept");
  },
);

Deno.test("a graph whose cache is of another kind is left as it is", () => {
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
    const graph = await readWithWeightsInPlace(folder.at("head.onnx"));
    const extra = { session: { model_external_initializers_file_folder_path: folder.path } };
    assert.deepEqual((await (await ort.InferenceSession.create(graph, { extra })).run(feeds)).logits.data, logits.data);
    sizes.push(graph.length);
  }
  assert.equal(sizes.filter((size) => size < original.length / 10).length, 1);
  writeFileSync(folder.at("head.onnx"), original.subarray(0, 1e5));
  await assert.rejects(readWithWeightsInPlace(folder.at("head.onnx")), /not an ONNX file/);
});

Deno.test("WebAssembly is given a large graph without its weights, and computes the same", async () => {
  const web = await import("onnxruntime-web");
  web.env.wasm.numThreads = 1;
  const original = new Uint8Array(readFileSync(graphPath("gen_head")));
  const unused = asField(FIELD.graph.initializer, [
    integerField(FIELD.tensor.length, 4e7 + 1),
    integerField(FIELD.tensor.type, 2),
    textField(FIELD.tensor.name, "unused"),
    ...asField(FIELD.tensor.raw, [new Uint8Array(4e7 + 1)]),
  ]);
  const large = joinedBytes(changed(original, FIELD.model.graph, (graph) => [...unused, graph]));
  const sizes = [];
  const factory: any = {
    create: (
      graph: Uint8Array,
      options: any,
    ) => (sizes.push(graph.length), web.InferenceSession.create(graph, options)),
  };
  const logits = [];
  for (const graph of [original, large]) {
    const session = await openFromBytes(factory, { graph, data: [] }, {});
    logits.push((await session.run({ hidden_states: new web.Tensor(normal([32], 1).data, [1, 1, 32]) })).logits.data);
    await session.release();
  }
  assert.deepEqual(logits[1], logits[0]);
  assert.ok(sizes[0] === original.length && sizes[1] < original.length / 10, `${sizes}`);
});
