// Opens a Stable Diffusion folder in Chromium, and gives the size of WebAssembly's memory. With --draw, it draws too.
// deno task test:runtimes tests/runtimes/true_size.mjs FOLDER DEVICE [--draw]
import { mkdtempSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { launch } from "./chromium.mjs";
import { APP, HERE, serveFolder, sh, startHub, tool } from "./support.mjs";
import { write } from "./tools.mjs";

const [model, device] = process.argv.slice(2);
const folder = mkdtempSync(join(APP, "true-size-"));
write(folder, {
  "index.html": '<!DOCTYPE html><script type="module" src="./main.js"></script>',
  "probe.js": readFileSync(join(HERE, "memory_probe.js")),
  "main.js": `import { wasmBytes } from "./probe.js";
    import { tokenizer } from "pixloom";
    Object.assign(globalThis, { tokenizer, wasmBytes });`,
  "vite.config.js": `import { onlyModels } from "pixloom/vite";
    export default { build: { reportCompressedSize: false }, plugins: [onlyModels()] };`,
});
sh(tool("vite"), ["build"], folder);
const [hub, site, browser] = await Promise.all([
  startHub(model),
  serveFolder(join(folder, "dist")),
  launch({ webgpu: device === "webgpu" }),
]);
try {
  const page = await browser.newPage();
  await page.goto(site.url);
  const opened = await page.evaluate(async ([device, mirror]) => {
    const chain = tokenizer().generator("diffusion").model("hf:local/sdxs");
    globalThis.pipeline = await chain.load({ device, cache: false, hub: { mirror }, onDownload() {} });
    return { backend: pipeline.backend, wasmMegabytes: Math.round(wasmBytes() / 1e6) };
  }, [device, hub.url]);
  console.log("Opened:", opened);
  if (process.argv.includes("--draw")) {
    const drawn = await page.evaluate(async () => {
      const { images: [{ width, data }] } = await pipeline.generate({ prompt: "a red fox", seed: 7 });
      return { width, levels: new Set(data).size, wasmMegabytes: Math.round(wasmBytes() / 1e6) };
    });
    console.log("Drawn:", drawn);
  }
} finally {
  await Promise.all([browser.close(), hub.close(), site.close()]);
}
