// What was released must keep working: add to `surface.json`, and never take from it or change a model's hash.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fixture, ROOT } from "../support/index.ts";
import { exportsOf, surface } from "../support/surface.ts";

Deno.test("the public exports, names, flags, routes and models are those listed", () => {
  assert.deepEqual(surface(), fixture("surface.json"));
});

Deno.test("every host has the same exports, and npm and Deno the same subpaths", () => {
  for (const entry of ["web.ts", "workerd.ts"]) assert.deepEqual(exportsOf(entry), exportsOf("mod.ts"));
  const [npm, deno] = ["package.json", "deno.json"].map((name) =>
    Object.keys(JSON.parse(readFileSync(join(ROOT, name), "utf8")).exports)
  );
  // Only a Cloudflare Worker, which installs from npm, imports codecs.
  assert.deepEqual(npm.filter((path) => path !== "./codecs/*"), [...deno, "./package.json"]);
});

Deno.test("the manual names every function, error code, route and flag", () => {
  const pages = [...Deno.readDirSync(join(ROOT, "docs"))].filter(({ isFile }) => isFile);
  const manual = pages.map(({ name }) => readFileSync(join(ROOT, "docs", name), "utf8")).join("\n");
  const names = Object.entries(surface()).filter(([group]) => group !== "models").flatMap(([, names]) => names);
  // An option's flag is documented as the option.
  const asOption = (name: string) =>
    name.replace(/^--(no-)?/, "").replace(/-(\w)/g, (_, letter) => letter.toUpperCase());
  assert.deepEqual(
    names.filter((name) => !/^[A-Z]/.test(name) && !manual.includes(name) && !manual.includes(`\`${asOption(name)}\``)),
    [],
  );
});
