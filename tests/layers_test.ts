import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "./support/index.ts";

/** From the bottom up. A file may import from its own layer and those below. */
const LAYERS = [
  /^src\/math\/|^src\/(errors|tasks|validation|decode_text)\.ts$/,
  /^zoo\/|^src\/(runtime|store|image|tokens|text|metrics)\//,
  /^src\/(tokenizers|quantizers|generators|samplers|guidance|editing)\//,
  /^src\/(pipeline|loading|builder)\//,
  /^src\/(evaluation|serve|jobs)\//,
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
      isType: statement.startsWith("import type"),
    }))
);

Deno.test("imports run one way, from the commands down to arithmetic", () => {
  assert.ok(imports.some(({ from, to }) => from === "src/pipeline/makers.ts" && to === "src/samplers/tada.ts"));
  assert.deepEqual(sources.map(({ path }) => path).filter((path) => layerOf(path) < 0), []);
  // A manifest holds defaults for the methods' options, so its schema names their types.
  const upward = imports.filter(({ from, to, isType }) =>
    layerOf(to) > layerOf(from) && !(isType && from.startsWith("zoo/"))
  );
  assert.deepEqual(upward, []);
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
