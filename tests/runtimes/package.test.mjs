import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { examples } from "../support/examples.mjs";
import { webEntrySize } from "../support/web_entry.mjs";
import {
  APP,
  assertIsTheFox,
  install,
  installed,
  nativePipeline,
  PIXEL_TOLERANCE,
  pixelsOf,
  ROOT,
  sh,
  visibleGap,
  WORK,
} from "./support.mjs";

const expected = (await (await nativePipeline()).generate({ prompt: "cat face", seed: 7 })).images[0].data;
const EXAMPLE = `
import { writeFile } from "node:fs/promises";
import { tokenizer } from "pixloom";
const pipeline = await tokenizer().quantizer("group-vq").generator("bitdance").sampler("tada").load();
const { images } = await pipeline.generate({ prompt: "cat face", seed: 7 });
await writeFile("example.png", await images[0].png());
const photo = await pipeline.decode(await pipeline.encode(await images[0].png()));
console.log(photo.width, pipeline.backend);
await pipeline.dispose();
`;

async function assertWorks(folder) {
  writeFileSync(join(folder, "example.js"), EXAMPLE);
  const { stdout, stderr } = spawnSync(process.execPath, ["example.js"], { cwd: folder, encoding: "utf8" });
  const native = existsSync(join(folder, "node_modules/onnxruntime-node"));
  assert.equal(stderr, "");
  assert.match(stdout, native ? /^32 (?!wasm)/ : /^32 wasm/);
  sh(join(folder, "node_modules/.bin/pixloom"), [
    "generate",
    "--prompt",
    "cat face",
    "--seed",
    "7",
    "--out",
    "command.png",
  ], folder);
  for (const name of ["example.png", "command.png"]) {
    assert.ok(visibleGap(await pixelsOf(readFileSync(join(folder, name))), expected) <= PIXEL_TOLERANCE);
  }
}

test("with the native addon, the example and the command work", () => assertWorks(APP));

for (
  const [way, specifier] of [["a tarball", join(WORK, "pixloom.tgz")], [
    "a git URL",
    `git+${pathToFileURL(join(WORK, "source"))}`,
  ]]
) {
  test(`after a plain npm install from ${way}, the example and the command work`, () => {
    const folder = join(WORK, way);
    install(folder, specifier);
    return assertWorks(folder);
  });
}

test("the manual's program for Node draws the picture", async () => {
  const [{ code }, ...others] = examples().filter(({ language, code, page }) =>
    language === "js" && !code.includes("document.") && page !== "docs/integrations.md"
  );
  writeFileSync(join(APP, "draw.mjs"), code);
  assert.deepEqual([sh(process.execPath, ["draw.mjs"], APP), others], ["Drawn on cpu\n", []]);
  await assertIsTheFox(readFileSync(join(APP, "fox.png")));
});

test("the installed package reads a table of jobs", () => {
  const program =
    'import { readJobs } from "pixloom/jobs"; console.log(readJobs("prompt,seed\\ncat,3", { fileName: "a.csv" })[0].name);';
  assert.equal(sh(process.execPath, ["--input-type=module", "--eval", program], APP), "cat-3.png\n");
});

test("the installed package works in Deno", () => {
  writeFileSync(join(APP, "deno_example.js"), EXAMPLE);
  assert.match(sh(process.env.PIXLOOM_DENO, ["run", "-A", "deno_example.js"], APP, { NO_COLOR: "1" }), /^32 (?!wasm)/);
});

test("the declarations type-check, `await using` included, and reject a wrong chain", () => {
  const source = `
    import { tokenizer } from "pixloom";
    import { createHandler } from "pixloom/serve";
    await using pipeline = await tokenizer().generator("bitdance").sampler("tada", { steps: 6 }).load();
    const png: Uint8Array = await (await pipeline.generate({ prompt: "cat" })).images[0].png();
    const handler: (request: Request) => Promise<Response> = createHandler(tokenizer().generator());
    // @ts-expect-error: there is no such sampler.
    tokenizer().generator().sampler("ddim");`;
  writeFileSync(join(APP, "typed.ts"), source);
  const flags = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022", "typed.ts"];
  assert.equal(sh(join(WORK, "source/node_modules/.bin/tsc"), flags, APP), "");
});

test("browser and edge bundles hold no node: import and no native addon", async () => {
  for (const conditions of [[], ["workerd"]]) {
    const { metafile } = await build({
      stdin: { contents: 'export * from "pixloom"; export * from "pixloom/serve";', resolveDir: APP },
      bundle: true,
      write: false,
      metafile: true,
      format: "esm",
      platform: "browser",
      conditions,
      external: ["*.wasm"],
    });
    const inputs = Object.keys(metafile.inputs);
    assert.ok(inputs.some((path) => path.endsWith(`dist/${conditions[0] ?? "web"}.js`)));
    assert.deepEqual(inputs.filter((path) => /onnxruntime-node|native|disk_cache/.test(path)), []);
  }
});

test("the web entry is within 60 KB, and a chain loads no method but its own", async () => {
  const { entry, withDefaultChain } = await webEntrySize({ build }, APP, "pixloom");
  assert.ok(entry.bytes <= 60_000, `${entry.bytes} bytes`);
  const { namesFor } = await installed();
  const methods = ["tokenizer", "quantizer", "generator", "sampler", "guidance"].flatMap((step) => namesFor(step));
  const methodsOf = ({ modules }) =>
    methods.filter((name) =>
      modules.some((path) => path.includes("/dist/src/") && path.endsWith(`/${name.replace("-", "_")}.js`))
    );
  assert.deepEqual(methodsOf(entry), []);
  assert.deepEqual(methodsOf(withDefaultChain).sort(), ["bitdance", "cfg", "conv", "group-vq", "tada", "vq"]);
});

test("the package carries its licence, the credits and every model", () => {
  const folder = join(APP, "node_modules/pixloom");
  assert.equal(readFileSync(join(folder, "LICENSE"), "utf8"), readFileSync(join(ROOT, "LICENSE"), "utf8"));
  assert.match(readFileSync(join(folder, "dist/zoo/models/README.md"), "utf8"), /Twemoji/);
  assert.equal(JSON.parse(sh(join(APP, "node_modules/.bin/pixloom"), ["zoo", "verify", "--json"], APP)).ok, true);
});
