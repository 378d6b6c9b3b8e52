import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { launch } from "./chromium.mjs";
import { LAPTOP, PHONE, Playground, servePlayground, WIDE } from "./playground_page.mjs";
import { APP, assertIsTheFox, assertSameIcon, installed, ROOT, sh, startHub, visibleGap } from "./support.mjs";

const { decode } = await import(pathToFileURL(join(APP, "node_modules/fast-png/lib/index.js")));
const { unzipSync } = await import(pathToFileURL(join(APP, "node_modules/fflate/esm/index.mjs")));
const server = await servePlayground();
const browser = await launch();
after(() => (server.close(), browser.close()));
const page = await browser.newPage({ viewport: LAPTOP, permissions: ["clipboard-read", "clipboard-write"] });
const site = new Playground(page, server);
const { button, control, pixels, said, tab, titles, under } = site;

const give = (id, name, buffer) => control(id).setInputFiles({ name, mimeType: "application/octet-stream", buffer });
const figures = async () => (await control("figures").innerText()).replaceAll("\n", " ");
const unfold = (index = 0) => page.getByText("Expert options").nth(index).click();

async function redSquare(width, height, type) {
  const bytes = await page.evaluate(async ([width, height, type]) => {
    const canvas = new OffscreenCanvas(width, height);
    Object.assign(canvas.getContext("2d"), { fillStyle: "#d22" }).fillRect(
      width / 4,
      height / 4,
      width / 2,
      height / 2,
    );
    return [...await (await canvas.convertToBlob({ type })).bytes()];
  }, [width, height, type]);
  return Buffer.from(bytes);
}

/** The copied link, opened anew, draws what was on the screen. */
async function assertLinkDrawsTheSame() {
  const drawn = await pixels();
  await button("Copy link").click();
  await said("The link is copied.");
  const link = await page.evaluate(() => navigator.clipboard.readText());
  await page.goto("about:blank");
  await page.goto(link);
  await said("from seed");
  assert.deepEqual(await pixels(), drawn);
}

test("it opens on avatars, drawn in a worker, with the expert options folded and every control explained", async () => {
  await site.visit();
  await said(/Drew “woman, .*red hair, glasses.*” from seed 1\./);
  await said("Running on WebAssembly");
  assert.equal(page.workers().length, 1);
  assert.equal(await page.locator('.latest canvas[width="128"]').count(), 4);
  assert.ok(!await control("steps").isVisible());
  assert.equal(await page.locator("main .field:not(:has(small:not(:empty)))").count(), 0);
  assert.match(await control("sampler-help").getByRole("link").getAttribute("href"), /arxiv.org\/abs\/2506.21757/);
  assert.equal(await page.getByRole("link", { name: "Anything" }).count(), 0);
  await site.assertUsable("avatars");
});

test("an id's avatar is the SDK's, stays out of the link, and is saved large and round with its credit", async () => {
  await control("seed").fill("ada@example.com");
  await button("a person").dblclick();
  await said("Drew “a person”");
  assert.doesNotMatch(page.url(), /example/);
  const native = await (await installed()).tokenizer().model("avatars").generator().load({ device: "cpu" });
  const { images } = await native.generate({ prompt: "a person", seed: "ada@example.com" });
  await assertSameIcon((await site.save(under("Save")))[1], images[0]);
  await under("Save").click();
  await control("background").fill("#102030");
  await control("round").check();
  await site.assertUsable("save");
  await button("Cancel").click();
  const { width, data, text } = decode((await site.save(under("Save"), 200))[1]);
  assert.deepEqual([width, data[3], ...data.slice(4 * (100 * 200 + 2)).slice(0, 4)], [200, 0, 16, 32, 48, 255]);
  assert.match(text.Copyright, /Personas by Draftbit \(CC-BY-4.0\)/);
  assert.equal(JSON.parse(text.pixloom).seed, images[0].seed);
});

test("Vary keeps to its picture's prompt and chain, and the link follows it", async () => {
  await control("prompt").fill("a bald man");
  await control("generator").selectOption("ar");
  await under("Vary", 1).click();
  await page.getByRole("img", { name: /^a person, seed \d+-v3$/ }).waitFor();
  await assertLinkDrawsTheSame();
  assert.ok((await titles(".earlier")).length >= 2, "earlier drawings outlast the page");
});

test("an avatar is edited by words, and a bad edit is explained in view on a phone", async () => {
  await page.setViewportSize(PHONE);
  await under("Edit").click();
  await control("edit-prompt").fill("a fox");
  await button("Apply").click();
  await said("portraits of people");
  await site.assertInView(site.status("portraits of people"));
  await control("edit-prompt").fill("add sunglasses");
  await button("Apply").dblclick();
  await said("Edited 128×128 pixels.");
  assert.match((await titles())[0], /sunglasses/);
  await site.assertUsable("edit");
  await page.goBack();
  await said("Drew “a person”");
});

test("one prompt goes through every generator, each with its time", async () => {
  await page.setViewportSize(WIDE);
  const progress = await site.progressDuring(async () => {
    await tab("All generators");
    await said("from seed 1.");
  });
  assert.equal([...new Set(progress.map((text) => /(\d) of 9/.exec(text)?.[1]))].join(""), "123456789");
  const captions = await page.locator(".latest .caption").allInnerTexts();
  assert.deepEqual(
    [...new Set(captions.map((caption) => caption.split(/\s/)[0]))].sort(),
    ["ar", "bitdance", "flow", "imagebart", "maskgit", "rear", "tensor-ar", "var"],
  );
  for (const caption of captions) assert.match(caption, /\d\.\d\d s, \d+ calls/);
  assert.equal(new Set(await pixels()).size, 9);
  await site.assertUsable("generators");
});

test("stickers are kept together and saved together, and each says what was really drawn", async () => {
  await tab("Stickers");
  await said("Drew “cat");
  assert.equal(await under("Vary").count(), 0);
  await site.assertUsable("stickers");
  await site.draw("a blue foxx with a zorblax", 7);
  await said(/"foxx" as "fox".*zorblax/);
  await control("style").selectOption("twemoji");
  await site.draw("a fridge", 8);
  assert.doesNotMatch((await titles())[0], /fridge/);
  assert.equal((await pixels()).length, 1);
  assert.equal((await titles(".earlier"))[0], "blue fox");
  await assertIsTheFox((await site.save(button("Save seed 7")))[1]);
  const files = unzipSync((await site.save(button("Save all")))[1]);
  assert.equal(Object.keys(files).length, 1 + await page.locator(".gallery canvas").count());
  assert.match(Buffer.from(files["CREDITS.txt"]).toString(), /Twemoji by Twitter/);
  assert.doesNotMatch(decode(Object.values(files)[0]).text.Copyright, /Noto/);
  await site.assertUsable("kept");
});

test("painting over an icon's eyes redraws them, and Edit on another icon ends an edit", async () => {
  await site.draw("a cat with a crown", 30);
  const before = decode((await site.save(under("Save")))[1]).data;
  await under("Edit").click();
  assert.deepEqual(await page.locator("#method option").allTextContents(), [
    "Change the colour",
    "Redraw the painted part",
  ]);
  const { x, y, width } = await control("mask").boundingBox();
  await page.mouse.move(x + 0.3 * width, y + 0.6 * width);
  await page.mouse.down();
  await page.mouse.move(x + 0.7 * width, y + 0.6 * width);
  await page.mouse.up();
  await button("Apply").click();
  await said("Edited 128×128");
  const after = decode((await site.save(under("Save")))[1]).data;
  const dark = (data) =>
    data.filter((red, at) => at % 4 === 0 && at > 512 * 64 && red < 110 && data[at + 3] > 200).length;
  assert.ok(dark(after) > 0.7 * dark(before), `${dark(after)} of ${dark(before)} dark pixels`);
  assert.ok(visibleGap(after.slice(0, 512 * 40), before.slice(0, 512 * 40)) === 0);
  await site.assertUsable("inpainted");

  await button("Clear").first().click();
  await button("Apply").click();
  await page.locator(".earlier button", { hasText: "Edit" }).first().click();
  assert.deepEqual(await titles(), []);
  await control("colour").fill("#7030a0");
  await button("Apply").click();
  await said("Edited 128×128");
  assert.match((await titles())[0], /7030a0|purple/);
});

test("an own icon of 2048 px is recoloured at that size", async () => {
  await give("edit-file", "own.png", await redSquare(2048, 2048, "image/png"));
  await said("Opened 2048×2048 pixels.");
  await button("Apply").click();
  await said("Edited 2048×2048 pixels, which the model saw at 128×128.");
  await give("edit-file", "notes.png", readFileSync(join(ROOT, "LICENSE")));
  await said("not a picture");
});

test("an old link still draws, and its wrong values fall back to the defaults", async () => {
  await site.visit("prompt=rocket&seed=3&generator=janus&size=32&sampler=__proto__&steps=-4&order=x&variation=-1");
  await said("Drew “rocket” from seed 3.");
  assert.match(await control("code").textContent(), /"bitdance", \{ size: 32 \}\)\s+.sampler\("tada"\)/);
  const native = await (await installed()).tokenizer().generator().load({ device: "cpu" });
  const { images } = await native.generate({ prompt: "rocket", seed: 4 });
  await assertSameIcon((await site.save(under("Save", 1)))[1], images[0]);
});

test("on a phone nonsense is explained in view, and a double click on Draw draws", async () => {
  await page.setViewportSize(PHONE);
  await control("prompt").fill("pizzza");
  await button("Draw with these").click();
  await said('did you mean "pizza"');
  await site.assertInView(site.status("did you mean"));
  assert.ok(await button("Copy link").isDisabled());
  await control("prompt").fill("ghost & <b>");
  await control("go").dblclick();
  await said("Drew “ghost");
});

test("two chains run side by side; a stopped side is marked, and links follow what is on the screen", async () => {
  await page.setViewportSize(LAPTOP);
  await control("generator").selectOption("var");
  await control("compare").check();
  await control("b-generator").selectOption("flow");
  await unfold(1);
  await control("b-steps").fill("5");
  await site.draw("ghost", 21);
  assert.match(
    await page.locator(".latest .caption").last().innerText(),
    /flow · bright · \w+ · cfg\s+[\d.]+ s, 5 calls/,
  );
  await site.assertUsable("compared");
  await assertLinkDrawsTheSame();

  await unfold(1);
  await control("b-steps").fill("1000");
  await control("prompt").fill("pizza");
  await control("go").click();
  await said("flow, 2 of 2");
  await button("Stop").click();
  await said("Stopped.");
  assert.deepEqual(await titles(), ["pizza", "Stopped"]);

  await control("b-steps").fill("5");
  await site.draw("ghost", 22);
  await control("b-steps").fill("0");
  await control("compare").uncheck();
  assert.deepEqual([await titles(), page.url().includes("b-generator")], [["ghost"], false]);
  await site.draw("ghost", 23);
});

test("every kind of generator draws with its methods, and options that would clash are off", async () => {
  await unfold();
  const chains = [["ar", "lantern", "cfg"], ["rear", "categorical", "core2"], ["var", "lsrs", "ssg"]];
  for (const [index, [generator, sampler, guidance]] of chains.entries()) {
    await control("generator").selectOption(generator);
    await control("sampler").selectOption(sampler);
    if (guidance !== "cfg") await control("guidance").selectOption(guidance);
    if (sampler === "lantern") {
      await control("delta").fill("0.1");
      assert.ok(await control("ratio").isDisabled());
    }
    if (guidance === "core2") assert.ok(await control("mode").getByText("zigzag").isDisabled());
    await site.draw("ghost", 100 + index);
  }
  await control("candidates").fill("3");
  assert.match(await control("code").textContent(), /"multi-scale"[^]*"lsrs", \{ candidates: 3 \}/);
  assert.ok(await control("style").isDisabled());
});

test("a 32 px icon is edited by prompt, and under a brush that the keyboard moves", async () => {
  await control("generator").selectOption("flow");
  await site.draw("red heart", 40);
  const before = decode((await site.save(under("Save")))[1]).data;
  await under("Edit").click();
  await control("edit-prompt").fill("blue heart");
  await button("Apply").click();
  const [red, , blue] = decode((await site.save(under("Save")))[1]).data.slice(4 * (16 * 32 + 16));
  assert.ok(blue > red);
  for (const key of ["ArrowDown", "Space"]) await control("mask").press(key);
  await button("Apply").click();
  const after = decode((await site.save(under("Save")))[1]).data;
  assert.deepEqual(after.slice(0, 4 * 32 * 12), before.slice(0, 4 * 32 * 12));
  assert.notDeepEqual(after, before);
});

test("the sample photo shows its bits and PSNR behind a divider, and a .pxl file names its own chain", async () => {
  await tab("Photo to tokens");
  await said("rebuilt 600×400 pixels");
  assert.match(await figures(), /12 bits 15,000 Bits per pixel 0.75 .* 2\d\.\d dB/);
  await control("zoom").fill("2");
  await control("divider").fill("30");
  assert.match(await control("split").getAttribute("style"), /--zoom: 4;.*--divider: 30%/);
  await site.assertUsable("photo");
  await control("photo").setInputFiles(join(ROOT, "tests/fixtures/images/baseline.jpg"));
  await control("photo-tokenizer").selectOption("movq");
  await said("rebuilt 16×8 pixels");
  const [name, pxl] = await site.download(button("Save .pxl"));
  await control("photo-tokenizer").selectOption("wavelet");
  await said("Running on JavaScript");
  await give("photo", name, pxl.subarray(0, 50));
  await said("damaged");
  assert.ok(await button("Save .png").isDisabled());
  await give("photo", name, pxl);
  await said("Decoded 16×8");
  assert.deepEqual([await control("photo-tokenizer").inputValue(), name], ["movq", "baseline.pxl"]);
});

test("a 12 MP photo outlasts a change of picker, and at full size can be stopped", async () => {
  await give("photo", "large.jpg", await redSquare(4000, 3000, "image/jpeg"));
  await control("photo-tokenizer").selectOption("wavelet");
  await said("scaled down from 4000×3000");
  await control("full-size").check();
  await control("photo-tokenizer").selectOption("conv");
  await button("Tokenize").click();
  await said("Encoding…");
  await button("Stop").click();
  await said("Stopped.");
  assert.deepEqual(site.faults, []);
});

test("a file that does not come is blamed on the connection, and Draw then tries again", async () => {
  const other = new Playground(await browser.newPage(), server);
  for (const [index, file] of [/ort-wasm.*\.wasm$/, /worker.*\.js$/].entries()) {
    server.intercept = (path, response) => file.test(path) && response.writeHead(503).end();
    await other.page.goto("about:blank");
    await other.visit("prompt=ghost&size=32");
    await other.said("Check your connection");
    server.intercept = undefined;
    await other.draw("ghost", index);
  }
  await other.page.close();
});

test("with WebGPU it offers SDXS, and asks the hub for nothing until the visitor agrees", async (context) => {
  const [withGpu, hub] = await Promise.all([
    launch({ webgpu: true }),
    startHub(join(ROOT, "tests/fixtures/hub/diffusion")),
  ]);
  context.after(() => (hub.close(), withGpu.close()));
  const other = new Playground(await withGpu.newPage(), server);
  const asked = [];
  await other.page.context().route((url) => url.hostname !== "127.0.0.1", async (route) => {
    const { pathname, search } = new URL(route.request().url());
    asked.push(pathname);
    // The tiny test model stands in, under the commit that was asked for.
    const [commit] = /[\da-f]{40}/.exec(pathname);
    const response = await route.fetch({ url: hub.url + pathname.replace(commit, "main") + search, maxRedirects: 0 });
    await route.fulfill({
      response,
      ...pathname.startsWith("/api/") && { json: { ...await response.json(), sha: commit } },
    });
  });
  await other.page.addInitScript(() => GPUSupportedFeatures.prototype.has = () => true);
  await other.visit("view=anything&prompt=a+castle");
  await other.page.getByText("These weights are untested").waitFor();
  await other.assertUsable("anything");
  assert.deepEqual(asked, []);
  await other.page.getByRole("button", { name: /^Download \d+ MB and draw$/ }).click();
  await other.said("Drew “a castle”");
  assert.equal(await other.control("go").textContent(), "Draw");
  assert.match(decode((await other.save(other.under("Save"), 100))[1]).text.Copyright, /test-licence/);
  assert.match(asked[0], /sdxs-512/);
});

test("the whole table of a compare report shows on a phone", async () => {
  const photo = join(ROOT, "examples/playground/sample.jpg");
  sh(join(APP, "node_modules/.bin/pixloom"), ["compare", photo, "--quantizer", "vq,fsq", "-o", "report.html"], APP);
  await page.setViewportSize(PHONE);
  await page.goto(pathToFileURL(join(APP, "report.html")).href);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.width);
  assert.ok(await page.locator(".scroll").first().evaluate((box) => box.scrollWidth <= box.clientWidth));
});
