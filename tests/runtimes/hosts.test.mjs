// Service workers, browser extensions and isolated pages, each built by Vite with no setting made for Pixloom.
import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";
import { examples } from "../support/examples.mjs";
import { launch, launchWithExtension } from "./chromium.mjs";
import { APP, nativePipeline, serveFolder, sh, tool } from "./support.mjs";
import { assertDrawn, DRAW, write } from "./tools.mjs";

const [native, browser] = await Promise.all([nativePipeline(), launch()]);
after(() => browser.close());

const PROGRAM = `import { tokenizer } from "pixloom";${DRAW}
  const attempt = () => draw().catch(({ code, message }) => ({ code, message }));`;
const HOLDING = 'import "pixloom/service-worker";';
const HTML = '<!DOCTYPE html><script type="module" src="./main.js"></script>';

/** Only to save time, the build leaves out the other models and does not weigh its files. */
function build(name, files, { worker, input } = {}) {
  const folder = join(APP, name);
  const output = input && { entryFileNames: "[name].js" };
  const config = { worker, build: { reportCompressedSize: false, rolldownOptions: { input, output } } };
  write(folder, {
    "index.html": HTML,
    "vite.config.js": `import { onlyModels } from "pixloom/vite";
      export default { ...${
      JSON.stringify(config)
    }, plugins: [onlyModels("conv-group-vq-1", "bitdance-group-vq-1")] };`,
    ...files,
  });
  sh(tool("vite"), ["build"], folder);
  return join(folder, "dist");
}

async function visit(context, built, intercept) {
  const [site, profile] = await Promise.all([serveFolder(built), browser.newContext()]);
  context.after(() => Promise.all([site.close(), profile.close()]));
  site.intercept = intercept;
  const page = await profile.newPage();
  await page.goto(site.url);
  return page;
}

const ANSWERING = `${PROGRAM}
  onmessage = (event) => event.waitUntil(attempt().then((answer) => event.source.postMessage(answer)));`;
const ASKING = `
  import plain from "./plain.js?worker&url";
  import holding from "./holding.js?worker&url";
  globalThis.ask = async (name, type) => {
    const made = await navigator.serviceWorker.register({ plain, holding }[name], { type, scope: "/assets/" + name });
    made.installing.postMessage(0);
    return new Promise((resolve) => navigator.serviceWorker.onmessage = ({ data }) => resolve(data));
  };`;
const WORKERS = { "main.js": ASKING, "plain.js": ANSWERING, "holding.js": HOLDING + ANSWERING };

test("a service worker draws, as Vite builds one by default", async (context) => {
  const page = await visit(context, build("service-worker", WORKERS));
  for (const name of ["plain", "holding"]) {
    await assertDrawn(await page.evaluate((name) => ask(name, "classic"), name), "wasm", native);
  }
});

test("a service worker that is split into chunks draws with one more import, and names it if it is left out", async (context) => {
  const files = { ...WORKERS, "manual.js": examples().find(({ code }) => code.includes(HOLDING)).code };
  files["main.js"] += 'import manual from "./manual.js?worker&url"; globalThis.manual = manual;';
  const allowAll = (_, response) => void response.setHeader("service-worker-allowed", "/");
  const page = await visit(context, build("module-service-worker", files, { worker: { format: "es" } }), allowAll);
  await assertDrawn(await page.evaluate(() => ask("holding", "module")), "wasm", native);
  const { code, message } = await page.evaluate(() => ask("plain", "module"));
  assert.deepEqual([code, message.includes(HOLDING.slice(0, -1))], ["not-found", true]);

  await page.evaluate(() => navigator.serviceWorker.register(manual, { type: "module", scope: "/" }).then(() => {}));
  await page.evaluate(() => navigator.serviceWorker.ready.then(() => {}));
  await page.reload();
  const type = await page.evaluate(async () => (await fetch("/image?prompt=cat")).headers.get("content-type"));
  assert.equal(type, "image/png");
});

test("an extension draws in its background worker, and in a page that shares its chunks", async (context) => {
  const manifest = {
    manifest_version: 3,
    name: "Pixloom",
    version: "1",
    background: { service_worker: "background.js", type: "module" },
    content_security_policy: { extension_pages: "script-src 'self' 'wasm-unsafe-eval'" },
  };
  const built = build("extension", {
    "public/manifest.json": JSON.stringify(manifest),
    "background.js": `${HOLDING}${PROGRAM} globalThis.attempt = attempt;`,
    "main.js": `${PROGRAM} globalThis.attempt = attempt;`,
  }, { input: ["index.html", "background.js"] });
  const profile = await launchWithExtension(built);
  context.after(() => profile.close());
  const worker = profile.serviceWorkers()[0] ?? await profile.waitForEvent("serviceworker");
  await assertDrawn(await worker.evaluate(() => attempt()), "wasm", native);
  const page = await profile.newPage();
  await page.goto(worker.url().replace("background.js", "index.html"));
  await assertDrawn(await page.evaluate(() => attempt()), "wasm", native);
});

test("wasm has threads in an isolated page, and does without where they cannot start", async (context) => {
  const built = build("isolated", { "main.js": `${PROGRAM} Object.assign(globalThis, { attempt, tokenizer });` });
  const isolating = (isWanted, more = {}) => (path, response) => {
    const headers = { "cross-origin-opener-policy": "same-origin", "cross-origin-embedder-policy": "require-corp" };
    if (isWanted(path)) response.setHeaders(new Map(Object.entries({ ...headers, ...more })));
  };
  const cases = [
    [isolating(() => true), 2],
    [isolating(() => false), 0],
    [isolating((path) => path.endsWith(".html")), 0],
    [isolating(() => true, { "content-security-policy": "worker-src 'none'" }), 0],
  ];
  for (const [intercept, workers] of cases) {
    const page = await visit(context, built, intercept);
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    await page.evaluate(async () => void await tokenizer().load({ threads: 3 }));
    await assertDrawn(await page.evaluate(() => attempt()), "wasm", native);
    assert.deepEqual([page.workers().length, errors], [workers, []]);
    await page.close();
  }
});
