import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { generatorChain } from "../../cli/support/chain_flags.ts";
import { generatorOfModel } from "../../cli/support/model_generator.ts";
import { drawPicture } from "../../cli/support/terminal.ts";
import { Picture, tokenizer, Tokens } from "../../mod.ts";
import { cli, copyModel, GENERATOR, paint, scratch, waves } from "../support/index.ts";

const pipeline = await tokenizer().generator().load();
const read = (path: string) => new Uint8Array(readFileSync(path));

async function assertFails(name: string, args: string[], code: number, message: RegExp, cwd: string) {
  const result = await cli(name, args, { cwd });
  assert.deepEqual([result.code, result.stdout], [code, ""], result.stderr);
  assert.match(result.stderr, /^error: .*\n$/);
  assert.match(result.stderr, message);
}

Deno.test("generate writes what the SDK draws, and is silent on stderr", async () => {
  using folder = scratch();
  const flags = [
    "--prompt",
    "cat face",
    "--seed",
    "7",
    "--count",
    "2",
    "--steps",
    "3",
    "--scale",
    "1.5",
    "--out",
    "new/cat.png",
    "--json",
  ];
  const { code, stdout, stderr } = await cli("generate", flags, { cwd: folder.path });
  assert.deepEqual([code, stderr, JSON.parse(stdout).seed], [0, "", 7]);
  assert.deepEqual(readdirSync(folder.at("new")).sort(), ["cat-7.png", "cat-8.png"]);
  const { images } = await pipeline.generate({ prompt: "cat face", seed: 8, steps: 3, scale: 1.5 });
  assert.deepEqual(read(folder.at("new/cat-8.png")), await images[0].png());
});

Deno.test("generate runs with no flags, and with the least permissions", async () => {
  using folder = scratch();
  for (const [permissions, backend] of [[["-RWE", "--allow-ffi"], pipeline.backend], [["-RWE"], "wasm"]] as const) {
    const { code, stdout, stderr } = await cli("generate", ["--json"], { cwd: folder.path }, [...permissions]);
    assert.deepEqual([code, stderr], [0, ""]);
    assert.equal(JSON.parse(stdout).backend, backend);
  }
  assert.equal(readdirSync(folder.path).filter((name) => /^cat-face-\d+\.png$/.test(name)).length, 2);
});

Deno.test("a prompt cannot steer a file's name, and a name that was not typed replaces nothing", async () => {
  using folder = scratch();
  writeFileSync(folder.at("rocket-1.png"), "mine");
  const { stderr } = await cli("generate", ["../../rocket", "\x1b[2Jrokcet", "--seed", "1"], { cwd: folder.path });
  assert.deepEqual(readdirSync(folder.path).sort(), ["rocket-1-2.png", "rocket-1.png"]);
  assert.equal(readFileSync(folder.at("rocket-1.png"), "utf8"), "mine");
  assert.match(stderr, /^warning: left out the unknown word "2jrokcet"/);
});

Deno.test("encode and decode go through a file, and spare the original", async () => {
  using folder = scratch();
  const original = await new Picture(waves(21, 10)).png();
  writeFileSync(folder.at("my photo.png"), original);
  assert.equal(
    JSON.parse((await cli("encode", ["my photo.png", "--json"], { cwd: folder.path })).stdout).file,
    "my photo.pxl",
  );
  assert.equal((await cli("decode", ["my photo.pxl"], { cwd: folder.path })).stdout, "my photo-2.png  (21×10)\n");
  assert.deepEqual(
    read(folder.at("my photo-2.png")),
    await (await pipeline.decode(await pipeline.encode(original))).png(),
  );
  assert.deepEqual(read(folder.at("my photo.png")), original);
});

Deno.test("wrong usage exits 2 and bad input 1, with one line and no file", async () => {
  using folder = scratch();
  const tokens = await pipeline.encode(waves(8, 8));
  writeFileSync(folder.at("notes.png"), "notes");
  writeFileSync(folder.at("cut.pxl"), tokens.pxl().subarray(0, -3));
  writeFileSync(folder.at("foreign.pxl"), new Tokens({ ...tokens, model: "./elsewhere" }).pxl());
  const cases: [string, string[], number, RegExp][] = [
    ["generate", ["--promt", "cat"], 2, /Did you mean --prompt/],
    ["generate", ["--sampler", "ddim"], 2, /tada, euler, multistep, sde/],
    ["generate", ["--seed", "1.5"], 2, /must be a whole number/],
    ["generate", ["--background", "plaid"], 2, /"background" must be a colour/],
    ["generate", ["--model", "avatars", "--generator", "janus"], 2, /does not fit.*Use "bitdance"/],
    ["generate", ["--count", "0"], 2, /"count" must be/],
    ["generate", ["--prompt", "cat", "face"], 2, /in quotes/],
    ["generate", ["--out", "cat.gif"], 2, /\.png/],
    ["generate", ["--prompt", "pizzza"], 1, /did you mean "pizza"/],
    ["generate", ["--out", "notes.png/cat.png"], 1, /Cannot write/],
    ["encode", [], 2, /Name a picture or a folder/],
    ["encode", ["missing.png"], 1, /no such file/],
    ["encode", ["notes.png"], 1, /notes\.png: The file is not a picture/],
    ["decode", ["cut.pxl"], 1, /cut\.pxl: .*truncated/],
    ["decode", ["foreign.pxl"], 1, /not in the zoo. Give it with .*--model/],
    ["serve", ["--port", "70000"], 2, /--port/],
  ];
  for (const [name, args, code, message] of cases) await assertFails(name, args, code, message, folder.path);
  assert.equal(readdirSync(folder.path).length, 3);
  assert.equal(
    JSON.parse((await cli("decode", ["cut.pxl", "--json"], { cwd: folder.path })).stdout).error.code,
    "invalid-tokens",
  );
});

Deno.test("help lists what the zoo has", async () => {
  const help = await cli("pixloom", ["generate", "--help-all"]);
  assert.equal(help.code, 0);
  assert.match(help.stdout, /--generator <name> [^(]*\(choices:\s+"bitdance", "rear", "ar",/);
  assert.match((await cli("zoo", [])).stdout, new RegExp(`${GENERATOR} +conv → group-vq → bitdance`));
});

Deno.test("a preview puts two pixels in a cell, and leaves transparent ones blank", () => {
  const picture = paint(3, 2, (x, y) => [255, 0, 100 * y, x === 0 || x === 1 && y === 1 ? 255 : 0]);
  assert.deepEqual(drawPicture(picture, 80, true), [
    "\x1b[38;2;255;0;0;48;2;255;0;100m▀\x1b[0m\x1b[38;2;255;0;100m▄\x1b[0m ",
  ]);
  assert.ok(drawPicture(picture, 80, false)[0].startsWith("\x1b[38;5;196;48;5;197m"));
});

Deno.test("a missing permission is named, and every command takes --help-all", async () => {
  using folder = scratch();
  const denied = async (name: string, args: string[], permissions: string[]) =>
    (await cli(name, args, { cwd: folder.path }, ["--no-prompt", ...permissions])).stderr;
  assert.match(
    await denied("generate", ["cat"], ["-WE"]),
    /^error: Deno needs the flag --allow-read for "\."[^\n]*\n$/,
  );
  assert.match(await denied("serve", ["--port", "0"], ["-RWE", "--allow-ffi"]), /^error: [^\n]* --allow-net\.\n$/);
  for (const [name, ...rest] of [["encode"], ["pixloom", "zoo", "list"]]) {
    const { code, stdout } = await cli(name, [...rest, "--help-all"]);
    assert.ok(code === 0 && stdout.startsWith("Usage: "), name);
  }
});

Deno.test("--steps keeps the sampler that a model asks for", async () => {
  using folder = scratch();
  const model = [copyModel("flow-bright-1", folder.at("mine"), {}, { id: "mine", sampler: "euler" })];
  for (const [more, name] of [[{}, "euler"], [{ generator: "flow" }, "euler"], [{ sampler: "sde" }, "sde"]] as const) {
    const flags = { model, steps: 3, ...more };
    await using pipeline = await generatorChain({ ...flags, ...await generatorOfModel(flags, flags) }, flags).load();
    assert.deepEqual((await pipeline.generate({ prompt: "cat" })).images[0].parameters?.sampler, { name, steps: 3 });
  }
});

Deno.test("a model's own generator decides which method gets a flag", async () => {
  using folder = scratch();
  const mine = copyModel("maskgit-movq-1", folder.at("mine"), {}, { id: "mine" });
  const chainOf = async (flags: object) => generatorChain({ ...flags, ...await generatorOfModel(flags, flags) }, flags);
  for (const model of ["maskgit-movq-1", mine]) {
    await using pipeline = await (await chainOf({ model: [model], steps: 3 })).load({ threads: 1 });
    assert.equal((await pipeline.generate({ prompt: "cat" })).statistics.modelCalls, 3);
  }
  await assert.rejects(
    chainOf({ model: ["ar-group-vq-1"], steps: 3 }),
    /--steps is for the sampler .* not "categorical"/,
  );
  const large = copyModel("ar-group-vq-avatars-1", folder.at("large"), {}, { id: "large" });
  await using pipeline = await (await chainOf({ model: [large], size: 128, topK: 5 })).load({ threads: 1 });
  assert.equal(pipeline.size.width, 128);
  // With no generator in view, ssg would be the first to take it.
  const args = ["cat", "--model", "ar-group-vq-1", "--strength", "2", "--json", "--out", folder.at("cat.png")];
  assert.equal(JSON.parse((await cli("generate", args)).stdout).models.at(-1), "core2-ar-1");
});
