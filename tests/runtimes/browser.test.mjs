import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { examples } from "../support/examples.mjs";
import { launch } from "./chromium.mjs";
import {
  APP,
  assertIsTheFox,
  installed,
  nativePipeline,
  PIXEL_TOLERANCE,
  ROOT,
  serveFolder,
  sh,
  startServer,
  tool,
  visibleGap,
} from "./support.mjs";

const folder = join(APP, "site");
mkdirSync(folder);
writeFileSync(join(folder, "index.html"), '<!DOCTYPE html><script type="module" src="./main.js"></script>');
writeFileSync(
  join(folder, "main.js"),
  `import { tokenizer } from "pixloom";
  globalThis.tokenizer = tokenizer;
  globalThis.draw = async (pipeline, options) => [...(await pipeline.generate({ prompt: "cat face", seed: 7, steps: 2, ...options })).images[0].data];
  globalThis.failure = (promise) => promise.then(() => "no error", (error) => error.code + ": " + error.message);`,
);
sh(tool("vite"), ["build"], folder);

const MODELS = join(APP, "node_modules/pixloom/dist/zoo/models");
const [site, plain, withGpu, native] = await Promise.all([
  serveFolder(join(folder, "dist")),
  launch(),
  launch({ webgpu: true }),
  nativePipeline(),
]);
after(() => Promise.all([site.close(), plain.close(), withGpu.close()]));
const expected = async (seed = 7) => (await native.generate({ prompt: "cat face", seed, steps: 2 })).images[0].data;
const assertRight = async (pixels, seed) => assert.ok(visibleGap(pixels, await expected(seed)) <= PIXEL_TOLERANCE);

/** A visitor with empty storage, whose requests must all stay on loopback. */
async function visitor(context, browser = plain) {
  const profile = await browser.newContext();
  const strays = [];
  await profile.route(
    (url) => url.hostname !== "127.0.0.1",
    (route) => (strays.push(route.request().url()), route.abort()),
  );
  context.after(async () => {
    site.intercept = undefined;
    await profile.close();
    assert.deepEqual(strays, []);
  });
  return async (prepare) => {
    const page = await profile.newPage();
    if (prepare) await page.addInitScript(prepare);
    await page.goto(site.url);
    return page;
  };
}

/** Passes SwiftShader off as a real GPU, keeps its device, and counts the reads from it. */
function watchGpu() {
  for (const [name, value] of Object.entries({ isFallbackAdapter: false, architecture: "", description: "" })) {
    Object.defineProperty(GPUAdapterInfo.prototype, name, { value });
  }
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = async function (...input) {
    return globalThis.gpuDevice = await requestDevice.apply(this, input);
  };
  const { mapAsync } = GPUBuffer.prototype;
  globalThis.reads = 0;
  GPUBuffer.prototype.mapAsync = function (mode, ...rest) {
    if (mode === GPUMapMode.READ) globalThis.reads++;
    return mapAsync.call(this, mode, ...rest);
  };
}

/** Runs in the page: the keys in Pixloom's database, after overwriting each piece if `damage` is set. */
async function storedKeys(damage) {
  const result = (request) => new Promise((resolve) => request.onsuccess = () => resolve(request.result));
  const files = (await result(indexedDB.open("pixloom"))).transaction("files", "readwrite").objectStore("files");
  const keys = await result(files.getAllKeys());
  if (damage) {
    await Promise.all(keys.filter((key) => key.includes("/")).map((key) => result(files.put(new Uint8Array(9), key))));
  }
  return keys;
}

test("without an adapter, auto falls back to wasm and agrees with native; load, dispose, load works", async (context) => {
  const page = await (await visitor(context))();
  const result = await page.evaluate(async () => {
    await (await tokenizer().generator().load()).dispose();
    const pipeline = await tokenizer().generator().load();
    const named = await Promise.all(["webgpu", "cuda"].map((device) => failure(tokenizer().load({ device }))));
    return { backend: pipeline.backend, fallbacks: pipeline.fallbacks, named, pixels: await draw(pipeline) };
  });
  assert.deepEqual([result.backend, result.fallbacks[0].device], ["wasm", "webgpu"]);
  assert.match(result.named[0], /^device-unavailable: .*(adapter|no WebGPU)/);
  assert.match(result.named[1], /^device-unavailable: .*needs Node or Deno/);
  await assertRight(result.pixels);
});

test("files decode to the pixels and the tokens that Node gets", async (context) => {
  const page = await (await visitor(context))();
  for (const name of ["palette.png", "progressive.jpg", "turned.jpg", "cmyk.jpg", "alpha.webp", "turned.webp"]) {
    const file = readFileSync(join(ROOT, "tests/fixtures/images", name));
    const read = await page.evaluate(async (bytes) => {
      globalThis.pipeline ??= await tokenizer().load();
      const blob = new Blob([Uint8Array.from(bytes)]);
      return [[...(await pipeline.read(blob)).data], [...(await pipeline.encode(blob)).ids]];
    }, [...file]);
    assert.deepEqual(read, [[...(await native.read(file)).data], [...(await native.encode(file)).ids]], name);
  }
});

test("every format and profile gives the pixels that Node gets", async (context) => {
  const page = await (await visitor(context))();
  const kinds = JSON.parse(readFileSync(join(ROOT, "tests/fixtures/images/kinds.json"), "utf8"));
  for (const [name, { file, rgba }] of Object.entries(kinds)) {
    const bytes = Buffer.from(file, "base64");
    const read = await page.evaluate(async (bytes) => {
      globalThis.pipeline ??= await tokenizer("wavelet").load();
      return [...(await pipeline.read(Uint8Array.from(bytes))).data];
    }, [...bytes]);
    assert.deepEqual(read, [...(await native.read(bytes)).data], name);
    assert.ok(visibleGap(read, Buffer.from(rgba, "base64")) <= 6, name);
  }
  const svg = '<svg viewBox="0 0 16 16"><circle cx="8" cy="8" r="6" fill="teal"/></svg>';
  const drawn = await page.evaluate(async (svg) => [...(await pipeline.read(new Blob([svg]))).data], svg);
  assert.deepEqual(drawn, [...(await native.read(Buffer.from(svg))).data]);
});

test("every kind of tokenizer and quantizer agrees with native on WebGPU", async (context) => {
  const page = await (await visitor(context, withGpu))();
  const file = readFileSync(join(ROOT, "tests/fixtures/images/baseline.jpg"));
  const { tokenizer } = await installed();
  for (
    const id of [
      "conv-pq-1",
      "conv-fsq-1",
      "conv-binary32-1",
      "conv-multi-scale-1",
      "movq-vq-1",
      "wavelet-1",
      "bright-1",
      "fae-1",
    ]
  ) {
    const { latents, pxl, pixels } = await page.evaluate(async ([id, bytes]) => {
      const pipeline = await tokenizer().model(id).load({ device: "webgpu" });
      const latents = await pipeline.latents(Uint8Array.from(bytes));
      const pxl = (await pipeline.encode(latents)).pxl();
      const pixels = [...(await pipeline.decode(pxl)).data];
      await pipeline.dispose();
      return { latents: [...latents.data], pxl: [...pxl], pixels };
    }, [id, [...file]]);
    const pipeline = await tokenizer().model(id).load({ device: "cpu" });
    // One step of BRIGHT's keys is 0.004.
    assert.ok(
      (await pipeline.latents(file)).data.every((value, index) => Math.abs(value - latents[index]) < 0.005),
      id,
    );
    assert.ok(visibleGap(pixels, (await pipeline.decode(Uint8Array.from(pxl))).data) <= 1, id);
    assert.ok(visibleGap(pixels, (await pipeline.decode(await pipeline.encode(file))).data) <= 16, id);
    await pipeline.dispose();
  }
});

test("every kind of generator and helper begins a picture on WebGPU as it does natively", async (context) => {
  const page = await (await visitor(context, withGpu))();
  const { tokenizer } = await installed();
  // A software adapter is slow, so only the first previews are drawn.
  async function begin([make, generator, sampler, guidance, device]) {
    const chain = (make ?? globalThis.tokenizer)().generator(generator).sampler(sampler).guidance(guidance);
    const pipeline = await chain.load({ device });
    for await (const { images: [{ tokens }], done, total } of pipeline.stream({ prompt: "red heart", seed: 1 })) {
      if (done < Math.min(2, total - 2)) continue;
      // The stream still holds its caches.
      await pipeline.dispose();
      return [...tokens.ids ?? tokens.data];
    }
  }
  const chains = [
    ["ar", "lantern", "cfg"],
    ["ar", "categorical", "core2"],
    ["tensor-ar", "categorical", "cfg"],
    ["var", "lsrs", "ssg"],
    ["flow", "tada", "core2"],
    ["maskgit", "categorical", "cfg"],
  ];
  for (const names of chains) {
    const ours = await page.evaluate(begin, [undefined, ...names, "webgpu"]);
    const theirs = await begin([tokenizer, ...names, "cpu"]);
    const differing = theirs.filter((value, index) => Math.abs(value - ours[index]) > 1e-3);
    assert.ok(differing.length <= theirs.length / 50, `${names}: ${differing.length} of ${theirs.length} differ`);
  }
});

test("overlapping calls on one session are right, and a failed call is followed by a good one", async (context) => {
  const page = await (await visitor(context))();
  const { failed, pictures } = await page.evaluate(async () => {
    const pipeline = await tokenizer().generator().load();
    const stop = new AbortController();
    const failed = failure(draw(pipeline, { signal: stop.signal, onProgress: () => stop.abort() }));
    const pictures = await Promise.all([1, 2].map((seed) => draw(pipeline, { seed })));
    return { failed: await failed, pictures: [...pictures, await draw(pipeline, { seed: 3 })] };
  });
  assert.match(failed, /^aborted/);
  for (const [index, pixels] of pictures.entries()) await assertRight(pixels, index + 1);
});

test("auto passes over a software adapter, and says so", async (context) => {
  const page = await (await visitor(context, withGpu))();
  const { backend, fallbacks } = await page.evaluate(async () => {
    const { backend, fallbacks } = await tokenizer().load();
    return { backend, fallbacks };
  });
  assert.equal(backend, "wasm");
  assert.match(fallbacks[0].reason, /in software/);
});

test("WebGPU agrees with native, keeps its caches on the device, and falls back when that is lost", async (context) => {
  const page = await (await visitor(context, withGpu))(watchGpu);
  const first = await page.evaluate(async () => {
    await (await tokenizer().load()).dispose();
    globalThis.pipeline = await tokenizer().generator().load();
    globalThis.strict = await tokenizer().load({ device: "webgpu" });
    globalThis.reads = 0;
    const pixels = await draw(pipeline);
    const { reads } = globalThis;
    const ids = [...(await strict.encode(new ImageData(Uint8ClampedArray.from(pixels), 32))).ids];
    return { backend: pipeline.backend, pixels, reads, ids };
  });
  assert.equal(first.backend, "webgpu");
  await assertRight(first.pixels);
  const { ids } = await native.encode({ width: 32, height: 32, data: Uint8Array.from(first.pixels) });
  assert.ok(first.ids.filter((id, index) => id !== ids[index]).length <= 1);
  // For each of 16 patches: the context, the ids, and five for a solver of two steps. The caches would add eight.
  assert.ok(first.reads > 0 && first.reads <= 16 * 7 + 2, `${first.reads} reads`);

  const second = await page.evaluate(async () => {
    const seen = [];
    let pixels;
    for await (const { done, images } of pipeline.stream({ prompt: "cat face", seed: 7, steps: 2 })) {
      if (seen.push(done) === 2) gpuDevice.destroy();
      pixels = [...images[0].data];
    }
    const named = await failure(strict.encode(new ImageData(8, 8)));
    await strict.dispose();
    return {
      seen,
      pixels,
      named,
      backend: pipeline.backend,
      reason: pipeline.fallbacks[0].reason,
      later: (await tokenizer().load()).backend,
    };
  });
  assert.deepEqual(second.seen, Array.from({ length: 16 }, (_, index) => index + 1));
  assert.deepEqual([second.backend, second.later], ["wasm", "wasm"]);
  assert.match(second.reason, /GPU was lost/);
  assert.match(second.named, /^device-lost/);
  await assertRight(second.pixels);
});

test("a second visit loads from IndexedDB with the model server down, and two tabs may fill it at once", async (context) => {
  const [open, models] = [await visitor(context), await serveFolder(MODELS)];
  const load = (page) =>
    page.evaluate(
      async (url) =>
        draw(await tokenizer().generator().model(`${url}/bitdance-group-vq-1`).model(`${url}/conv-group-vq-1`).load()),
      models.url,
    );
  const tabs = [await open(), await open()];
  for (const pixels of await Promise.all(tabs.map(load))) await assertRight(pixels);
  // Nine files and two manifests, each with an index and one piece.
  assert.equal((await tabs[0].evaluate(storedKeys)).length, 2 * 11);
  await models.close();
  await assertRight(await load(await open()));
});

// What users have stored must open in every later release. Never change this sample.
test("a version 1 cache in IndexedDB is read", async (context) => {
  const page = await (await visitor(context))();
  const model = join(MODELS, "conv-group-vq-1");
  const files = Object.values(JSON.parse(readFileSync(join(model, "model.json"))).files)
    .map(({ name, sha256 }) => [sha256, readFileSync(join(model, name), "base64")]);
  site.log.length = 0;
  await page.evaluate(async (files) => {
    const opening = indexedDB.open("pixloom");
    opening.onupgradeneeded = () => {
      const store = opening.result.createObjectStore("files");
      for (const [key, base64] of files) {
        const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
        store.put({ writer: "1-a", pieces: 2 }, key);
        [bytes.slice(0, 99), bytes.slice(99)].forEach((piece, index) => store.put(piece, `${key}/1-a/${index}`));
      }
    };
    await new Promise((resolve) => opening.onsuccess = resolve);
    await (await tokenizer().load()).encode(new ImageData(8, 8));
  }, files);
  assert.deepEqual(site.log.filter((path) => path.endsWith(".onnx")), []);
});

test("the starter models are cached too, and fetched again when damaged", async (context) => {
  const open = await visitor(context);
  const load = async () => {
    site.log.length = 0;
    const page = await open();
    await assertRight(await page.evaluate(async () => draw(await tokenizer().generator().load({ onWarning() {} }))));
    return [page, site.log.filter((path) => path.endsWith(".onnx")).length];
  };
  const [page, downloads] = await load();
  assert.ok(downloads > 0);
  assert.equal((await load())[1], 0);
  await page.evaluate(storedKeys, true);
  assert.equal((await load())[1], downloads);
});

/** Serves the default tokenizer with a codebook of 9 MB, which `answer` sends. */
async function serveLargeModel(context, answer) {
  const models = await serveFolder(join(MODELS, "conv-group-vq-1"));
  context.after(models.close);
  const manifest = JSON.parse(readFileSync(join(MODELS, "conv-group-vq-1/model.json"), "utf8"));
  const padded = readFileSync(join(MODELS, "conv-group-vq-1/codebook.json"), "utf8").padStart(9e6);
  const sha256 = (await import("node:crypto")).createHash("sha256").update(padded).digest("hex");
  Object.assign(manifest.files.codebook, { bytes: padded.length, sha256 });
  models.intercept = (path, response) =>
    path.endsWith(".json") &&
    (path.includes("model") ? response.end(JSON.stringify(manifest)) : answer(response, padded));
  return { url: models.url, sha256 };
}

test("a download goes on from its stored pieces after a reload", async (context) => {
  const ranges = [];
  const { url, sha256 } = await serveLargeModel(context, (response, content) => {
    const { method, headers: { range } } = response.req;
    if (method === "OPTIONS") return response.writeHead(204, { "access-control-allow-headers": "range" }).end();
    if (ranges.push(range) === 1) return response.write(content.slice(0, 8.5e6)), true;
    const start = Number(/\d+/.exec(range));
    const headers = { "content-range": `bytes ${start}-${content.length - 1}/${content.length}` };
    return response.writeHead(206, { ...headers, "access-control-expose-headers": "*" }).end(content.slice(start));
  });
  const page = await (await visitor(context))();
  const pieces = async () => (await page.evaluate(storedKeys)).filter((key) => key.startsWith(`${sha256}/`)).length;
  await page.evaluate((url) => void tokenizer().model(url).load(), url);
  while (ranges.length === 0 || await pieces() < 2) await page.waitForTimeout(50);
  await page.reload();
  await page.evaluate(async (url) => void await tokenizer().model(url).load(), url);
  assert.deepEqual([ranges, await pieces()], [[undefined, `bytes=${8 * 2 ** 20}-`], 3]);
});

test("a large file is stored in pieces", async (context) => {
  const page = await (await visitor(context))();
  const { sha256, ...models } = await serveLargeModel(context, (response, content) => response.end(content));
  for (const offline of [false, true]) {
    await page.evaluate(async ([url, offline]) => void await tokenizer().model(url).load({ offline }), [
      models.url,
      offline,
    ]);
  }
  assert.equal((await page.evaluate(storedKeys)).filter((key) => key.startsWith(`${sha256}/`)).length, 3);
});

test("an exceeded quota warns, goes on, and leaves no stray piece", async (context) => {
  const page = await (await visitor(context))();
  await (await page.context().newCDPSession(page)).send("Storage.overrideQuotaForOrigin", {
    origin: site.url,
    quotaSize: 1e6,
  });
  const { warnings, pixels } = await page.evaluate(async () => {
    const warnings = [];
    return {
      warnings,
      pixels: await draw(await tokenizer().generator().load({ onWarning: (message) => warnings.push(message) })),
    };
  });
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /cache cannot be used.*quota/i);
  await assertRight(pixels);
  const keys = await page.evaluate(storedKeys);
  assert.ok(keys.every((key) => keys.includes(key.split("/")[0])));
});

test("an HTML page in place of the wasm file is named, and a later load works", async (context) => {
  const page = await (await visitor(context))();
  site.intercept = (path, response) => path.endsWith(".wasm") && response.end("<!doctype html><title>App</title>");
  assert.match(await page.evaluate(() => failure(tokenizer().load())), /^device-unavailable: .*\.wasm is an HTML page/);
  site.intercept = undefined;
  await assertRight(await page.evaluate(async () => draw(await tokenizer().generator().load())));
});

test("a content security policy that forbids wasm is named, and one that allows it is enough", async (context) => {
  const open = await visitor(context);
  const under = (policy) => {
    site.intercept = (_, response) => void response.setHeader("content-security-policy", policy);
    return open();
  };
  assert.match(
    await (await under("default-src 'self'")).evaluate(() => failure(tokenizer().load())),
    /^device-unavailable: .*'wasm-unsafe-eval'/,
  );
  const page = await under("default-src 'self'; script-src 'self' 'wasm-unsafe-eval'");
  await assertRight(await page.evaluate(async () => draw(await tokenizer().generator().load())));
});

test("Vite's development server needs no configuration either", async (context) => {
  writeFileSync(join(APP, "index.html"), '<!DOCTYPE html><script type="module" src="./site/main.js"></script>');
  const server = await startServer(tool("vite"), ["--host", "127.0.0.1", "--port", "0"], { cwd: APP });
  const page = await plain.newPage();
  context.after(() => (server.close(), page.close()));
  await page.goto(server.url, { timeout: 120_000 });
  const { pixels, width } = await page.evaluate(async () => {
    const pipeline = await tokenizer().generator().load();
    const { images } = await pipeline.generate({ prompt: "cat", steps: 1 });
    return { pixels: await draw(pipeline), width: (await pipeline.encode(await images[0].png())).width };
  });
  await assertRight(pixels);
  assert.equal(width, 32);
});

test("the manual's page draws the picture, under Vite's development server", async (context) => {
  const [{ code }] = examples().filter(({ code }) => code.includes("document."));
  const app = join(APP, "manual");
  mkdirSync(app);
  writeFileSync(join(app, "index.html"), '<script type="module" src="main.js"></script>');
  writeFileSync(join(app, "main.js"), code);
  const server = await startServer(tool("vite"), ["--host", "127.0.0.1", "--port", "0"], { cwd: app });
  context.after(server.close);
  const page = await (await visitor(context))();
  await page.goto(server.url);
  await page.waitForFunction(() => document.title === "Drawn on wasm", undefined, { timeout: 120_000 });
  const png = Buffer.from((await page.getAttribute("img", "src")).split(",")[1], "base64");
  await assertIsTheFox(png);
});
