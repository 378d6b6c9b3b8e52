// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { type Sampler, tokenizer } from "../mod.ts";
import { createHandler, type HandlerOptions } from "../serve.ts";
import { decodeImage } from "../src/image/codecs.ts";
import { nativeHost } from "../src/runtime/native.ts";
import { fromBase64 } from "../src/store/bytes.ts";
import { copyModel, GENERATOR, isError, scratch } from "./support/index.ts";

const chain = tokenizer().generator();
const pipeline = await chain.load();
const expected = async (prompt: string, seed: number) => (await pipeline.generate({ prompt, seed })).images[0].png();

function server(options: HandlerOptions = {}, served = chain) {
  const handler = createHandler(served, options);
  const get = (path: string, init?: RequestInit) => handler(new Request(`http://127.0.0.1${path}`, init));
  const post = (body: unknown, init?: RequestInit) =>
    get("/v1/images/generations", {
      method: "POST",
      body: typeof body === "string" ? body : JSON.stringify(body),
      ...init,
    });
  return { get, post, [Symbol.asyncDispose]: handler.dispose };
}

async function assertRefused(answer: Promise<Response>, status: number, message: RegExp) {
  const response = await answer;
  const { error } = await response.json();
  assert.equal(response.status, status, error?.message);
  assert.match(error.message, message);
  assert.equal(response.headers.get("cache-control"), "no-store");
}

/** A sampler that waits to be let through, and counts its patches. */
function gate() {
  const entered = Promise.withResolvers<void>();
  const opened = Promise.withResolvers<void>();
  const state = { patches: 0, entered: entered.promise, open: opened.resolve };
  const sampler: Sampler = {
    name: "gated",
    async sample({ denoise, noise }) {
      state.patches++;
      entered.resolve();
      await opened.promise;
      return denoise(noise(), 0);
    },
  };
  return Object.assign(state, { chain: chain.sampler(sampler) });
}

Deno.test("generations answers in the OpenAI format, and never loads what a request names", async () => {
  await using api = server();
  const body =
    await (await api.post({ prompt: "A cat face, zzyzx", n: 2, seed: 7, size: null, model: "./elsewhere", user: "x" }))
      .json();
  assert.deepEqual(fromBase64(body.data[1].b64_json), await expected("cat face", 8));
  assert.deepEqual([body.data[1].revised_prompt, body.data[1].seed, body.size], ["cat face", 8, "32x32"]);
  assert.equal(body.unknown_words[0].word, "zzyzx");
  const { data } = await (await api.post({ prompt: "cat", response_format: "url", background: "opaque" })).json();
  const pixels = await decodeImage(fromBase64(data[0].url.replace("data:image/png;base64,", "")), nativeHost.loadCodec);
  assert.ok(pixels.data.every((value, index) => index % 4 < 3 || value === 255));
});

Deno.test("an image with a seed may be cached, and one without may not", async () => {
  await using api = server();
  const response = await api.get("/image?prompt=red+heart&seed=3");
  assert.deepEqual(await response.bytes(), await expected("red heart", 3));
  assert.deepEqual(["content-type", "cache-control"].map((name) => response.headers.get(name)), [
    "image/png",
    "public, max-age=86400",
  ]);
  assert.equal(
    (await api.get("/image?prompt=red+heart&seed=3", { headers: { "if-none-match": response.headers.get("etag")! } }))
      .status,
    304,
  );
  const random = await api.get("/image?prompt=heart+%E7%8C%AB%0D%0Ax-injected:zzyzx&seed=");
  assert.equal(random.headers.get("cache-control"), "no-store");
  assert.match(random.headers.get("x-pixloom-unknown-words")!, /^%E7%8C%AB, /);
  assert.equal((await api.get("/image?prompt=cat", { method: "HEAD" })).body, null);
});

Deno.test("wrong requests are explained", async () => {
  await using api = server({ limits: { count: 2, steps: 8, promptLength: 10, bodyBytes: 100 } });
  await assertRefused(api.post("{"), 400, /not valid JSON/);
  await assertRefused(api.post("[]"), 400, /JSON object/);
  await assertRefused(api.post({}), 400, /"prompt" must be text/);
  await assertRefused(api.post({ prompt: "pizzza" }), 400, /did you mean "pizza"/);
  await assertRefused(api.post({ prompt: "cat", n: 3 }), 400, /"n" must be a whole number from 1 to 2/);
  await assertRefused(api.post({ prompt: "cat", steps: 9 }), 400, /"steps"/);
  await assertRefused(api.post({ prompt: "cat", size: "1024x1024" }), 400, /"32x32"/);
  await assertRefused(api.post({ prompt: "cat".repeat(4) }), 400, /at most 10 characters/);
  await assertRefused(api.post({ prompt: "cat", user: "x".repeat(100) }), 413, /at most 100 bytes/);
  await assertRefused(
    api.post("", { body: new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(64)) }) }),
    413,
    /100 bytes/,
  );
  await assertRefused(api.get("/image?prompt=cat&seed=abc"), 400, /"seed" .* but is "abc"/);
  await assertRefused(api.get("/"), 404, /GET \/image/);
  await assertRefused(api.get("/v1/images/generations"), 405, /Use POST/);
});

Deno.test("a token guards all but health, and keeps pictures out of shared caches", async () => {
  await using api = server({ token: "secret", basePath: "/pixloom" });
  await assertRefused(api.get("/pixloom/image?prompt=cat"), 401, /Bearer/);
  await assertRefused(
    api.get("/pixloom/image?prompt=cat", { headers: { authorization: "Bearer secre" } }),
    401,
    /Bearer/,
  );
  await assertRefused(api.get("/health"), 404, /\/pixloom\/health/);
  const allowed = await api.get("/pixloom/image?prompt=cat&seed=1", { headers: { authorization: "bearer secret" } });
  assert.match(allowed.headers.get("cache-control")!, /^private/);
  const { status, backend } = await (await api.get("/pixloom/health")).json();
  assert.deepEqual([status, backend], ["ok", pipeline.backend]);
  assert.throws(() => createHandler(chain, { token: "" }), isError("invalid-option", /"token" must not be empty/));
});

Deno.test("CORS is off unless asked for, and then covers preflights and errors", async () => {
  const from = (origin: string, method = "OPTIONS") => ({ method, headers: { origin } });
  const allowed = async (response: Promise<Response>) => (await response).headers.get("access-control-allow-origin");
  await using closed = server();
  await using open = server({ cors: true });
  await using listed = server({ cors: ["https://app.test"], token: "secret" });
  assert.equal(await allowed(closed.get("/image", from("https://app.test"))), null);
  assert.equal(await allowed(open.get("/image", from("https://app.test"))), "*");
  assert.equal(await allowed(listed.get("/image", from("https://app.test"))), "https://app.test");
  assert.equal(await allowed(listed.get("/image", from("https://app.test", "GET"))), "https://app.test");
  assert.equal(await allowed(listed.get("/image", from("https://other.test"))), null);
  assert.throws(() => createHandler(chain, { cors: ["app.test"] }), isError("invalid-option", /origin/));
});

Deno.test("a full queue answers 429, and a client that leaves stops its work and frees its place", async () => {
  const work = gate();
  await using api = server({ limits: { queue: 1 } }, work.chain);
  const running = new AbortController();
  const waiting = new AbortController();
  const left = [running, waiting].map(({ signal }) => api.get("/image?prompt=cat", { signal }));
  await work.entered;
  const busy = await api.get("/image?prompt=cat");
  assert.deepEqual([busy.status, busy.headers.get("retry-after")], [429, "1"]);
  waiting.abort();
  const next = api.get("/image?prompt=cat");
  running.abort();
  work.open();
  assert.deepEqual((await Promise.all([...left, next])).map(({ status }) => status), [499, 499, 200]);
  assert.equal(work.patches, 1 + 16);
});

Deno.test("a failed load answers 503 without its path, and the next request tries again", async () => {
  using folder = scratch();
  const errors: unknown[] = [];
  await using api = server({ onError: (error) => errors.push(error) }, chain.model(folder.at("hidden")));
  await assertRefused(api.get("/health"), 503, /^(?!.*hidden)/);
  isError("not-found", /hidden/)(errors[0]);
  copyModel(GENERATOR, folder.at("hidden"));
  assert.equal((await api.get("/image?prompt=cat")).status, 200);
  await assert.rejects(createHandler(tokenizer() as any).ready(), isError("invalid-chain", /generator/));
});
