// The tokenizers' graphs, below the pipeline.
// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { tokenizer } from "../../mod.ts";
import { Random } from "../../src/math/random.ts";
import { graphSearch, plainSearch } from "../../src/quantizers/search.ts";
import { Engine } from "../../src/runtime/engine.ts";
import { nativeHost } from "../../src/runtime/hosts/native.ts";
import { convTokenizer } from "../../src/tokenizers/conv.ts";
import { faeTokenizer } from "../../src/tokenizers/fae.ts";
import { fixture, largestGap, modelFolder, normal, paint, TOKENIZER } from "../support/index.ts";

async function open(id: string, device: "cpu" | "wasm") {
  const { files, shapes } = JSON.parse(readFileSync(join(modelFolder(id), "model.json"), "utf8"));
  const engine = new Engine(nativeHost, device, {});
  const graphs: any = {};
  for (const [label, { name }] of Object.entries<any>(files).filter(([, { name }]) => name.endsWith(".onnx"))) {
    const weights = () => Promise.resolve({ graph: pathToFileURL(join(modelFolder(id), name)), data: [] });
    graphs[label] = engine.add({ label, bytes: 0, resident: [], weights });
  }
  await engine.start({});
  const tiled = (side?: number) =>
    graphs.features
      ? faeTokenizer(graphs, { ...shapes, tile: side })
      : convTokenizer(graphs.encoder, graphs.decoder, { ...shapes, tile: side });
  return { graphs, shapes, tiled, [Symbol.asyncDispose]: () => engine.dispose() };
}

for (const id of [TOKENIZER, "movq-vq-1", "bright-1", "fae-1"]) {
  for (const device of ["cpu", "wasm"] as const) {
    Deno.test(`${id} on ${device} is within 1e-4 of PyTorch`, async () => {
      await using model = await open(id, device);
      const { width, height, rgba, ...reference } = fixture(`${id}.json`);
      const sample = { width, height, data: Uint8ClampedArray.from(rgba) };
      const { data, shape } = await model.tiled().encode(sample, {});
      assert.ok(largestGap(data, reference.latents) < 1e-4);
      let latents = { data: Float32Array.from(reference.quantized), shape: [1, ...shape] };
      if (reference.features) {
        latents = (await model.graphs.features.run({ latents })).floats("features");
        assert.ok(largestGap(latents.data, reference.features) < 1e-4);
      }
      assert.ok(
        largestGap((await model.graphs.decoder.run({ latents })).floats("image").data, reference.decoded) < 1e-4,
      );

      await using pipeline: any = await tokenizer().model(id).load({ device });
      const encoded = await pipeline.encode(sample);
      const stored = encoded.data ?? await pipeline.quantizer.dequantize(encoded.ids, shape);
      assert.ok(largestGap(stored, reference.quantized) < 1e-4);
    });
  }

  Deno.test(`${id} gives in tiles what it gives in one pass`, async () => {
    await using model = await open(id, "cpu");
    const { halo } = model.shapes;
    const whole = model.tiled(2048);
    const tiled = model.tiled(2 * halo + 96);
    const random = new Random(1);
    const image = paint(2 * halo + 171, 2 * halo + 105, () => [0, 0, 0].map(() => 255 * random.uniform()).concat(255));
    let tiles = 0;
    const latents = await whole.encode(image, {});
    const pieced = await tiled.encode(image, { onProgress: ({ total }) => tiles = total });
    assert.ok(tiles >= 9 && largestGap(pieced.data, latents.data) < 1e-4);
    const frame = { ...image, opaque: true };
    assert.ok(
      largestGap((await tiled.decode(latents, frame, {})).data, (await whole.decode(latents, frame, {})).data) <= 1,
    );
  });
}

Deno.test("the search graph finds the codes that brute force finds", async () => {
  await using model = await open(TOKENIZER, "cpu");
  const codes = normal([5000, 6], 3);
  const { data } = normal([900, 6], 4);
  assert.deepEqual(await graphSearch(model.graphs.search)(data, codes), await plainSearch(data, codes));
});

for (const device of ["cpu", "wasm"] as const) {
  Deno.test(`a pipeline's search on ${device} finds the first nearest code, whatever the codebook's size`, async () => {
    await using pipeline = await tokenizer().load({ device });
    // From 1,024 codes on, the native runtime works in blocks of 64.
    for (const [count, dimensions] of [[5000, 6], [1023, 4], [1024, 8], [1025, 5], [1087, 32]]) {
      const codes = normal([count, dimensions], 3);
      const { data } = normal([900, dimensions], 4);
      assert.deepEqual(await pipeline.search(data, codes), await plainSearch(data, codes), `${count} codes`);
    }
    const counting = (length: number, period = length) => Float32Array.from({ length }, (_, index) => index % period);
    for (const period of [75, 1030]) {
      const ids = await pipeline.search(counting(1100), { data: counting(1030, period), shape: [1030, 1] });
      assert.deepEqual([...ids], Array.from(counting(1100), (at) => Math.min(at, period - 1)));
    }
  });
}
