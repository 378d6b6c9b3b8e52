// deno-lint-ignore-file no-explicit-any
// How chains, commands and servers reach the avatar models. What those draw is measured elsewhere.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { imageModel } from "../../ai_sdk.ts";
import { namesFor, Picture, readPxl, tokenizer } from "../../mod.ts";
import { createHandler } from "../../serve.ts";
import { modelsFor } from "../../src/catalog/compatibility.ts";
import { cropped, resized } from "../../src/image/resize.ts";
import { onlyModels } from "../../vite.ts";
import { FAMILY_MODELS, familyOf, HELPERS } from "../../zoo/starters.ts";
import { isError, project, ROOT, waves } from "../support/index.ts";

const TOKENIZER = "conv-group-vq-avatars-1";
const DEFAULT = "bitdance-group-vq-avatars-1";
const EDITOR = "maskgit-group-vq-avatars-1";
const ID = "ada@example.com";
const family: any = tokenizer().model("avatars");
const pipeline = await tokenizer().model("avatars").generator().load();
const [ada] = (await pipeline.generate({ seed: ID })).images;

async function idsOf(chain: any): Promise<string[]> {
  await using loaded = await chain.load();
  return loaded.models.map(({ id }) => id);
}

Deno.test("a chain picks its own models from the family, wherever it names it", async () => {
  assert.deepEqual(pipeline.models.map(({ id }) => id), [TOKENIZER, DEFAULT]);
  assert.deepEqual(await idsOf(family), [TOKENIZER]);
  assert.deepEqual(await idsOf(family.quantizer("binary")), [TOKENIZER, "conv-binary-avatars-1"]);
  assert.deepEqual(await idsOf(tokenizer().generator("maskgit").model("avatars")), [TOKENIZER, EDITOR]);
  assert.deepEqual(await idsOf(tokenizer().model(TOKENIZER).generator("maskgit")), [TOKENIZER, EDITOR]);
  for (const { id, helper, serves } of HELPERS.filter(({ id }) => familyOf(id))) {
    const chain = family.generator(FAMILY_MODELS.find(({ id }) => id === serves)!.generator);
    const helped = helper === "core2" ? chain.guidance(helper) : chain.sampler(helper);
    assert.deepEqual((await idsOf(helped)).slice(-2), [serves, id]);
  }
});

Deno.test("no chain picks an avatar model unless it names the family", () => {
  for (const generator of [undefined, ...namesFor("generator")]) {
    for (const size of [undefined, 128]) assert.ok(modelsFor({ generator, size }).every(({ id }) => !familyOf(id)));
  }
});

for (const { id, generator, quantizer } of FAMILY_MODELS.filter(({ generator }) => generator)) {
  Deno.test(`${id} draws without a prompt, and its tokens decode to its picture`, async () => {
    await using own = await (quantizer ? family.quantizer(quantizer) : family).generator(generator).load();
    const { images: [first, second] } = await own.generate({ seed: ID, count: 2 });
    assert.deepEqual([own.models.at(-1).id, first.width, "ids" in first.tokens], [id, 128, quantizer !== undefined]);
    assert.notDeepEqual(first.data, second.data);
    const stored = readPxl(first.tokens.pxl());
    await using decoder = await tokenizer().matching(stored).load();
    assert.deepEqual((await decoder.decode(stored)).data, first.data);
  });
}

Deno.test("a picture of another size is fitted into the tokenizer's square, and comes back at its own", async () => {
  const wide = waves(1024, 512);
  const tokens = await pipeline.encode(wide);
  const square = cropped(resized(wide, { width: 128, height: 64 }), { left: 0, top: -32, width: 128, height: 128 });
  assert.deepEqual([tokens.shape, tokens.ids], [[8, 8], (await pipeline.encode(square)).ids]);
  for (const size of [wide, waves(1, 300), waves(5, 5)]) {
    const { width, height, data } = await pipeline.decode((await pipeline.encode(size)).pxl());
    assert.deepEqual([width, height, data[3]], [size.width, size.height, 255]);
  }
  await using icons = await tokenizer().load();
  const ofIcon = await icons.encode(waves(8, 8));
  assert.throws(() => family.matching(ofIcon), isError("model-mismatch", /"conv-group-vq-1", not with "avatars"/));
  await assert.rejects(icons.decode(tokens), isError("model-mismatch"));
});

Deno.test("only avatars need no prompt", async () => {
  assert.deepEqual((await pipeline.generate({ prompt: "", seed: ID })).images[0].data, ada.data);
  await using icons = await tokenizer().generator().load();
  await assert.rejects(icons.generate({ seed: ID }), isError("invalid-option", /"prompt" must be text/));
});

Deno.test("the commands take the family", async () => {
  using work = project({ "ids.csv": `seed\n${ID}\ngrace@example.com` });
  const run = (name: string, ...args: string[]) => work.run(name, ...args, "--model", "avatars");
  const bytesOf = (name: string) => new Uint8Array(readFileSync(work.at(name)));
  await run("generate", "--seed", ID, "--out", "ada.png");
  await run("generate", "--jobs", "ids.csv", "--out", "all");
  for (const name of ["ada.png", "all/ada-example-com.png"]) assert.deepEqual(bytesOf(name), await ada.png());
  const again = await work.run("generate", "--again", "ada.png", "--generator", "flow", "--out", "flow.png");
  assert.equal(again.models.at(-1), "flow-avatars-1");
  const edited = await run("edit", "ada.png", "--source-prompt", "a person", "--prompt", "a person with glasses");
  assert.deepEqual([edited.models.at(-1), edited.method], [EDITOR, "inversion"]);
  const inpainted = await work.run("edit", "ada.png", "--extend", "8", "--steps", "1");
  assert.deepEqual([inpainted.models.at(-1), inpainted.method], [EDITOR, "inpaint"]);
  assert.equal((await run("encode", "ada.png", "--out", "ada.pxl")).tokens, 64);
  assert.equal((await run("decode", "ada.pxl", "--out", "back.png")).model, TOKENIZER);
  assert.equal((await work.run("zoo", "check", "avatars")).id, DEFAULT);
});

function server(chain: any, options = {}) {
  const handler = createHandler(chain, options);
  const get = (path: string, init?: RequestInit) => handler(new Request(`http://127.0.0.1${path}`, init));
  const post = async (route: string, body: BodyInit) =>
    (await get(`/v1/images/${route}`, { method: "POST", body })).json();
  return { get, post, [Symbol.asyncDispose]: handler.dispose };
}

Deno.test("a server draws avatars where its chain is open, of the family, or has them beside it", async () => {
  const pinned = tokenizer().generator("bitdance", { size: 32 });
  const served = [[tokenizer().generator()], [family.generator()], [pinned, {
    models: { avatars: family.generator() },
  }]];
  for (const [chain, options] of served) {
    await using api = server(chain, options);
    assert.deepEqual(await (await api.get(`/image?seed=${ID}`)).bytes(), await ada.png());
    const drawn = await api.post("generations", JSON.stringify({ model: "avatars", size: "256x256", style: "vivid" }));
    assert.deepEqual([drawn.model, drawn.size], [DEFAULT, "256x256"]);
    const body = new FormData();
    for (const field of Object.entries({ model: "avatars", image: await ada.blob(), prompt: "glasses" })) {
      body.set(...field);
    }
    assert.equal((await api.post("edits", body)).model, EDITOR);
    assert.equal((await api.get("/v1/models/avatars")).status, 200);
  }
  await using api = server(pinned);
  assert.match(
    (await api.post("generations", '{"model":"avatars","prompt":"man"}')).error.message,
    /no model "avatars"/,
  );
  assert.equal((await api.get(`/image?seed=${ID}`)).status, 400);
});

Deno.test("a server that swaps models never holds two, whatever overlaps", async () => {
  const held = new Set<string>();
  const watched = (name: string, chain: any) => ({
    async load() {
      assert.deepEqual([...held], []);
      held.add(name);
      const loaded = await chain.load();
      const dispose = loaded.dispose.bind(loaded);
      return Object.assign(loaded, { dispose: () => dispose().then(() => void held.delete(name)) });
    },
  });
  const models = { avatars: watched("avatars", family.generator()) };
  await using api = server(watched("icons", tokenizer().generator()), { models, swapModels: true });
  const paths = ["/image?seed=a", "/health", "/image?prompt=cat", "/image?seed=b", "/v1/models", "/image?prompt=cat"];
  const answers = await Promise.all(paths.map((path) => api.get(path)));
  assert.deepEqual(answers.map(({ status }) => status), paths.map(() => 200));
  assert.deepEqual([...held], ["icons"]);
});

Deno.test("the AI SDK draws and edits within the family", async () => {
  await using model = imageModel(family.generator());
  const call = { n: 1, providerOptions: { pixloom: { seed: ID } } };
  assert.deepEqual((await model.doGenerate(call as any)).images, [await ada.png()]);
  const files = [{ type: "file", mediaType: "image/png", data: await new Picture(ada).png() }];
  assert.equal((await model.doGenerate({ ...call, prompt: "a beard", files } as any)).response.modelId, EDITOR);
});

Deno.test("onlyModels keeps a family, or the part of it that a chain loads, and the icons' words", async () => {
  const indexes = readdirSync(join(ROOT, "zoo")).filter((name) => name.startsWith("bundled"));
  async function keptBy(used: any) {
    const plugin = onlyModels(used);
    const codes = indexes.map((name) =>
      plugin.transform(readFileSync(join(ROOT, "zoo", name), "utf8"), `/zoo/${name}`)
    );
    const code = (await Promise.all(codes)).map((each) => each!.code).join();
    return [...code.matchAll(/models\/([\w-]+)\/model\.json/g)].map(([, id]) => id);
  }
  assert.deepEqual(await keptBy(family.generator()), [TOKENIZER, DEFAULT, "enlarger-1"]);
  const whole = (await keptBy("avatars")).filter((id) => id !== "enlarger-1");
  assert.ok(whole.every(familyOf) && FAMILY_MODELS.every(({ id }) => whole.includes(id)));
  const ofIcons = await keptBy(tokenizer().generator("maskgit", { size: 128 }));
  assert.ok(["icon-words-1", "sticker-anchors-1", "enlarger-1"].every((id) => ofIcons.includes(id)));
});
