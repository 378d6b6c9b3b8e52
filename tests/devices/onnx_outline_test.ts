import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { outlineOf } from "../../src/runtime/onnx/outline.ts";
import { steadied } from "../../src/loading/pretrained/steady_encoder.ts";
import { fixturePath, modelFolder, SEEDED, TOKENIZER } from "../support/index.ts";

const graph = (name: string) => new Uint8Array(readFileSync(fixturePath(`layouts/sd15/${name}.onnx`)));

Deno.test("an outline tells computing in float16 from storing weights so, and names the data files", () => {
  const [full, half] = [outlineOf(graph("unet/model")), outlineOf(graph("unet/model_fp16"))];
  assert.deepEqual([full.usesFloat16, full.dataFiles, half.usesFloat16, half.dataFiles], [
    false,
    ["weights.pb"],
    true,
    [],
  ]);
  assert.ok(full.operators.has("Conv"));
  assert.equal(outlineOf(readFileSync(join(modelFolder(TOKENIZER), "decoder.onnx"))).usesFloat16, false);
});

Deno.test("a graph without random nodes is rewritten to the same bytes", () => {
  assert.deepEqual(steadied(graph("vae_decoder/model")), graph("vae_decoder/model"));
});

Deno.test("a graph that is cut or damaged anywhere gives an outline, and no error", () => {
  const whole = graph("vae_encoder/model").subarray(0, 8000);
  const { operators } = outlineOf(whole);
  fc.assert(
    fc.property(fc.nat(whole.length), fc.array(fc.tuple(fc.nat(whole.length), fc.nat(255))), (length, changes) => {
      const seen = [...outlineOf(whole.subarray(0, length)).operators];
      assert.ok(seen.slice(0, -1).every((name) => operators.has(name)));
      const damaged = whole.slice();
      for (const [at, value] of changes) damaged[at] = value;
      assert.ok(Array.isArray(outlineOf(damaged).dataFiles));
    }),
    SEEDED,
  );
});
