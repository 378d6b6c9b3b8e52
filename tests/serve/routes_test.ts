// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { editorsFor, Picture, type Sampler, tokenizer } from "../../mod.ts";
import { createHandler, type HandlerOptions } from "../../serve.ts";
import { Builder } from "../../src/builder/builder.ts";
import { decodeImage } from "../../src/image/codecs.ts";
import { nativeHost } from "../../src/runtime/hosts/native.ts";
import { HostedFiles } from "../../src/serve/hosted_files.ts";
import { bestSide } from "../../src/service/sizes.ts";
import { fromBase64 } from "../../src/store/bytes.ts";
import { MODELS } from "../../zoo/starters.ts";
import {
  copyModel,
  fixturePath,
  GENERATOR,
  isError,
  largestGap,
  paint,
  scratch,
  SEEDED,
  waves,
} from "../support/index.ts";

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
  const upload = (route: string, fields: Record<string, string | Blob>) => {
    const body = new FormData();
    for (const [name, value] of Object.entries(fields)) body.append(name, value);
    return get(`/v1/images/${route}`, { method: "POST", body });
  };
  return { get, post, upload, idle: handler.idle, [Symbol.asyncDispose]: handler.dispose };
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
  assert.deepEqual(fromBase64(body.data[1].b64_json), await expected("A cat face, zzyzx", 8));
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
  await assertRefused(api.post({ prompt: "cat", size: "large" }), 400, /"size" must be "auto", or/);
  await assertRefused(api.post({ prompt: "cat", size: "9000x9000" }), 400, /at most 8294400 pixels/);
  await assertRefused(api.post({ prompt: "cat", output_format: "gif" }), 400, /"png", "jpeg" or "webp"/);
  await assertRefused(
    api.post({ prompt: "cat", output_format: "jpeg", background: "transparent" }),
    400,
    /JPEG has no/,
  );
  await assertRefused(api.post({ prompt: "pizzza", stream: true }), 400, /did you mean "pizza"/);
  await assertRefused(api.get("/v1/models/dall-e-3"), 404, /no model "dall-e-3"/);
  await assertRefused(api.post({ prompt: "cat".repeat(4) }), 400, /at most 10 characters/);
  await assertRefused(api.post({ prompt: "cat", user: "x".repeat(100) }), 413, /at most 100 bytes/);
  await assertRefused(
    api.post("", { body: new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(64)) }) }),
    413,
    /100 bytes/,
  );
  await assertRefused(api.get("/image?prompt=cat&seed=-1"), 400, /"seed" .* but is -1/);
  await assertRefused(api.get("/image?prompt=cat&background=plaid"), 400, /"background" must be a colour.*"plaid"/);
  await assertRefused(api.post({ prompt: "cat", round: "very" }), 400, /"round" must be true or false/);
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
  assert.equal((await api.post({ prompt: "cat" })).headers.get("x-should-retry"), "false");
  isError("not-found", /hidden/)(errors[0]);
  copyModel(GENERATOR, folder.at("hidden"));
  assert.equal((await api.get("/image?prompt=cat")).status, 200);
  await assert.rejects(createHandler(tokenizer() as any).ready(), isError("invalid-chain", /generator/));
});

const small = tokenizer().generator("bitdance", { size: 32 });
const pixelsIn = ({ b64_json }: any) => decodeImage(fromBase64(b64_json), nativeHost.loadCodec);
const json = async (answer: Promise<Response>) => (await answer).json();
const BITDANCE = [...Map.groupBy(MODELS.filter(({ generator }) => generator === "bitdance"), ({ size }) => size)]
  .map(([size, [{ id }]]) => ({ id, size }));

async function eventsIn(answer: Promise<Response>) {
  const response = await answer;
  assert.equal(response.headers.get("content-type"), "text/event-stream");
  return [...(await response.text()).matchAll(/^data: (.*)$/gm)].map(([, data]) => JSON.parse(data));
}

Deno.test("any size and format is answered, and the answer says what was drawn", async () => {
  await using api = server({}, small);
  const [drawn] = (await pipeline.generate({ prompt: "cat face", seed: 7 })).images;
  const wide = await json(api.post({ prompt: "cat face", seed: 7, size: "96x64" }));
  assert.deepEqual([wide.size, wide.drawn_at, wide.model, wide.background], [
    "96x64",
    "32x32",
    GENERATOR,
    "transparent",
  ]);
  assert.deepEqual((await pixelsIn(wide.data[0])).data, (await drawn.resize({ width: 96, height: 64 })).data);
  for (const [format, signature, background] of [["jpeg", /^\xff\xd8/, "opaque"], ["webp", /^RIFF/, "transparent"]]) {
    const at = (output_compression: number) =>
      json(api.post({ prompt: "cat face", seed: 7, size: "64x64", output_format: format, output_compression }));
    const [rough, fine] = [await at(10), await at(95)];
    assert.match(atob(fine.data[0].b64_json), signature);
    assert.deepEqual([fine.output_format, fine.background, (await pixelsIn(fine.data[0])).width], [
      format,
      background,
      64,
    ]);
    assert.ok(rough.data[0].b64_json.length < fine.data[0].b64_json.length);
  }
});

Deno.test("a size picks the smallest model that need not be enlarged", () => {
  const side = fc.integer({ min: 1, max: 600 });
  fc.assert(
    fc.property(fc.array(side, { minLength: 1 }), side, side, (sides, width, height) => {
      const ascending = sides.toSorted((a, b) => a - b);
      const wanted = ascending.find((each) => each >= width || each >= height) ?? ascending.at(-1);
      assert.equal(bestSide(sides, { width, height }), wanted);
    }),
    SEEDED,
  );
});

Deno.test("a chain is offered at each size of its generator, unless it names a size or weights", () => {
  const offered = (given: any) => Builder.atEachSize(given).map(({ id, size }) => ({ id, size }));
  assert.deepEqual(offered(chain), BITDANCE);
  assert.deepEqual(offered(tokenizer().quantizer("binary").generator()), [{ id: "bitdance-binary-1", size: 32 }]);
  assert.deepEqual(offered(tokenizer("fae").generator()), [{ id: "flow-fae-1", size: 32 }]);
  for (const given of [small, chain.model(GENERATOR), tokenizer(), tokenizer().generator("janus")]) {
    assert.deepEqual(offered(given), []);
  }
});

Deno.test("models lists the chain's, a large size takes the largest, and a listed name overrides that", async () => {
  await using api = server({}, chain.sampler("euler", { steps: 2 }));
  const { data } = await json(api.get("/v1/models"));
  assert.deepEqual(data.map(({ id }) => id), [...BITDANCE.map(({ id }) => id), "avatars"]);
  assert.deepEqual(await json(api.get(`/v1/models/${GENERATOR}`)), data[0]);
  const { id, size } = BITDANCE.at(-1)!;
  const large = await json(api.post({ prompt: "cat face", seed: 7, size: "256x256", style: "vivid" }));
  assert.deepEqual([large.model, large.drawn_at], [id, `${size}x${size}`]);
  await using largest = await tokenizer().generator("bitdance", { size }).sampler("euler", { steps: 2 }).load();
  const [drawn] = (await largest.generate({ prompt: "cat face", seed: 7, size: 256 })).images;
  assert.equal(largestGap((await pixelsIn(large.data[0])).data, drawn.data), 0);
  assert.equal((await json(api.post({ prompt: "cat", size: "256x256", model: GENERATOR }))).model, GENERATOR);
  assert.equal((await json(api.post({ prompt: "cat", size: "32x32" }))).model, GENERATOR);
});

Deno.test("prompts and counts may be as large as OpenAI's, and a header stays short", async () => {
  await using api = server();
  const prompt = "cat face ".repeat(4000).slice(0, 32_000);
  const { data } = await json(api.post({ prompt, n: 10, seed: 0 }));
  assert.deepEqual(fromBase64(data[9].b64_json), await expected(prompt, 9));
  await assertRefused(api.post({ prompt: "cat", n: 11 }), 400, /from 1 to 10/);
  const { headers } = await api.get(`/image?prompt=cat+zzyzx+${"q".repeat(5000)}`);
  assert.equal(headers.get("x-pixloom-unknown-words"), "zzyzx");
});

Deno.test("a stream gives the drafts asked for and then each picture, or a failure as an event", async () => {
  await using api = server();
  const events = await eventsIn(api.post({ prompt: "cat face", seed: 7, n: 2, stream: true, partial_images: 3 }));
  const drafts = [0, 1, 2].flatMap((draft) => [0, 1].map((index) => ["image_generation.partial_image", index, draft]));
  assert.deepEqual(
    events.map(({ type, index, partial_image_index }) => [type, index, partial_image_index]),
    [...drafts, ...[0, 1].map((index) => ["image_generation.completed", index, undefined])],
  );
  assert.deepEqual(fromBase64(events.at(-1).b64_json), await expected("cat face", 8));
  assert.equal(new Set(events.map(({ b64_json }) => b64_json)).size, 8);

  let patches = 0;
  const sample = ({ denoise, noise }) => ++patches > 12 ? Promise.reject(new Error("/secret")) : denoise(noise(), 0);
  const errors: unknown[] = [];
  await using failing = server({ onError: (error) => errors.push(error) }, chain.sampler({ name: "failing", sample }));
  const [draft, { error }] = await eventsIn(failing.post({ prompt: "cat", stream: true, partial_images: 1 }));
  assert.deepEqual([draft.partial_image_index, error.type, errors.length], [0, "server_error", 1]);
  assert.doesNotMatch(error.message, /secret/);
  const { status, headers } = await failing.post({ prompt: "cat" });
  assert.deepEqual([status, headers.get("x-should-retry")], [500, "false"]);
});

Deno.test("a client that leaves a stream stops its work", async () => {
  const work = gate();
  work.open();
  await using api = server({}, work.chain);
  await (await api.post({ prompt: "cat", stream: true, partial_images: 3 })).body!.cancel();
  await api.idle();
  assert.ok(work.patches < 8, `${work.patches} patches`);
});

Deno.test("variations, and edits at any size, are those of the pipeline that the answer names", async () => {
  await using api = server();
  await using editor = await tokenizer().generator("maskgit").load();
  const source = new Picture(waves(64, 64));
  const image = await source.blob();
  const varied = await json(api.upload("variations", { image, n: "2", seed: "1", size: "64x64" }));
  const [second] = (await editor.edit({ image, method: "vary", seed: 2 })).images;
  assert.deepEqual([varied.method, varied.model, varied.data[1].url], [
    "vary",
    "maskgit-movq-1",
    await second.dataUrl(),
  ]);
  const fields = { image, "image[]": image, prompt: "blue heart", seed: "2", steps: "2", negative_prompt: "red" };
  const [edited] = await eventsIn(api.upload("edits", { ...fields, size: "32x16", stream: "true" }));
  const [blue] = (await editor.edit({ image, prompt: "blue heart", seed: 2, steps: 2 })).images;
  assert.equal(edited.type, "image_edit.completed");
  assert.deepEqual((await pixelsIn(edited)).data, (await blue.resize({ width: 32, height: 16 })).data);
  assert.match(edited.warnings.join(" "), /first of the 2 pictures.* negative prompt was ignored/);
});

Deno.test(
  "a served diffusion chain does its own edits",
  { ignore: !editorsFor("vary").includes("diffusion") },
  async () => {
    const diffusion: any = tokenizer().generator("diffusion").model(fixturePath("hub/diffusion"));
    await using api = server({}, diffusion);
    await using own = await diffusion.load();
    const image = await new Picture(waves(own.size.width, own.size.height)).blob();
    const shared = { image, prompt: "a cat", seed: 1, steps: 4, strength: 0.5 };
    const fields = { image, prompt: "a cat", seed: "1", steps: "4", strength: "0.5", negative_prompt: "a dog" };
    const { width, height } = own.size;
    const mask = await new Picture(paint(width, height, (x) => [0, 0, 0, x < width / 2 ? 0 : 255])).blob();
    for (const [method, more] of [["vary", {}], ["inpaint", { mask }]] as const) {
      const answer = await json(api.upload("edits", { ...fields, ...more }));
      const { images } = await own.edit({ ...shared, ...more, method, negativePrompt: "a dog" });
      assert.equal(answer.method, method, answer.error?.message);
      assert.deepEqual(fromBase64(answer.data[0].b64_json), await images[0].png());
    }
  },
);

Deno.test("hosted pictures are links that need no token, and the oldest make room", async () => {
  await using api = server({ hostImages: "https://app.test", token: "secret", basePath: "/p" });
  const body = JSON.stringify({ prompt: "cat face", seed: 7, response_format: "url" });
  const headers = { authorization: "Bearer secret" };
  const url = new URL((await json(api.get("/p/v1/images/generations", { method: "POST", body, headers }))).data[0].url);
  assert.equal(url.origin, "https://app.test");
  assert.deepEqual(await (await api.get(url.pathname)).bytes(), await expected("cat face", 7));
  await assertRefused(api.get("/p/files/other.png"), 404, /no such picture/);
  const files = new HostedFiles(25);
  const names = [1, 2, 3].map(() => files.add({ bytes: new Uint8Array(10), type: "image/png" } as any));
  assert.deepEqual(names.map((name) => files.get(name) !== undefined), [false, true, true]);
});
