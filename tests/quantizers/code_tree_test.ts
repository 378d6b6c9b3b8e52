import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import * as fc from "fast-check";
import { treeSearch } from "../../src/quantizers/code_tree.ts";
import { graphSearch, plainSearch, type Search } from "../../src/quantizers/search.ts";
import { Engine } from "../../src/runtime/engine.ts";
import { nativeHost } from "../../src/runtime/hosts/native.ts";
import { modelFolder, normal, SEEDED, TOKENIZER } from "../support/index.ts";

Deno.test("a tree finds the codes that brute force finds, among repeated ones too", async () => {
  const counts = fc.integer({ min: 1, max: 300 });
  await fc.assert(
    fc.asyncProperty(counts, fc.integer({ min: 1, max: 6 }), fc.boolean(), async (count, dimensions, isCoarse) => {
      const { data, shape } = normal([count, dimensions], count);
      const codes = { data: isCoarse ? data.map(Math.round) : data, shape };
      const vectors = normal([40, dimensions], count + 1).data;
      assert.deepEqual(await treeSearch(plainSearch)(vectors, codes), await plainSearch(vectors, codes));
    }),
    SEEDED,
  );
});

Deno.test("a tree leaves near ties, and little else, to the graph", async () => {
  const engine = new Engine(nativeHost, "cpu", {});
  const weights = () => Promise.resolve({ graph: pathToFileURL(`${modelFolder(TOKENIZER)}/search.onnx`), data: [] });
  const inGraph = graphSearch(engine.add({ label: "search", bytes: 0, resident: [], smallCalls: true, weights }));
  await engine.start({});
  const codes = normal([2000, 3], 1);
  // Each code gets a twin so near that float32 often takes the farther of the two.
  for (let index = 0; index < 3000; index++) codes.data[3000 + index] = codes.data[index] * (1 + 2 ** -20);
  const vectors = normal([500, 3], 2).data;
  const expected = await inGraph(vectors, codes);
  assert.notDeepEqual(expected, await plainSearch(vectors, codes));
  assert.deepEqual(await treeSearch(inGraph)(vectors, codes), expected);

  let asked = 0;
  const counting: Search = (some, codebook) => {
    asked += some.length / 3;
    return inGraph(some, codebook);
  };
  const apart = normal([2000, 3], 3);
  assert.deepEqual(await treeSearch(counting)(vectors, apart), await inGraph(vectors, apart));
  assert.ok(asked < 10, `${asked} of 500 vectors`);
  await engine.dispose();
});
