import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import * as fc from "fast-check";
import { imageModel } from "../../ai_sdk.ts";
import { readJobs } from "../../jobs.ts";
import { tokenizer } from "../../mod.ts";
import { createHandler } from "../../serve.ts";
import { seedIn, seedOf } from "../../src/math/seeds.ts";
import { fromBase64 } from "../../src/store/bytes.ts";
import { isError, project, SEEDED } from "../support/index.ts";

const ID = "ada@example.com";
const LONG_DIGITS = "12345678901234567891";
const hashed = (id: string) => createHash("sha256").update(id).digest().readUInt32BE();
const chain = tokenizer().generator();
const pipeline = await chain.load();
const pngOf = async (seed: number | string) => (await pipeline.generate({ prompt: "cat", seed })).images[0].png();

Deno.test("an id stands for the first 32 bits of its SHA-256, and a numeral for its number", () => {
  fc.assert(
    fc.property(fc.string({ unit: "grapheme" }), (text) => {
      assert.equal(seedOf(`user ${text}`), hashed(`user ${text}`.normalize("NFC")));
    }),
    SEEDED,
  );
  assert.equal(seedOf("Zoe\u0308"), seedOf("Zo\u00eb"));
  assert.deepEqual(["7", "007", " 7 ", "7.", "7.0", "-0", "4294967295"].map(seedOf), [7, 7, 7, 7, 7, 0, 2 ** 32 - 1]);
  for (const id of ["4294967296", LONG_DIGITS, "1e3", "0x10", "-1001234567890"]) {
    assert.equal(seedOf(seedIn(id)), hashed(id));
  }
  assert.deepEqual(["-1", "1.5"].map(seedIn), [-1, 1.5]);
});

Deno.test("the pictures of neighbouring ids share no seed", () => {
  const seeds = Array.from({ length: 1000 }, (_, index) => seedOf(`user${index}@example.com`)).sort((a, b) => a - b);
  assert.ok(seeds.slice(1).every((seed, index) => seed - seeds[index] > 10));
});

Deno.test("a call gives the id's number, which alone goes into the PNG", async () => {
  const { images, seed } = await pipeline.generate({ prompt: "cat", seed: ID, count: 2 });
  assert.deepEqual([seed, images[1].seed], [hashed(ID), hashed(ID) + 1]);
  assert.deepEqual(await images[0].png(), await pngOf(hashed(ID)));
  assert.deepEqual(await pngOf("7"), await pngOf(7));
  for (const wrong of ["", " ", "x".repeat(1001)]) {
    await assert.rejects(pngOf(wrong), isError("invalid-option", /"seed" must be a number, or an id of 1 to 1000/));
  }
  await using editor = await tokenizer().generator("maskgit").load();
  const vary = async (seed: number | string) =>
    (await editor.edit({ image: images[0], method: "vary", steps: 2, seed })).images[0].data;
  assert.deepEqual(await vary(ID), await vary(hashed(ID)));
});

Deno.test("HTTP and the AI SDK draw an id's picture", async () => {
  const handler = createHandler(chain);
  const call = (path: string, init?: RequestInit) => handler(new Request(`http://127.0.0.1${path}`, init));
  for (const seed of [ID, LONG_DIGITS, "007"]) {
    const expected = await pngOf(seed);
    const response = await call(`/image?${new URLSearchParams({ prompt: "cat", seed })}`);
    assert.deepEqual(await response.bytes(), expected);
    assert.equal(response.headers.get("cache-control"), "public, max-age=86400");
    const body = JSON.stringify({ prompt: "cat", seed });
    const { data } = await (await call("/v1/images/generations", { method: "POST", body })).json();
    assert.deepEqual(fromBase64(data[0].b64_json), expected);
  }
  const body = new FormData();
  for (const field of Object.entries({ image: new Blob([await pngOf(1)]), seed: ID, steps: "1" })) body.set(...field);
  const { data } = await (await call("/v1/images/variations", { method: "POST", body })).json();
  assert.equal(data[0].seed, hashed(ID));
  await handler.dispose();

  const request = { prompt: "cat", n: 1, providerOptions: { pixloom: { seed: ID } } };
  assert.deepEqual((await imageModel(pipeline).doGenerate(request)).images, [await pngOf(ID)]);
  await assert.rejects(imageModel(pipeline).doGenerate({ ...request, seed: 1 }), isError("invalid-option", /not both/));
});

Deno.test("a list takes ids, names files for them, and refuses numbers that a spreadsheet has spoilt", () => {
  const read = (list: string, options = {}) =>
    readJobs(list, { fileName: "a.csv", ...options }).map(({ name, options: { seed } }) => [name, seed]);
  assert.deepEqual(read(`prompt,seed\ncat,${ID}\ncat,\ncat,${LONG_DIGITS}\ncat,4294967295.0\ncat,NaN`), [
    ["cat-ada-example-com.png", hashed(ID)],
    ["cat-1.png", 1],
    [`cat-${LONG_DIGITS}.png`, hashed(LONG_DIGITS)],
    ["cat-4294967295.png", 2 ** 32 - 1],
    ["cat-4.png", 4],
  ]);
  const ids = [["ada-example-com.png", hashed(ID)], ["ada-example-com-2.png", hashed("ada+example.com")]];
  assert.deepEqual(read(`seed\n${ID}\nada+example.com`, { prompt: "" }), ids);
  assert.deepEqual(read(`{"seed":"${ID}"}\n{"seed":"ada+example.com"}`, { prompt: "", fileName: "a.jsonl" }), ids);
  assert.deepEqual(read("prompt\ncat", { seed: ID }), [[`cat-${hashed(ID)}.png`, hashed(ID)]]);
  assert.throws(() => read(`seed\n${ID}`), isError("invalid-jobs", /"prompt" among them/));
  for (const cell of ["1.23457E+19", "1.000", "-7", '"1,000,000"']) {
    assert.throws(() => read(`prompt,seed\ncat,${cell}`), isError("invalid-jobs", /row 2: "seed" must be/));
  }
});

Deno.test("the command draws an id's picture, and draws it again from a PNG that does not hold the id", async () => {
  using work = project({});
  await work.run("generate", "cat", "--seed", ID, "--background", "teal", "--round", "--out", "a.png");
  await work.run("generate", "--again", "a.png", "--out", "b.png");
  const { images } = await pipeline.generate({ prompt: "cat", seed: ID, background: "teal", round: true });
  for (const name of ["a.png", "b.png"]) {
    assert.deepEqual(new Uint8Array(readFileSync(work.at(name))), await images[0].png());
  }
  assert.ok(!readFileSync(work.at("a.png")).includes("example.com"));
});
