// Writes supabase/functions/pixloom/. Supabase would pack whole npm packages, and ONNX Runtime's alone is over its
// limit, so the function is bundled and only the files that it reads go with it.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

const OUT = "supabase/functions/pixloom";
// Those of the chains in function.ts. The whole zoo would not fit.
const MODELS = ["conv-group-vq-1", "bitdance-group-vq-1", "conv-group-vq-avatars-1", "bitdance-group-vq-avatars-1"];
const WASM = "ort-wasm-simd-threaded.wasm";
const pixloom = createRequire(import.meta.url).resolve("pixloom/package.json");
const models = join(dirname(pixloom), "dist/zoo/models");

function addStaticFile(name, source) {
  const target = join(OUT, "static", `${name}.gz`);
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, gzipSync(readFileSync(source)));
}

await build({
  entryPoints: ["function.ts"],
  outfile: join(OUT, "index.js"),
  bundle: true,
  minify: true,
  format: "esm",
  platform: "browser",
});
addStaticFile(WASM, createRequire(pixloom).resolve(`onnxruntime-web/${WASM}`));
for (const id of MODELS) {
  for (const name of readdirSync(join(models, id))) addStaticFile(join(id, name), join(models, id, name));
}
