// Test runners, compilers and package checkers, each with no setting made for Pixloom.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { examples } from "../support/examples.mjs";
import { APP, nativePipeline, sh, tool, WORK } from "./support.mjs";
import { appWith, assertDrawn, DRAW, run, write } from "./tools.mjs";

const folder = appWith(
  "tools",
  "jest@30.5.2",
  "typescript@5.9.3",
  "ts-node@10.9.2",
  "@types/node@20",
  "publint@0.3.25",
  "@arethetypeswrong/cli@0.18.5",
);
const native = await nativePipeline();
const PRINT = `${DRAW}\ndraw().then((drawn) => console.log(JSON.stringify(drawn)));`;

for (
  const [mode, name, imports, NODE_OPTIONS] of [
    ["CommonJS", "draw.test.js", 'const { tokenizer } = require("pixloom"), fs = require("node:fs");', ""],
    [
      "ESM",
      "draw.test.mjs",
      'import { tokenizer } from "pixloom"; import fs from "node:fs";',
      "--experimental-vm-modules",
    ],
  ]
) {
  test(`Jest draws in its ${mode} mode`, async () => {
    const check = `test("draws", async () => fs.writeFileSync("${mode}.json", JSON.stringify(await draw())), 60_000);`;
    write(folder, { [name]: `${imports}${DRAW}${check}` });
    run(folder, "jest", ["--runTestsByPath", name], { NODE_OPTIONS });
    await assertDrawn(JSON.parse(readFileSync(join(folder, `${mode}.json`))), "cpu", native);
  });
}

test("TypeScript 5 finds every entry's types under CommonJS, and ts-node draws", async () => {
  const { exports } = JSON.parse(readFileSync(join(folder, "node_modules/pixloom/package.json")));
  const entries = Object.keys(exports).filter((name) => /^\.\/[a-z-]+$/.test(name));
  const imports = entries.map((name, index) => `export * as entry${index} from "pixloom${name.slice(1)}";\n`);
  write(folder, { "main.ts": `import { tokenizer } from "pixloom";\n${imports.join("")}${PRINT}` });
  run(folder, "tsc", ["--module", "commonjs", "--target", "es2022", "--strict", "--outDir", "built", "main.ts"]);
  await assertDrawn(JSON.parse(sh("node", ["built/main.js"], folder)), "cpu", native);
  write(folder, { "tsconfig.json": '{ "compilerOptions": { "module": "commonjs", "target": "es2022" } }' });
  await assertDrawn(JSON.parse(run(folder, "ts-node", ["main.ts"])), "cpu", native);
});

test("publint and attw find no fault", () => {
  assert.doesNotMatch(run(folder, "publint", ["run", join(WORK, "pixloom.tgz"), "--strict"]), /Errors|Warnings/);
  assert.match(run(folder, "attw", [join(WORK, "pixloom.tgz")]), /No problems found/);
});

test("the process outlives worker threads that are terminated while they draw", () => {
  write(APP, {
    "terminate.mjs": `
      import { isMainThread, parentPort, Worker } from "node:worker_threads";
      import { once } from "node:events";
      import { setTimeout } from "node:timers/promises";
      import { tokenizer } from "pixloom";
      for (let round = 0; isMainThread && round < 4; round++) {
        const worker = new Worker(new URL(import.meta.url));
        console.log(...await once(worker, "message"));
        await setTimeout(50 + 20 * round);
        await worker.terminate();
      }
      if (!isMainThread) {
        const pipeline = await tokenizer().generator().load();
        parentPort.postMessage(pipeline.backend);
        while (true) await pipeline.generate({ prompt: "cat face", count: 8 });
      }`,
  });
  assert.equal(sh(process.execPath, ["terminate.mjs"], APP), "wasm\n".repeat(4));
});

test("the manual's Vite configuration keeps only the chain's models", () => {
  const site = join(APP, "only-models");
  write(site, {
    "vite.config.js": examples().find(({ code }) => code.includes("onlyModels(")).code,
    "index.html": '<script type="module" src="./main.js"></script>',
    "main.js": 'import { tokenizer } from "pixloom"; tokenizer().generator("bitdance", { size: 128 }).load();',
  });
  sh(tool("vite"), ["build"], site);
  const graphsIn = (path) => readdirSync(path).filter((name) => name.endsWith(".onnx")).length;
  const models = join(APP, "node_modules/pixloom/dist/zoo/models");
  const needed = graphsIn(join(models, "bitdance-group-vq-128-1")) + graphsIn(join(models, "conv-group-vq-icons-1"));
  const kept = graphsIn(join(site, "dist/assets"));
  assert.ok(kept > 0 && kept <= needed, `${kept} graphs, where the chain has ${needed}`);
});
