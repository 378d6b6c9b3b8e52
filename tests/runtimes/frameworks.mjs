// Too slow for CI. Run it with `deno task test:frameworks`.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { nativePipeline, sh, startServer, WORK } from "./support.mjs";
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
