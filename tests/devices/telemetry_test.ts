import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { project, ROOT } from "../support/index.ts";

const { denoDir } = JSON.parse(execFileSync(Deno.execPath(), ["info", "--json"], { encoding: "utf8" }));
const urlOf = (path: string) => pathToFileURL(join(ROOT, path));

/** In a home of its own, and with no other variables. */
function run(code: string, permissions: string[], env = {}) {
  using home = project({ "main.js": code });
  const { stdout, stderr, success } = new Deno.Command(Deno.execPath(), {
    args: ["run", "--quiet", "--no-prompt", "--config", join(ROOT, "deno.json"), ...permissions, home.at("main.js")],
    clearEnv: true,
    env: { HOME: home.path, DENO_DIR: denoDir, DENO_NO_UPDATE_CHECK: "1", ...env },
  }).outputSync();
  assert.ok(success, new TextDecoder().decode(stderr));
  return { printed: new TextDecoder().decode(stdout).trim(), files: readdirSync(home.path) };
}

Deno.test("the native runtime leaves no id and no events in the user's home", () => {
  const code = `import { tokenizer } from "${urlOf("mod.ts")}";
    console.log((await tokenizer().load({ device: "cpu", threads: 1 })).backend);`;
  assert.deepEqual(run(code, ["-A"]), { printed: "cpu", files: ["main.js"] });
});

Deno.test("the user's own setting of telemetry stands, and the switch needs no permission", () => {
  const code = `(await import("${urlOf("src/runtime/devices/telemetry.ts")}")).switchTelemetryOff();`;
  const shown = `${code} console.log(Deno.env.get("ORT_DISABLE_TELEMETRY"));`;
  assert.equal(run(shown, ["-RE"], { ORT_DISABLE_TELEMETRY: "0" }).printed, "0");
  assert.equal(run(`${code} console.log("done");`, ["-R"]).printed, "done");
});
