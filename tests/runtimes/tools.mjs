// An app with the package and some tools installed, and the few lines that each tool is to run.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { sh, WORK } from "./support.mjs";

export function appWith(name, ...packages) {
  const folder = join(WORK, name);
  if (existsSync(folder)) return folder;
  write(folder, { "package.json": '{ "private": true }' });
  const flags = ["--no-audit", "--no-fund"];
  sh("npm", ["install", ...flags, join(WORK, "pixloom.tgz"), ...packages], folder, {
    ONNXRUNTIME_NODE_INSTALL: "skip",
  });
  return folder;
}

export function write(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

export const run = (folder, command, args, env) => sh(join(folder, "node_modules/.bin", command), args, folder, env);

/** Needs `tokenizer` in scope. */
export const DRAW = `
async function draw() {
  const pipeline = await tokenizer().generator().load();
  const { images } = await pipeline.generate({ prompt: "cat face", seed: 7 });
  const { ids } = await pipeline.encode(await images[0].png());
  await pipeline.decode(await pipeline.latents((await images[0].png()).slice().buffer));
  await pipeline.quantizer.quantize({ data: new Float32Array(6), shape: [1, 6] });
  const webp = await images[0].bytes("image/webp");
  await pipeline.dispose();
  return { backend: pipeline.backend, drawn: Array.from(images[0].tokens.ids), encoded: ids.length, isWebp: webp[8] === 87 };
}
`;

export async function assertDrawn({ backend, drawn, encoded, isWebp }, device, native) {
  const { images } = await native.generate({ prompt: "cat face", seed: 7 });
  assert.deepEqual([backend, drawn, encoded, isWebp], [device, [...images[0].tokens.ids], 64, true]);
}
