// The conventions of Hugging Face's own client, against a stand-in for the hub and against the hub itself.
// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import { tokenizer } from "../../mod.ts";
import { parseManifest } from "../../src/catalog/manifest.ts";
import { hubRepository } from "../../src/loading/pretrained/repository.ts";
import { nativeHost } from "../../src/runtime/hosts/native.ts";
import { resolveSource } from "../../src/store/source.ts";
import { Store } from "../../src/store/store.ts";
import { hubServer } from "../support/hub_server.ts";
import { fixturePath, isError, project, scratch } from "../support/index.ts";

const FOLDER = fixturePath("hub/diffusion");
const SETTINGS = /^(HF_(TOKEN|HOME|ENDPOINT|HUB_(OFFLINE|DISABLE_IMPLICIT))|HUGGING_FACE|TRANSFORMERS_OFF|XDG_CACHE)/;

async function loads(options = {}, reference = "hf:someone/sd") {
  await using pipeline = await tokenizer().generator().model(reference).load({
    device: "cpu",
    cache: false,
    ...options,
  });
  return pipeline.models;
}

/** These variables in place of the machine's own settings for the hub. The real ones stay, for other files' sake. */
function environment(variables: Record<string, string>) {
  const real = process.env;
  process.env = { ...Object.fromEntries(Object.entries(real).filter(([name]) => !SETTINGS.test(name))), ...variables };
  return { [Symbol.dispose]: () => void (process.env = real) };
}

Deno.test("the library takes the mirror and the token from where the hub's client does", async () => {
  using home = project({
    "a/token": "in-home\n",
    "b/huggingface/token": "in-xdg",
    ".cache/huggingface/token": "usual",
    c: "named",
  });
  await using hub = await hubServer(FOLDER, { refuse: () => [401, {}] });
  const cases: [Record<string, string>, object, string | undefined][] = [
    [{}, {}, "usual"],
    [{ XDG_CACHE_HOME: home.at("b") }, {}, "in-xdg"],
    [{ HF_HOME: home.at("a"), XDG_CACHE_HOME: home.at("b") }, {}, "in-home"],
    [{ HF_TOKEN_PATH: "~/c", HF_HOME: home.at("a") }, {}, "named"],
    [{ HUGGING_FACE_HUB_TOKEN: "older" }, {}, "older"],
    [{ HF_TOKEN: " newer\n", HUGGING_FACE_HUB_TOKEN: "older" }, {}, "newer"],
    [{ HF_TOKEN: "newer", HF_HUB_DISABLE_IMPLICIT_TOKEN: "Yes" }, {}, undefined],
    [{ HF_TOKEN: "newer" }, { token: "given" }, "given"],
    [{ HF_TOKEN: "newer" }, { token: "" }, undefined],
    [{ HF_TOKEN: "newer", HF_ENDPOINT: "http://127.0.0.1:1" }, { mirror: hub.url }, undefined],
  ];
  for (const [variables, given, token] of cases) {
    using _ = environment({ HOME: home.path, HF_ENDPOINT: hub.url, ...variables });
    await assert.rejects(loads({ hub: given }), isError("unauthorized"));
    assert.equal(hub.requests.pop()!.authorization, token && `Bearer ${token}`, JSON.stringify(variables));
  }
});

Deno.test("offline mode comes from the environment, unless the call says otherwise", async () => {
  using folder = scratch();
  await using hub = await hubServer(FOLDER);
  const cache = { folder: folder.path };
  for (const variables of [{ HF_HUB_OFFLINE: "1" }, { TRANSFORMERS_OFFLINE: "True" }]) {
    using _ = environment({ HF_ENDPOINT: hub.url, ...variables } as any);
    await assert.rejects(loads({ cache }), isError("offline"));
  }
  assert.deepEqual(hub.requests, []);
  using _ = environment({ HF_ENDPOINT: hub.url, HF_HUB_OFFLINE: "ON" });
  const models = await loads({ cache, offline: false });
  hub.requests.length = 0;
  assert.deepEqual([await loads({ cache }), hub.requests], [models, []]);
});

Deno.test("each of the hub's error codes has its own message, and a cached model outlives most", async () => {
  using folder = scratch();
  let answer: any;
  await using hub = await hubServer(FOLDER, { refuse: () => answer });
  const warnings: string[] = [];
  const options = { hub: { mirror: hub.url, token: "t" }, onWarning: (text: string) => warnings.push(text) };
  const cached = { ...options, cache: { folder: folder.path } };
  const models = await loads(cached);
  const cases: [number, object, any, RegExp, boolean][] = [
    [401, { "x-error-code": "RepoNotFound" }, "not-found", /no such repository/, true],
    [403, { "x-error-code": "GatedRepo" }, "unauthorized", /gated. Accept its terms/, true],
    [
      401,
      { "x-error-message": "Invalid credentials in Authorization header" },
      "unauthorized",
      /token is not valid/,
      true,
    ],
    [404, {}, "not-found", /no such file/, true],
    [404, { "x-error-code": "RevisionNotFound" }, "not-found", /no such revision/, false],
  ];
  for (const [status, headers, code, message, usesCache] of cases) {
    answer = [status, headers];
    await assert.rejects(loads(options), isError(code, message));
    if (!usesCache) await assert.rejects(loads(cached), isError(code, message));
    else assert.deepEqual([await loads(cached), /cached copy/.test(warnings.pop()!)], [models, true]);
  }
});

Deno.test("a spent rate limit is waited out, and a long wait is announced", async () => {
  let limit = '"api";r=0;t=0';
  await using hub = await hubServer(FOLDER, { refuse: (count) => count % 100 === 1 && [429, { ratelimit: limit }] });
  await loads({ hub: { mirror: hub.url }, retries: 1 });
  assert.ok(hub.requests[1].time - hub.requests[0].time >= 990);
  [limit, hub.requests.length] = ['"api";r=0;t=200', 0];
  const stop = new AbortController();
  const loading = loads({
    hub: { mirror: hub.url },
    signal: stop.signal,
    onWarning: (text: string) => stop.abort(text),
  });
  await assert.rejects(loading, isError("aborted"));
  assert.match(stop.signal.reason, /wait 201 s/);
});

Deno.test("where the listing has no sizes, they come from the tree or from each file's headers", async () => {
  await using full = await hubServer(FOLDER);
  const models = await loads({ hub: { mirror: full.url } });
  for (const sizesFrom of ["tree", "headers"] as const) {
    await using hub = await hubServer(FOLDER, { sizesFrom });
    const onDownload = () => assert.ok(hub.log.every(({ name }) => !name.endsWith(".onnx")));
    assert.deepEqual(await loads({ hub: { mirror: hub.url }, onDownload }), models);
    for (const damaged of ["tokenizer/vocab.json", "unet/model.onnx"]) {
      await using wrong = await hubServer(FOLDER, { sizesFrom, damaged });
      await assert.rejects(loads({ hub: { mirror: wrong.url } }), isError("checksum-mismatch"));
    }
  }
});

Deno.test("a commit is asked about once, and a description from an earlier release is written again", async () => {
  using folder = scratch();
  await using hub = await hubServer(FOLDER);
  const options = { hub: { mirror: hub.url }, cache: { folder: folder.path } };
  const pinned = `hf:someone/sdxs@${hub.sha}`;
  await loads(options, pinned);
  hub.requests.length = 0;
  await loads(options, pinned);
  assert.deepEqual(hub.requests, []);
  for (const name of readdirSync(folder.path).filter((name) => name.startsWith("model-"))) {
    const { edition: _, ...record } = JSON.parse(readFileSync(folder.at(name), "utf8"));
    if (record.manifest.defaults) record.manifest.defaults = { steps: 20, scale: 7.5 };
    writeFileSync(folder.at(name), JSON.stringify(record));
  }
  assert.equal((await loads({ ...options, offline: true }, pinned) as any)[1].defaults.steps, 20);
  assert.equal((await loads(options, pinned) as any)[1].defaults.steps, 1);
});

Deno.test("Janus that was cached from its main branch still loads offline as the default", async () => {
  using folder = scratch();
  await using hub = await hubServer(fixturePath("hub/janus"));
  const options = { hub: { mirror: hub.url }, cache: { folder: folder.path } };
  const models = await loads(options, "hf:onnx-community/Janus-Pro-1B-ONNX");
  await using pipeline = await tokenizer().generator("janus").load({ ...options, offline: true });
  assert.deepEqual(pipeline.models, models);
});

const isHubThere = await fetch("https://huggingface.co/api/models/Xenova/all-MiniLM-L6-v2/revision/main", {
  signal: AbortSignal.timeout(10_000),
}).then(async (response) => (await response.body?.cancel(), response.ok), () => false);

Deno.test(`the real hub's files are listed and checked${isHubThere ? "" : " (skipped: no hub)"}`, {
  ignore: !isHubThere,
}, async () => {
  const store = new Store(nativeHost, { cache: "memory" }, parseManifest);
  const repository = await hubRepository(resolveSource("hf:Xenova/all-MiniLM-L6-v2", nativeHost, {}), store, {});
  assert.equal(repository.licence, "apache-2.0");
  assert.equal(JSON.parse(new TextDecoder().decode(await repository.read("config.json"))).hidden_size, 384);
  const entry = await repository.entry("onnx/model_quantized.onnx");
  const graph = await store.bytes(repository.source, entry, {});
  const runtime = await nativeHost.startRuntime("cpu", { automatic: false, threads: 1 });
  const session = await runtime.open({ graph, data: [] }, { resident: [], smallCalls: false });
  assert.equal((session.outputMetadata[0] as any).shape.at(-1), 384);
  await session.release();
});
