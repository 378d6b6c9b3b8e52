import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { jobsFor } from "../../cli/support/file_jobs.ts";
import { Picture, readPxl, Tokens } from "../../mod.ts";
import { project, waves } from "../support/index.ts";

const png = (width: number) => new Picture(waves(width, 16)).png();

Deno.test("no two files get one name, even where case is ignored", () => {
  assert.deepEqual(
    jobsFor(["A.png", "a.jpg", "a.jpg.webp", "a.png", "b.png", "c", "d.e/f.png"].map((path) => ({ path })), ".", ".pxl")
      .map(({ name }) => name),
    ["A.png.pxl", "a.jpg.pxl", "a.jpg-2.pxl", "a.png-2.pxl", "b.pxl", "c.pxl", "d.e/f.pxl"],
  );
});

Deno.test("a folder run finishes past bad files, lists them, and resumes", async () => {
  using work = project({
    "in/a.png": await png(8),
    "in/broken.jpg": "not a picture",
    "in/notes.txt": "hello",
    "in/.hidden.png": "",
    "in/sub #1/no extension": await png(24),
    "in/z.png": await png(16),
  });
  symlinkSync(work.at("in"), work.at("in/loop"));
  const first = await work.run("encode", "in", "--out", "out");
  assert.deepEqual([first.code, first.written], [1, ["out/a.pxl", "out/sub #1/no extension.pxl", "out/z.pxl"]]);
  assert.match(first.stderr, /^ignored: in\/notes.txt\nerror: in\/broken.jpg: The file is not a picture[^\n]*\n$/);

  const whole = readFileSync(work.at("out/z.pxl"));
  const written = statSync(work.at(first.written[1])).mtimeMs;
  writeFileSync(work.at("out/z.pxl"), whole.with(40, 0));
  writeFileSync(work.at("in/a.png"), await png(40));
  writeFileSync(work.at("in/broken.jpg"), await png(8));
  const second = await work.run("encode", "in", "--out", "out");
  assert.deepEqual([second.code, second.written], [0, ["out/a.pxl", "out/broken.pxl", "out/z.pxl"]]);
  assert.deepEqual([readFileSync(work.at("out/z.pxl")), statSync(work.at(second.kept[0])).mtimeMs], [whole, written]);
  assert.equal(readPxl(readFileSync(work.at("out/a.pxl"))).width, 40);
  assert.equal((await work.run("encode", "in", "--out", "out", "--codebook-size", "300")).written.length, 4);
});

Deno.test("decode follows each file's own chain, and never replaces an original", async () => {
  const original = await png(20);
  using work = project({ "photos/a.png": original });
  const flags = {
    a: [],
    b: ["--codebook-size", "5000", "--seed", "3"],
    c: ["--quantizer", "rq", "--rounds", "3"],
    d: ["--filter", "coif1", "--levels", "3", "--projection"],
  };
  for (const [name, each] of Object.entries(flags)) {
    assert.equal((await work.run("encode", "photos/a.png", "--out", `tokens/${name}.pxl`, ...each)).code, 0);
  }
  assert.equal(Tokens.fromPxl(readFileSync(work.at("tokens/b.pxl"))).bits, 13);
  writeFileSync(work.at("tokens/cut.pxl"), readFileSync(work.at("tokens/a.pxl")).subarray(0, 99));
  const { code, written, failed } = await work.run("decode", "tokens", "--out", "photos");
  assert.deepEqual([code, written], [1, ["photos/b.png", "photos/c.png", "photos/d.png"]]);
  assert.match(failed[0].message, /a\.png" is another file.*--force/);
  assert.match(failed[1].message, /truncated/);
  assert.deepEqual(new Uint8Array(readFileSync(work.at("photos/a.png"))), original);
  assert.deepEqual((await work.run("decode", "tokens", "--out", "photos", "--force")).written, ["photos/a.png"]);
});

Deno.test("encode writes .npy, and names flags that do not belong together", async () => {
  using work = project({ "a.png": await png(8), "empty/.keep": "" });
  const { file, shape } = await work.run("encode", "a.png", "--out", "a.npy");
  assert.deepEqual(shape, [4, 4]);
  assert.match(readFileSync(work.at(file), "latin1"), /^\x93NUMPY.*'<u4'.*\(4, 4\)/s);
  const cases: [string[], number, RegExp][] = [
    [
      ["a.png", "--quantizer", "fsq", "--codebook-size", "9"],
      2,
      /--codebook-size is for the quantizer "group-vq", not "fsq"/,
    ],
    [["a.png", "--tokenizer", "fae", "--quantizer", "vq"], 2, /no quantizer for "fae"/],
    [["a.png", "--codebook-size", "1"], 2, /from 2 to 262144/],
    [["empty", "--out", "x.pxl"], 2, /A folder or a list gives a folder/],
    [["empty"], 1, /holds no pictures/],
  ];
  for (const [args, code, message] of cases) {
    const result = await work.run("encode", ...args);
    assert.equal(result.code, code);
    assert.match(result.error.message, message);
  }
  assert.deepEqual(readdirSync(work.path).sort(), ["a.npy", "a.png", "empty"]);
});

Deno.test("compare reports every quantizer on a page of its own, in which file names stay text", async () => {
  using work = project({ 'in/<img src=x onerror="a">.png': await png(32), "in/bad.png": "" });
  const { code, file, scores, curves, warnings, stderr } = await work.run("compare", "in");
  assert.deepEqual([code, file, scores.length, curves.length], [1, "comparison.html", 8, 6]);
  assert.match(stderr, /error: in\/bad.png: The file is empty[^]*warning: The bit budgets differ/);
  const page = readFileSync(work.at(file), "utf8");
  assert.deepEqual([/<svg /g, /<img /g, /<img src="data:image\/png/g].map((tag) => page.match(tag)!.length), [3, 9, 9]);
  assert.ok(
    page.includes(scores[3].psnr.toFixed(2)) && page.includes(warnings[0]) &&
      !/NaN|https?:/.test(page.replace(/base64,[^"]*/g, "")),
  );
  const two = await work.run("compare", "in", "--quantizer", "vq,pq", "--tokenizer", "wavelet", "--out", "two.html");
  assert.deepEqual(two.scores.map(({ name }: { name: string }) => name), ["vq", "pq", "wavelet"]);
});
