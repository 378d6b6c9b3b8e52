import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { tokenizer } from "../../mod.ts";
import { parametersIn } from "../../src/image/png_text.ts";
import { cli, DENO_RUN, project, ROOT } from "../support/index.ts";

const pipeline = await tokenizer().generator().load();
const read = (path: string) => new Uint8Array(readFileSync(path));
const [cat] = (await pipeline.generate({ prompt: "cat face", seed: 7n })).images;

async function piped(name: string, args: string[], input = new Uint8Array()) {
  const child = new Deno.Command(Deno.execPath(), {
    args: [...DENO_RUN, "-A", join(ROOT, "cli/pixloom.ts"), name, ...args],
    stdin: "piped",
    stdout: "piped",
    stderr: "null",
  }).spawn();
  await ReadableStream.from([input]).pipeTo(child.stdin);
  return (await child.output()).stdout;
}

Deno.test("the extension of -o picks the format, and --quality its size", async () => {
  using work = project({});
  await work.run("generate", "cat face", "--seed", "7", "-o", "cat.JPG", "--quality", "40");
  assert.deepEqual(read(work.at("cat.JPG")), await cat.bytes("image/jpeg", 0.4));
  await work.run("generate", "cat face", "--seed", "7", "-o", "cats/", "--format", "webp");
  assert.deepEqual(read(work.at("cats/cat-face-7.webp")), await cat.bytes("image/webp"));
});

Deno.test("- is standard input and output, so commands make a pipe", async () => {
  const png = await piped("generate", ["cat face", "--seed", "7", "-o", "-"]);
  assert.deepEqual(png, await cat.png());
  const pxl = await piped("encode", ["-", "-o", "-"], png);
  assert.deepEqual(await piped("decode", ["-", "-o", "-"], pxl), await (await pipeline.decode(pxl)).png());
});

Deno.test("a PNG is drawn again from its own text, unless that was left out", async () => {
  using work = project({});
  await work.run("generate", "a café 🦉", "--size", "128", "--sampler", "euler", "--steps", "3", "-o", "first.png");
  await work.run("generate", "--again", "first.png", "-o", "second.png");
  assert.deepEqual(read(work.at("second.png")), read(work.at("first.png")));
  await work.run("generate", "--again", "first.png", "--no-metadata", "-o", "bare.png");
  assert.equal(parametersIn(read(work.at("bare.png"))), undefined);
  assert.deepEqual((await pipeline.read(work.at("bare.png"))).data, (await pipeline.read(work.at("first.png"))).data);
  assert.match((await work.run("generate", "--again", "bare.png")).error.message, /does not say how it was drawn/);
});

Deno.test("every command finds an unwritable --out before it reads its input or loads a model", async () => {
  using work = project({ "file": "", "cat.png": await cat.png(), "cat.pxl": cat.tokens.pxl() });
  for (
    const [name, input, out] of [
      ["generate", "cat", "x.png"],
      ["edit", "cat.png", "x.png"],
      ["encode", "cat.png", "x.pxl"],
      ["decode", "cat.pxl", "x.png"],
      ["compare", "cat.png", "x.html"],
    ]
  ) {
    const { error } = await work.run(name, input, "--model", "./absent", "--out", `file/${out}`);
    assert.equal(error.code, "file-error", `${name}: ${error.message}`);
  }
  assert.equal(readdirSync(work.path).length, 3);
});

Deno.test("--version is the package's, help fits a screen, and a slip gets a suggestion", async () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  assert.equal((await cli("pixloom", ["--version"])).stdout, `${version}\n`);
  const { stdout } = await cli("generate", ["--help"]);
  assert.ok(stdout.trimEnd().split("\n").length <= 25 && stdout.includes("Examples:"));
  assert.match((await cli("generate", ["--promt", "cat"])).stderr, /did you mean .?--prompt/i);
  assert.match((await cli("generate", ["--sampler", "eular"])).stderr, /did you mean .?euler/i);
});
