// deno-lint-ignore-file no-explicit-any
// Tokens that name no model, there and back. tests/recipes/test_token_arrays.py has NumPy's and PyTorch's side.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { Picture, tokenizer } from "../../mod.ts";
import { writeNpy } from "../../src/tokens/npy.ts";
import { readNpy } from "../../src/tokens/read_npy.ts";
import { isError, paint, project, waves } from "../support/index.ts";

const pipeline = await tokenizer().load({ threads: 1 });
const png = (pixels: any) => new Picture(pixels).png();

Deno.test("bare numbers decode as the tokens that they came from, in every kind of chain", async () => {
  const chains: any[] = [
    ...["group-vq", "rq", "pq", "multi-scale", "binary"].map((name: any) => tokenizer().quantizer(name)),
    tokenizer("movq"),
    tokenizer("wavelet"),
    tokenizer("bright"),
  ];
  const cases = [...chains.map((chain) => [chain, 64, 32]), [tokenizer().model("avatars"), 128, 128]];
  for (const [chain, width, height] of cases) {
    await using own = await chain.load({ threads: 1 });
    const encoded = await own.encode(waves(width, height));
    const { ids, data, shape } = encoded;
    const bare = ids ? { ids: BigInt64Array.from(ids, BigInt), shape } : { data, shape };
    assert.deepEqual(await own.decode({ ...bare, opaque: true }), await own.decode(encoded));
    const fromFile = await own.decode(encoded.npy());
    assert.deepEqual([fromFile.width, fromFile.height], [width, height]);
  }
});

Deno.test("a flat list is a square, and a size may be given", async () => {
  const tokens = await pipeline.encode(paint(30, 29, (x, y) => [8 * x, 8 * y, 0, x < 20 ? 255 : 0]));
  const ids = [...tokens.ids];
  assert.deepEqual(await pipeline.decode({ ids, shape: [64] }), await pipeline.decode({ ids, shape: [8, 8] }));
  assert.deepEqual(await pipeline.decode({ ids, shape: [8, 8], width: 30, height: 29 }), await pipeline.decode(tokens));
});

Deno.test("numbers that cannot be this chain's are refused, with the cause", async () => {
  const ids = Array(64).fill(0);
  const cases: [any, RegExp][] = [
    [{ ids: ids.with(3, -100), shape: [8, 8] }, /Token 3 is -100.*from 0 to 4095/],
    [{ ids: ids.with(5, 4096), shape: [8, 8] }, /Token 5 is 4096/],
    [{ ids: ids.with(0, 0.5), shape: [8, 8] }, /Token 0 is 0.5/],
    [{ ids: ids.with(0, "1"), shape: [8, 8] }, /Token 0 is "1"/],
    [{ ids: "0", shape: [8, 8] }, /"ids" must be an array/],
    [{ ids: ids.slice(1), shape: [8, 8] }, /needs 64 numbers, but "ids" has 63/],
    [{ ids, shape: [1, 8, 8] }, /not that of one picture.*128×128 px has \[32,32\]/],
    [{ ids, shape: [8, 8], width: 64 }, /64×32 px has \[8,16\]/],
    [{ ids, shape: [2 ** 32, 2 ** 32] }, /not that of one picture/],
    [{ ids, shape: [] }, /"shape"/],
    [writeNpy(new Uint32Array(64), [8, 8]).subarray(0, -1), /truncated/],
    [writeNpy(new Uint32Array(1), [2 ** 40, 2 ** 40]), /truncated/],
    [writeNpy(new Uint32Array(0), [0, 8]), /holds no picture/],
  ];
  for (const [input, message] of cases) {
    await assert.rejects(pipeline.decode(input), isError("invalid-tokens", message));
  }
  await using continuous = await tokenizer("wavelet").load();
  await assert.rejects(continuous.decode({ ids, shape: [8, 8] }), isError("invalid-tokens", /no quantizer/));
});

Deno.test("a folder becomes one array with an index, and that becomes pictures again", async () => {
  const pictures = { "in/cats/a.png": waves(50, 90), "in/dogs/a.png": paint(24, 24, (x) => [200, 0, 0, 10 * x]) };
  const files = await Promise.all(Object.entries(pictures).map(async ([name, pixels]) => [name, await png(pixels)]));
  using work = project({ ...Object.fromEntries(files), "in/bad.png": "x" });
  const bytesOf = (name: string) => new Uint8Array(readFileSync(work.at(name)));
  const uneven = await work.run("encode", "in", "--out", "t.npy");
  assert.deepEqual([uneven.code, readdirSync(work.path)], [2, ["in"]]);
  assert.match(uneven.error.message, /in\/cats\/a.png.*in\/dogs\/a.png.*--size/);

  const stacked = await work.run("encode", "in", "--size", "30", "--quantizer", "fsq", "--out", "t.npy");
  assert.deepEqual([stacked.code, stacked.shape, stacked.failed[0].file], [1, [2, 8, 8], "in/bad.png"]);
  assert.deepEqual(JSON.parse(readFileSync(work.at(stacked.index), "utf8")).files, Object.keys(pictures));
  const back = await work.run("decode", "t.npy", "--out", "back");
  assert.deepEqual([back.written, back.stderr], [["back/cats/a.png", "back/dogs/a.png"], ""]);
  await using fsq = await tokenizer().quantizer("fsq").load({ threads: 1 });
  for (const [row, pixels] of Object.values(pictures).entries()) {
    const tokens = await fsq.encode(await new Picture(pixels).resize({ width: 30, height: 30, fit: "cover" }));
    assert.deepEqual([...readNpy(bytesOf("t.npy")).values(64 * row, 64 * row + 64)], [...tokens.ids]);
    assert.deepEqual(bytesOf(back.written[row]), await (await fsq.decode(tokens)).png());
  }
  assert.equal((await work.run("decode", "t.npy", "--quantizer", "vq")).error.code, "model-mismatch");

  // The index no longer describes this array.
  writeFileSync(work.at("t.npy"), writeNpy(new BigInt64Array(3 * 64).fill(5n), [3, 64]));
  const own = await work.run("decode", "t.npy", "--size", "32");
  assert.deepEqual(own.written, ["t-png/0.png", "t-png/1.png", "t-png/2.png"]);
  assert.match(own.stderr, /taken as those of conv-group-vq-1/);
  writeFileSync(work.at("one.json"), JSON.stringify({ ids: Array(8).fill(Array(8).fill(5)), shape: [8, 8] }));
  const one = await work.run("decode", "one.json", "--quantizer", "group-vq");
  assert.deepEqual([one.stderr, bytesOf(one.file)], ["", bytesOf("t-png/0.png")]);
});
