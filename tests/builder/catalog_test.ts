// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readJobs } from "../../jobs.ts";
import { editorsFor, namesFor, optionsFor, tokenizer } from "../../mod.ts";
import { CATALOG, SAMPLING_STAGES, STAGES } from "../../src/catalog/catalog.ts";
import { canDraw, sizesFor } from "../../src/catalog/compatibility.ts";
import { mergeOptions } from "../../src/catalog/options.ts";
import { CATALOG_PAGES, withCatalogTables } from "../../tools/catalog_tables.ts";
import { MODELS, PRETRAINED_CHAINS } from "../../zoo/starters.ts";
import { copyModel, GENERATOR, isError, project, ROOT, scratch, waves } from "../support/index.ts";

const CAT = { prompt: "cat face", seed: 7 };
const generator = (name?: string, options?: object): any => (tokenizer() as any).generator(name, options);
const load = (chain: any) => chain.load({ device: "cpu", threads: 1 });
async function pixelsOf(chain: any, options = {}) {
  await using pipeline = await load(chain);
  return (await pipeline.generate({ ...CAT, ...options })).images[0].data;
}

Deno.test("the manual's tables are those that `deno task docs:tables` writes", () => {
  const unaligned = (page: string) => page.replace(/-{3,}/g, "---").replace(/ +/g, " ");
  for (const path of CATALOG_PAGES) {
    const page = readFileSync(join(ROOT, path), "utf8");
    assert.match(page, /<!-- catalog: /);
    assert.equal(unaligned(page), unaligned(withCatalogTables(page)));
  }
});

Deno.test("every entry fits some model and loads, and every row of the zoo fits its generator's entry", async () => {
  for (const stage of STAGES) {
    assert.deepEqual(namesFor(stage).sort(), Object.keys(CATALOG[stage]).sort());
    for (const entry of Object.values(CATALOG[stage])) assert.equal(typeof await entry.load(), "function");
  }
  for (const row of [...MODELS, ...PRETRAINED_CHAINS]) {
    if (row.generator) assert.ok(canDraw(CATALOG.generator[row.generator], row), row.id);
  }
  const names = STAGES.flatMap((stage) => namesFor(stage));
  assert.equal(new Set(names).size, names.length, "OptionsOf needs each name to be in one stage");
});

Deno.test("methods that share an option's name, and so its flag, give it one type", () => {
  for (const stages of [SAMPLING_STAGES, ["tokenizer", "quantizer"] as const]) {
    const specs = stages.flatMap((stage) => namesFor(stage).flatMap((name) => Object.entries(optionsFor(stage, name))));
    const types = specs.map(([name, { help: _, ...type }]) => [name, type] as const);
    for (const [name, type] of types) assert.deepEqual(type, new Map(types).get(name), name);
  }
});

Deno.test("options merge later over earlier, and a method gets its own alone", () => {
  const merged = mergeOptions(CATALOG.sampler.tada, { steps: 4, order: 1, scale: 2 }, undefined, {
    steps: 6,
    order: undefined,
  });
  assert.deepEqual(merged, { grid: "uniform", order: 1, states: 2, detail: 1, steps: 6 });
});

Deno.test("the usual names draw what the released ones draw, and both at once are refused", async () => {
  const pairs = [
    [generator().sampler("tada", { flowShift: 4 }), generator().sampler("tada", { shift: 0.25 }), generator()],
    [generator().guidance("cfg", { guidanceScale: 5 }), generator().guidance("cfg", { scale: 5 }), generator()],
    [generator("maskgit", { choiceTemperature: 1 }), generator("maskgit", { randomness: 1 }), generator("maskgit")],
  ];
  for (const [usual, released, plain] of pairs) {
    assert.deepEqual(await pixelsOf(usual), await pixelsOf(released));
    assert.notDeepEqual(await pixelsOf(usual), await pixelsOf(plain));
  }
  assert.deepEqual(await pixelsOf(generator(), { guidanceScale: 5 }), await pixelsOf(pairs[1][1]));
  assert.deepEqual(readJobs("cat", { guidanceScale: 3 }), readJobs("cat", { scale: 3 }));

  const both = isError("invalid-option", /give "\w+" or "\w+", not both/);
  assert.throws(() => generator().sampler("euler", { shift: 1, flowShift: 1 }), both);
  assert.throws(() => generator("maskgit", { randomness: 1, choiceTemperature: 1 }), both);
  assert.throws(
    () => generator().guidance("cfg", { guidanceScale: 51 }),
    isError("invalid-option", /"guidanceScale" must/),
  );
  await assert.rejects(pixelsOf(generator(), { scale: 2, guidanceScale: 2 }), both);
});

Deno.test("edits take image-to-image and guidanceScale", async () => {
  await using pipeline = await load(generator("maskgit"));
  const edit = (options: object) => pipeline.edit({ image: waves(32, 32), ...CAT, ...options });
  assert.deepEqual(
    await edit({ method: "image-to-image", guidanceScale: 4 }),
    await edit({ method: "vary", scale: 4 }),
  );
  const inversion = await pipeline.invert({ image: waves(32, 32), guidanceScale: 4 });
  assert.deepEqual((await pipeline.edit({ inversion, ...CAT })).images, (await edit({ scale: 4 })).images);
  assert.deepEqual(editorsFor("image-to-image"), editorsFor("vary"));
});

Deno.test("the usual names and the size are flags", async () => {
  using work = project({});
  const draw = async (out: string, ...flags: string[]) => {
    const { code, stderr } = await work.run("generate", "cat face", "--seed", "7", "--out", out, ...flags);
    assert.equal(code, 0, stderr);
    return readFileSync(work.at(out));
  };
  assert.deepEqual(
    await draw("usual.png", "--flow-shift", "4", "--guidance-scale", "5", "--size", "32"),
    await draw("released.png", "--shift", "0.25", "--scale", "5"),
  );
  const { code, error } = await work.run("generate", "--size", "2048");
  assert.equal(code, 2);
  assert.match(error.message, /no generator of the size 2048/);
});

Deno.test("a size picks a model of that size, on the tokenizer that it fits", async () => {
  for (const name of namesFor("generator", {}, { starters: true })) {
    for (const size of sizesFor({ generator: name })) {
      await using pipeline = await load(generator(name, { size }));
      assert.deepEqual(pipeline.size, { width: size, height: size });
      assert.equal(pipeline.models.at(-1).fits.id, pipeline.models.at(-2).id);
    }
  }
  assert.throws(() => generator("janus", { size: 384 }), isError("invalid-chain", /Leave "size" out/));
  using folder = scratch();
  const { shapes } = JSON.parse(readFileSync(join(ROOT, "zoo/models", GENERATOR, "model.json"), "utf8"));
  const larger = copyModel(GENERATOR, folder.at("larger"), {}, { shapes: { ...shapes, size: 64 } });
  await assert.rejects(
    load(generator("bitdance", { size: 32 }).model(larger)),
    isError("invalid-chain", /size 64, not 32/),
  );
});

Deno.test("a manifest may name its prompt encoder, and must then list that one's files", async () => {
  using folder = scratch();
  const naming = (promptEncoder: string) =>
    generator().model(copyModel(GENERATOR, folder.at(promptEncoder), {}, { promptEncoder }));
  assert.deepEqual(await pixelsOf(naming("vocabulary")), await pixelsOf(generator()));
  await assert.rejects(load(naming("icons")), isError("invalid-model", /"files.text" is missing/));
  await assert.rejects(load(naming("t5")), isError("invalid-model", /"promptEncoder" must be "vocabulary"/));
});
