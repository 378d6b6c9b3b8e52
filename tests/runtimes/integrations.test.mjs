// The examples of docs/integrations.md, from the installed package.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { generateImage } from "ai";
import { examples } from "../support/examples.mjs";
import { launch } from "./chromium.mjs";
import { APP, assertIsTheFox, nativePipeline, ROOT, serveFolder, sh, tool } from "./support.mjs";

const blocks = examples().filter(({ page }) => page === "docs/integrations.md").map(({ code }) => code);
const [worker, page, aiSdk] = ["exposeChain", "connectChain", "imageModel"].map((name) =>
  blocks.find((code) => code.includes(name))
);

test("a page draws in a Web Worker", async (context) => {
  const folder = join(APP, "with-worker");
  mkdirSync(folder);
  const seeded = page.replace('"a blue fox"', '"a blue fox", seed: 7');
  writeFileSync(join(folder, "index.html"), '<script type="module" src="./main.js"></script>');
  writeFileSync(join(folder, "main.js"), `${seeded}globalThis.png = [...await images[0].png()];`);
  writeFileSync(join(folder, "worker.js"), worker);
  sh(tool("vite"), ["build"], folder);
  const [site, browser] = [await serveFolder(join(folder, "dist")), await launch()];
  context.after(() => Promise.all([site.close(), browser.close()]));
  const tab = await browser.newPage();
  await tab.goto(site.url);
  await assertIsTheFox(Buffer.from(await (await tab.waitForFunction("globalThis.png")).jsonValue()));
});

test("the AI SDK draws, resizes and edits, and passes on warnings and errors", async () => {
  const folder = join(APP, "with-ai");
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  symlinkSync(join(ROOT, "tests/runtimes/node_modules/ai"), join(folder, "node_modules/ai"));
  writeFileSync(join(folder, "example.mjs"), `${aiSdk}export { image, model };`);
  const { image, model } = await import(pathToFileURL(join(folder, "example.mjs")));
  assert.equal(image.mediaType, "image/png");

  await assertIsTheFox((await generateImage({ model, prompt: "a blue fox", seed: 7 })).image.uint8Array);
  const providerOptions = { pixloom: { outputFormat: "webp" } };
  const large = await generateImage({ model, prompt: "a green elefant", n: 2, size: "256x256", providerOptions });
  assert.deepEqual(large.images.map(({ mediaType }) => mediaType), ["image/webp", "image/webp"]);
  const reader = await nativePipeline();
  assert.equal((await reader.read(large.image.uint8Array)).width, 256);
  assert.match(large.warnings[0].message, /"elefant" as "elephant"/);

  const edited = await generateImage({ model, prompt: { text: "green", images: [image.uint8Array] } });
  assert.equal(edited.providerMetadata.pixloom.images[0].method, "repaint");
  await assert.rejects(generateImage({ model, prompt: "qwzx" }), { code: "unknown-prompt" });
  await model.dispose();
});
