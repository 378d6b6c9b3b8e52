// Too slow for CI. Run it with `deno task test:frameworks`.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { launch } from "./chromium.mjs";
import { nativePipeline, serveFolder, sh, startServer, WORK } from "./support.mjs";
import { appWith, assertDrawn, DRAW, run, write } from "./tools.mjs";

const native = await nativePipeline();
const PROGRAM = `import { tokenizer } from "pixloom";${DRAW}console.log(JSON.stringify(await draw()));`;

for (const bundler of ["turbopack", "webpack"]) {
  test(`a Next.js route handler draws, built by ${bundler}`, async (context) => {
    const folder = appWith("next", "next@16.5.3", "react@19.3.1", "react-dom@19.3.1");
    write(folder, {
      "app/draw/route.js": `import { tokenizer } from "pixloom";${DRAW}
        export const GET = async () => Response.json(await draw());`,
    });
    const env = { NEXT_TELEMETRY_DISABLED: "1" };
    rmSync(join(folder, ".next"), { recursive: true, force: true });
    run(folder, "next", ["build", `--${bundler}`], env);
    const flags = ["start", "--hostname", "127.0.0.1", "--port", "0"];
    const server = await startServer(join(folder, "node_modules/.bin/next"), flags, { cwd: folder, env });
    context.after(server.close);
    const response = await fetch(`${server.url}/draw`);
    assert.equal(response.status, 200, server.output());
    await assertDrawn(await response.json(), "cpu", native);
  });
}

test("Yarn's default install draws in Node, and under Vite's development server and build", async (context) => {
  const folder = join(WORK, "yarn-app");
  const path = `${join(appWith("yarn", "@yarnpkg/cli-dist@4.18.1"), "node_modules/.bin")}:${process.env.PATH}`;
  const env = {
    PATH: path,
    YARN_NPM_REGISTRY_SERVER: sh("npm", ["config", "get", "registry"]).trim(),
    YARN_GLOBAL_FOLDER: join(WORK, "yarn-global"),
    YARN_ENABLE_TELEMETRY: "0",
  };
  write(folder, {
    "package.json": '{ "private": true, "type": "module" }',
    "yarn.lock": "",
    "node.js": PROGRAM,
    "index.html": '<script type="module" src="./main.js"></script>',
    "main.js": `import { tokenizer } from "pixloom";${DRAW}globalThis.draw = draw;`,
  });
  const yarn = (...args) => sh("yarn", args, folder, env);
  yarn("add", `pixloom@file:${join(WORK, "pixloom.tgz")}`, "vite@8.4.4");
  await assertDrawn(JSON.parse(yarn("node", "node.js")), "cpu", native);
  yarn("vite", "build");
  // Started as `yarn vite` starts it, but with no process between, which would outlive the test.
  const vite = ["-r", "./.pnp.cjs", "--experimental-loader", "./.pnp.loader.mjs", yarn("bin", "vite").trim()];
  const development = await startServer("node", [...vite, "--host", "127.0.0.1", "--port", "0"], { cwd: folder, env });
  const [built, browser] = await Promise.all([serveFolder(join(folder, "dist")), launch()]);
  context.after(() => Promise.all([development.close(), built.close(), browser.close()]));
  for (const { url } of [development, built]) {
    const page = await browser.newPage();
    await page.goto(url, { timeout: 120_000 });
    await assertDrawn(await page.evaluate(() => draw()), "wasm", native);
  }
});

/** Runs a binary where neither it nor the path that it was built from has any packages. */
function runAlone(folder) {
  const alone = mkdtempSync(join(WORK, "alone-"));
  copyFileSync(join(folder, "app"), join(alone, "app"));
  renameSync(folder, `${folder}-away`);
  try {
    return spawnSync("./app", { cwd: alone, encoding: "utf8" });
  } finally {
    renameSync(`${folder}-away`, folder);
  }
}

test("Bun compiles a single binary, which names what is missing if the assets are left out", async () => {
  const folder = appWith("bun", "bun@1.5.0");
  write(folder, { "main.js": PROGRAM });
  const build = ["build", "--compile", "main.js", "--outfile", "app"];
  run(folder, "bun", build);
  assert.match(runAlone(folder).stderr, /code: "(not-found|device-unavailable)"/);

  const assets = [
    "pixloom/dist/zoo/models",
    "onnxruntime-web/dist/ort-wasm-simd-threaded.mjs",
    "onnxruntime-web/dist/ort-wasm-simd-threaded.wasm",
    "@jsquash",
  ];
  run(folder, "bun", [...build, ...assets.flatMap((path) => ["--asset", `node_modules/${path}`])]);
  const { stdout, stderr } = runAlone(folder);
  assert.equal(stderr, "");
  await assertDrawn(JSON.parse(stdout), "wasm", native);
});

test("an app that leaves the native addon out still draws in Node, on wasm", async () => {
  const folder = join(WORK, "lean");
  const overrides = { "onnxruntime-node": "npm:onnxruntime-common@1.31.1" };
  write(folder, { "package.json": JSON.stringify({ private: true, overrides }), "main.mjs": PROGRAM });
  sh("npm", ["install", "--no-audit", "--no-fund", join(WORK, "pixloom.tgz")], folder);
  await assertDrawn(JSON.parse(sh("node", ["main.mjs"], folder)), "wasm", native);
  console.log(sh("du", ["-sh", "--si", join(folder, "node_modules"), join(WORK, "app/node_modules")], WORK));
});
