// Pictures are read alike in Node and in a Cloudflare Worker. browser.test.mjs does the same for Chromium.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { Miniflare } from "miniflare";
import { APP, installed, ROOT, serveFolder, sh, tool } from "./support.mjs";

const { Picture, tokenizer } = await installed();
const native = await tokenizer("wavelet").load();
const svg = (content) => Buffer.from(`<svg viewBox="0 0 16 16">${content}</svg>`);
const DISC = svg('<circle cx="8" cy="8" r="6" fill="teal"/>');
const DATE = "2025-09-01";

function startWorker(imports, zoo) {
  const folder = mkdtempSync(join(APP, "reader-"));
  writeFileSync(
    join(folder, "reader.js"),
    `import { tokenizer } from "pixloom"; ${imports}
    export default {
      async fetch(request) {
        const pipeline = await tokenizer("wavelet").load({ zoo: "${zoo}" });
        const reading = pipeline.read(await request.arrayBuffer());
        return reading.then(({ data }) => new Response(data), ({ message }) => new Response(message, { status: 400 }));
      },
    };`,
  );
  const flags = ["--name", "reader", "--compatibility-date", DATE, "--dry-run", "--outdir", "out"];
  const quiet = { WRANGLER_SEND_METRICS: "false", WRANGLER_HIDE_BANNER: "true", XDG_CONFIG_HOME: APP };
  writeFileSync(join(folder, "wrangler.json"), "{}");
  sh(tool("wrangler"), ["deploy", "reader.js", ...flags], folder, quiet);
  const out = join(folder, "out");
  const wasm = readdirSync(out).filter((name) => name.endsWith(".wasm"));
  const modules = [
    { type: "ESModule", path: join(out, "reader.js") },
    ...wasm.map((name) => ({ type: "CompiledWasm", path: join(out, name) })),
  ];
  return new Miniflare({ host: "127.0.0.1", cf: false, modulesRoot: out, modules, compatibilityDate: DATE });
}

test("a Worker that imports the codecs gets the pixels that Node gets", async (context) => {
  const site = await serveFolder(join(APP, "node_modules/pixloom/dist/zoo/models"));
  context.after(() => site.close());
  const worker = startWorker('import "pixloom/codecs/avif"; import "pixloom/codecs/svg";', site.url);
  context.after(() => worker.dispose());
  const kinds = JSON.parse(readFileSync(join(ROOT, "tests/fixtures/images/kinds.json"), "utf8"));
  const files = Object.entries(kinds).map(([name, { file }]) => [name, Buffer.from(file, "base64")]);
  const data = new Uint8ClampedArray(4 * 200 * 200).map((_, at) => at ** 3 % 65_521);
  const noise = await new Picture({ width: 200, height: 200, data }).png();
  for (const [name, body] of [...files, ["noise.png", noise], ["disc.svg", DISC], ["again.svg", DISC]]) {
    const answer = Buffer.from(await (await fetch(await worker.ready, { method: "POST", body })).arrayBuffer());
    assert.ok(answer.equals(Buffer.from((await native.read(body)).data)), `${name}: ${answer.subarray(0, 200)}`);
  }
});

test("Node stops an SVG that takes too long, and reads the next", async () => {
  const filter = '<filter id="f"><feTurbulence baseFrequency="0.1" numOctaves="99999999"/></filter>';
  const endless = svg(`${filter}<rect width="16" height="16" filter="url(#f)"/>`);
  await assert.rejects(native.read(endless), { code: "invalid-image", message: /more than 3 s/ });
  const middle = 4 * (8 * 16 + 8);
  assert.deepEqual([...(await native.read(DISC)).data.subarray(middle, middle + 4)], [0, 128, 128, 255]);
});

test("Node writes a large JPEG that reads back", async () => {
  const data = new Uint8ClampedArray(4 * 1024 * 512).fill(255);
  assert.deepEqual(
    (await native.read(await new Picture({ width: 1024, height: 512, data }).bytes("image/jpeg"))).data,
    data,
  );
});
