import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { STAGES } from "../../src/catalog/catalog.ts";
import { namesFor } from "../../src/catalog/compatibility.ts";
import { ROOT } from "../support/index.ts";

/** From the bottom up. A file may import from its own layer and those below. */
const LAYERS = [
  /^src\/math\/|^src\/(errors|giving_way|misspelling|tasks|validation|version|decode_text|typed_arrays)\.ts$/,
  /^zoo\/|^src\/(runtime|store|image|tokens|text|metrics)\//,
  /^src\/(tokenizers|quantizers|generators|samplers|guidance|editing|enlarging)\//,
  /^src\/catalog\//,
  /^src\/pipeline\//,
  /^src\/stickers\//,
  /^src\/loading\//,
  /^src\/builder\//,
  /^src\/service\//,
  /^src\/(evaluation|serve|jobs|worker|ai_sdk|vite)\//,
  /^\w+\.ts$|^src\/exports\.ts$/,
  /^cli\//,
];
const layerOf = (path: string) => LAYERS.findIndex((layer) => layer.test(path));

const sources = [["", false], ["zoo", false], ["src", true], ["cli", true]]
  .flatMap(([folder, recursive]) => readdirSync(join(ROOT, folder), { recursive }).map((name) => join(folder, name)))
  .filter((path) => path.endsWith(".ts"))
  .map((path) => ({ path, code: readFileSync(join(ROOT, path), "utf8").replace(/\/\*\*[^]*?\*\/|^\s*\/\/.*/gm, "") }));

const imports = sources.flatMap(({ path, code }) =>
  [...code.matchAll(/^(?:import|export)\b[^;"]*?(?:from )?"([^"]+)";|\bimport\(\s*"([^"]+)"/gm)]
    .filter(([statement]) => /\bimport\b|\bfrom "/.test(statement))
    .map(([statement, fixed, lazy = fixed]) => ({
      from: path,
      to: lazy.startsWith(".") ? join(dirname(path), lazy) : lazy,
      isType: /^(import|export) type/.test(statement),
      isLazy: fixed === undefined,
    }))
);

Deno.test("imports run one way, from the commands down to arithmetic", () => {
  assert.ok(imports.some(({ from, to }) => from === "src/catalog/samplers.ts" && to === "src/samplers/tada.ts"));
  assert.deepEqual(sources.map(({ path }) => path).filter((path) => layerOf(path) < 0), []);
  assert.deepEqual(imports.filter(({ from, to }) => layerOf(to) > layerOf(from)), []);
});

Deno.test("no imports run in a circle, not even those of types", () => {
  const cleared = new Set<string>();
  const circles: string[] = [];
  function visit(path: string, trail: string[]) {
    if (trail.includes(path)) circles.push([...trail.slice(trail.indexOf(path)), path].join(" → "));
    if (trail.includes(path) || cleared.has(path)) return;
    for (const { from, to } of imports) if (from === path) visit(to, [...trail, path]);
    cleared.add(path);
  }
  for (const { path } of sources) visit(path, []);
  assert.deepEqual(circles, []);
});

Deno.test("the catalog reaches methods lazily, the zoo is data, and the builder only calls load", () => {
  const eager = imports.filter(({ isType, isLazy }) => !isType && !isLazy);
  const between = (from: RegExp, to: RegExp) => eager.filter((each) => from.test(each.from) && to.test(each.to));
  assert.deepEqual(between(/^src\/catalog\//, LAYERS[2]), []);
  assert.deepEqual(between(/^zoo\//, /^src\//), []);
  assert.deepEqual(between(/^src\/builder\//, /^src\/(loading\/(?!load\.ts)|runtime|store)/), []);
});

Deno.test("building, loading, pipelines and commands never branch on a method's name", () => {
  const name = `"(?:${STAGES.flatMap((stage) => namesFor(stage)).join("|")})"`;
  const forms = [
    `[=!]== ${name}`,
    `${name} [=!]==`,
    `case ${name}`,
    `(includes|has)\\(${name}`,
    `${name}\\]\\.includes`,
  ];
  const branch = new RegExp(forms.join("|"));
  for (const slip of ['sampler !== "lantern"', '["janus", "diffusion"].includes(name)']) assert.match(slip, branch);
  const checked = sources.filter(({ path }) => /^(src\/(builder|loading|pipeline|serve|service)|cli)\//.test(path));
  assert.deepEqual(checked.filter(({ code }) => branch.test(code)).map(({ path }) => path), []);
});

Deno.test("declarations are not packed, and only the builder casts to never", () => {
  const matching = (pattern: RegExp) => sources.filter(({ code }) => pattern.test(code)).map(({ path }) => path);
  assert.deepEqual(matching(/^ *(const|let) \[[^=;]*,[^=;]*\] = \[([^;]*\];|\D[^;]*\]\s*\.map\()/m), []);
  assert.deepEqual(matching(/\bas never\b/), ["src/builder/builder.ts"]);
});

Deno.test("only the runtime, the store and the commands touch a host", () => {
  const mayTouch = (path: string) => /^(src\/(runtime|store)|cli)\//.test(path);
  assert.deepEqual(
    imports.filter(({ from, to }) => /^(node:|onnxruntime-|idb-keyval)/.test(to) && !mayTouch(from)),
    [],
  );
  const globals = /\b(Deno|process|Buffer|navigator|indexedDB|document|globalThis)\.\w/;
  assert.deepEqual(
    sources.filter(({ path, code }) => globals.test(code) && !mayTouch(path)).map(({ path }) => path),
    [],
  );
});

Deno.test("samplers and guidance know nothing of graphs, models or generators", () => {
  const plain = /^src\/(samplers|guidance)\//;
  assert.deepEqual(imports.filter(({ from, to }) => plain.test(from) && !plain.test(to) && layerOf(to) !== 0), []);
});
