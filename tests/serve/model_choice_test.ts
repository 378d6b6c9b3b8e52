// What happens where the caller leaves a choice to Pixloom, or where a user's words name nothing.
import assert from "node:assert/strict";
import { Picture, tokenizer } from "../../mod.ts";
import { createHandler } from "../../serve.ts";
import { connectChain, exposeChain } from "../../worker.ts";
import { isError, project } from "../support/index.ts";

const icons = await tokenizer().generator("bitdance", { size: 128 }).load();
const [duck] = (await icons.generate({ prompt: "a duck", seed: 1 })).images;
const duckAt = async (width: number) => new Blob([await (await duck.resize({ width })).png()]);
const HATE = "nazi";

function server(chain = tokenizer().generator()) {
  const handler = createHandler(chain);
  async function post(route: string, body: BodyInit) {
    const response = await handler(new Request(`http://127.0.0.1/v1/images/${route}`, { method: "POST", body }));
    return { status: response.status, ...await response.json() };
  }
  function edit(fields: Record<string, string | Blob>) {
    const body = new FormData();
    for (const field of Object.entries({ prompt: "make it blue", ...fields })) body.set(...field);
    return post("edits", body);
  }
  const draw = (fields: object) => post("generations", JSON.stringify({ prompt: "duck", ...fields }));
  const get = (query: string) => handler(new Request(`http://127.0.0.1/image?${query}`));
  return { draw, edit, get, [Symbol.asyncDispose]: handler.dispose };
}

Deno.test("a request that leaves the size to the server gets the 128 px model, unless the chain has its own", async () => {
  await using api = server();
  await using pinned = server(tokenizer().generator("bitdance", { size: 32 }));
  for (const fields of [{ size: "auto" }, { model: "gpt-image-1-mini" }, { model: "dall-e-3" }]) {
    assert.deepEqual([(await api.draw(fields)).drawn_at, (await pinned.draw(fields)).drawn_at], ["128x128", "32x32"]);
  }
  for (const fields of [{}, { model: "dall-e-2", size: "32x32" }, { model: "bitdance-group-vq-1", size: "auto" }]) {
    assert.equal((await api.draw(fields)).drawn_at, "32x32");
  }
  const sizesOf = ({ size, drawn_at }) => [size, drawn_at];
  assert.deepEqual(sizesOf(await api.edit({ image: await duckAt(33) })), ["33x33", "128x128"]);
  assert.deepEqual(sizesOf(await api.edit({ image: await duckAt(256), size: "256x256" })), ["256x256", "128x128"]);
  assert.deepEqual(sizesOf(await api.edit({ image: await duckAt(32), steps: "1" })), ["32x32", "32x32"]);
  const inverted = await api.edit({ image: await duckAt(64), method: "inversion", steps: "1" });
  assert.equal(inverted.drawn_at, "32x32");
  assert.match(inverted.warnings[0], /The 128 px model was not used/);
});

Deno.test("hate is a plain 400 on every route, with or without a fallback", async () => {
  await using api = server();
  const response = await api.get(`prompt=${HATE}&fallback=star&seed=1`);
  const answers = [
    { status: response.status, ...await response.json() },
    await api.draw({ prompt: HATE, size: "auto", fallback: "star" }),
    await api.draw({ prompt: HATE, stream: true }),
    await api.edit({ image: await duckAt(64), prompt: `a blue ${HATE}` }),
  ];
  for (const { status, error } of answers) {
    assert.deepEqual([status, error?.code, error?.type], [400, "unknown-prompt", "invalid_request_error"]);
    assert.doesNotMatch(error.message, /did you mean|nearest/i);
  }
  assert.equal(response.headers.get("cache-control"), "no-store");
});

Deno.test("the fallback is drawn, with a warning, for each prompt that names nothing", async () => {
  const { images, warnings } = await icons.generate({ prompt: ["qwzxv", "a fox", ""], fallback: "a duck", seed: 1 });
  assert.deepEqual(images.map(({ prompt }) => prompt), ["a duck", "a fox", "a duck"]);
  assert.deepEqual(await images[0].png(), await duck.png());
  assert.match(warnings[0], /Drew the fallback "a duck", as "qwzxv" names nothing/);
  await assert.rejects(
    icons.generate({ prompt: "qwzxv", fallback: "vxzwq" }),
    isError("unknown-prompt", /^The fallback cannot be drawn either/),
  );
  await using api = server();
  assert.equal((await api.draw({ prompt: "qwzxv", fallback: "star" })).data[0].revised_prompt, "star");
  assert.equal((await api.get("prompt=qwzxv&fallback=star")).status, 200);
});

Deno.test("suggest gives the best things first, here and through a worker", async () => {
  const things = await icons.suggest("a duck", { count: 3 });
  assert.equal(things[0].thing, "duck");
  assert.ok(things.length <= 3 && things.every(({ score }, index) => score <= (things[index - 1]?.score ?? 1)));
  const { port1, port2 } = new MessageChannel();
  exposeChain(tokenizer().generator("bitdance", { size: 128 }), { endpoint: port2 });
  const remote = await connectChain(port1).load();
  assert.deepEqual(await remote.suggest("a duck", { count: 3 }), things);
  await assert.rejects(remote.suggest(HATE), isError("unknown-prompt"));
  await remote.dispose();
  for (const port of [port1, port2]) port.close();
  await assert.rejects(icons.suggest(7 as never), isError("invalid-option", /"text" must be text/));
  await assert.rejects(icons.suggest("duck", { count: 0 }), isError("invalid-option", /"count"/));
  await using small = await tokenizer().generator().load();
  await assert.rejects(small.suggest("duck"), isError("invalid-chain", /size: 128/));
});

Deno.test("the commands take a fallback, and edit a large picture at 128 px unless a flag names a chain", async () => {
  using work = project({ "duck.png": await new Picture(duck).png() });
  const drawn = await work.run("generate", "qwzxv", "--fallback", "star", "--out", "star.png");
  assert.equal(drawn.images[0].prompt, "star");
  const sideOf = async (...flags: string[]) =>
    (await work.run("edit", "duck.png", "--prompt", "blue", "--out", "blue.png", ...flags)).editedAt.width;
  assert.deepEqual([await sideOf(), await sideOf("--generator", "maskgit", "--steps", "1")], [128, 32]);
});
