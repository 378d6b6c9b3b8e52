// The playground's static build, served from a subfolder. Set PIXLOOM_SCREENSHOTS to a folder to look at it.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { launch } from "./chromium.mjs";
import {
  APP,
  assertIsTheFox,
  nativePipeline,
  PIXEL_TOLERANCE,
  pixelsOf,
  ROOT,
  serveFolder,
  sh,
  tool,
  visibleGap,
  WORK,
} from "./support.mjs";

const PHONE = { width: 375, height: 700 };
const source = join(WORK, "source");
sh(tool("vite"), ["build", "examples/playground"], source);
const server = await serveFolder(join(source, "examples/playground"));
const browser = await launch();
const native = await nativePipeline();
after(() => (server.close(), browser.close()));
const page = await browser.newPage({ viewport: PHONE });
const faults = [];
page.on("pageerror", (error) => faults.push(error.message));
page.setDefaultTimeout(120_000);
await page.goto(`${server.url}/dist/`);

const status = (text) => page.getByRole("status").filter({ hasText: text }).waitFor();
const button = (name) => page.getByRole("button", { name, exact: true });
const control = (id) => page.locator(`#${id}`);
const figures = async () => (await control("figures").innerText()).replaceAll("\n", " ");
const open = (name, buffer) => control("photo").setInputFiles({ name, mimeType: "application/octet-stream", buffer });

async function draw(prompt, seed) {
  await control("seed").fill(`${seed}`);
  await control("prompt").fill(prompt);
  await page.keyboard.press("Enter");
  await status(`from seed ${seed}.`);
}

async function saved(name, index = 0) {
  const link = page.getByRole("link", { name, exact: true }).nth(index);
  const [download] = await Promise.all([page.waitForEvent("download"), link.press("Enter")]);
  return [download.suggestedFilename(), readFileSync(await download.path())];
}

async function assertFitsAPhone(name, tab = page) {
  const folder = process.env.PIXLOOM_SCREENSHOTS;
  for (const viewport of folder ? [{ width: 1280, height: 800 }, PHONE] : []) {
    await tab.setViewportSize(viewport);
    await tab.screenshot({ path: join(folder, `${name}-${viewport.width}.png`), fullPage: true });
  }
  assert.equal(await tab.evaluate(() => document.documentElement.scrollWidth), PHONE.width);
}

test("it draws at 128 px on arrival, in a worker, with the expert options folded and every control explained", async () => {
  await status("Drew “blue fox”");
  await status("Running on WebAssembly");
  assert.equal(page.workers().length, 1);
  assert.equal(await page.locator('.gallery canvas[width="128"]').count(), 4);
  assert.ok(!await control("steps").isVisible());
  assert.equal(await page.locator(".field:not(:has(small:not(:empty)))").count(), 0);
  assert.equal(
    await control("sampler-help").getByRole("link").getAttribute("href"),
    "https://arxiv.org/abs/2506.21757",
  );
  await assertFitsAPhone("arrival");
});

test("an icon is saved and recoloured, with Apply still on the screen, and a mended prompt is reported", async () => {
  await draw("a blue foxx", 7);
  await status('"foxx" as "fox"');
  await assertIsTheFox((await saved("Save seed 7"))[1]);
  await button("Edit").first().click();
  assert.ok(await page.locator("#method [value=inpaint]").isDisabled());
  await button("Apply").click();
  await status("Edited at 128×128");
  await page.getByRole("link", { name: "Save edit 7" }).waitFor();
  const { y, height } = await button("Apply").boundingBox();
  assert.ok(y >= 0 && y + height <= PHONE.height);
});

test("Vary keeps to its picture's prompt and chain", async () => {
  await control("prompt").fill("pizza");
  await control("generator").selectOption("ar");
  await button("Vary").nth(1).click();
  assert.equal((await saved("Save seed 8-v2"))[0], "blue-fox-8-v2.png");
});

test("two chains run side by side with their times, and a link brings both back", async () => {
  await control("generator").selectOption("flow");
  await page.getByText("Expert options").first().click();
  await control("steps").fill("5");
  await control("compare").check();
  await draw("ghost & <b>", 21);
  assert.match(await page.locator(".caption").first().innerText(), /flow · tada · cfg\s32 px, [\d.]+ s, 5 model calls/);
  assert.match(await page.locator(".caption").last().innerText(), /bitdance · euler · cfg\s128 px, [\d.]+ s/);
  const both = async () => [await saved("Save seed 22", 0), await saved("Save seed 22", 1)];
  const drawn = await both();
  await assertFitsAPhone("compared");
  const link = page.url();
  await page.goto("about:blank");
  await page.goto(link);
  await status("from seed 21.");
  assert.deepEqual(await both(), drawn);
});

test("a link with wrong values falls back to the defaults", async () => {
  await page.goto(
    `${server.url}/dist/#prompt=rocket&seed=3&generator=janus&size=32&sampler=__proto__&steps=-4&order=x`,
  );
  await status("Drew “rocket” from seed 3.");
  assert.match(await control("code").textContent(), /"bitdance", \{ size: 32 \}\)\s+.sampler\("tada"\)/);
  const { images } = await native.generate({ prompt: "rocket", seed: 4 });
  assert.ok(visibleGap(await pixelsOf((await saved("Save seed 4"))[1]), images[0].data) <= PIXEL_TOLERANCE);
});

test("a wrong prompt is explained, and long work can be stopped", async () => {
  await control("prompt").fill("pizzza");
  await page.keyboard.press("Enter");
  await status('did you mean "pizza"');
  await page.getByText("Expert options").first().click();
  await control("steps").fill("300");
  await button("red heart").click();
  await control("stop").click();
  await status("Stopped.");
  await control("steps").fill("");
});

test("every kind of generator draws with its methods, and options that would clash are off", async () => {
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
    await draw("ghost", 100 + index);
  }
  await control("candidates").fill("3");
  assert.match(await control("code").textContent(), /"multi-scale"[^]*"lsrs", \{ candidates: 3 \}/);
  assert.ok(await control("style").isDisabled());
});

test("a 32 px icon is edited by prompt and under a brush", async () => {
  await control("generator").selectOption("flow");
  await draw("red heart", 40);
  const before = await pixelsOf((await saved("Save seed 40"))[1]);
  await button("Edit").first().click();
  await control("edit-prompt").fill(" ");
  assert.ok(await button("Apply").isDisabled());
  await control("edit-prompt").fill("blue heart");
  await button("Apply").click();
  await status("Edited at 32×32");
  const [red, , blue] = (await pixelsOf((await saved("Save edit 40"))[1])).slice(4 * (16 * 32 + 16));
  assert.ok(blue > red);

  await control("mask").click();
  await control("mask").press("ArrowDown");
  await control("mask").press("Space");
  await control("seed").fill("50");
  await button("Apply").click();
  const after = await pixelsOf((await saved("Save edit 51"))[1]);
  assert.deepEqual(after.slice(0, 4 * 32 * 12), before.slice(0, 4 * 32 * 12));
  assert.notDeepEqual(after, before);
  await control("edit-file").setInputFiles(join(ROOT, "tests/fixtures/images/baseline.jpg"));
  await page.locator('#before[width="16"]').waitFor();
});

test("the sample photo shows its bits and PSNR behind a divider, and its .pxl file opens again", async () => {
  await control("split").scrollIntoViewIfNeeded();
  await status("rebuilt 600×400 pixels");
  assert.match(await figures(), /12 bits 15,000 Bits per pixel 0.75 .* 2\d\.\d dB/);
  await control("zoom").fill("2");
  await control("divider").fill("30");
  assert.match(await control("split").getAttribute("style"), /--zoom: 4;.*--divider: 30%/);
  await assertFitsAPhone("photo");
  const [name, pxl] = await saved("Save .pxl");
  await control("photo-tokenizer").selectOption("wavelet");
  await status("Running on JavaScript");
  assert.ok(await control("photo-quantizer").isDisabled());
  await open(name, pxl.subarray(0, 500));
  await status("damaged");
  await open(name, pxl);
  await status("Decoded 600×400");
  await open("notes.png", readFileSync(join(ROOT, "LICENSE")));
  await status("not a picture");
});

test("a 12 MP photo is scaled down, or at full size leaves drawing free and can be stopped", async () => {
  const photo = await page.evaluate(async () => {
    const canvas = new OffscreenCanvas(4000, 3000);
    canvas.getContext("2d").fillRect(0, 0, 4000, 3000);
    return [...await (await canvas.convertToBlob({ type: "image/jpeg" })).bytes()];
  });
  await open("large.jpg", Buffer.from(photo));
  await status("scaled down from 4000×3000");
  await control("full-size").check();
  await control("photo-tokenizer").selectOption("conv");
  await button("Tokenize").click();
  await status("Encoding…");
  await draw("ghost", 60);
  await control("stop-photo").click();
  await status("Stopped.");
  await control("generator").selectOption("bitdance");
  assert.equal(await control("photo-status").textContent(), "Stopped.");
  await control("photo").setInputFiles(join(ROOT, "tests/fixtures/images/baseline.jpg"));
  await status("rebuilt 16×8 pixels");
  assert.deepEqual(faults, []);
});

test("on a laptop the Draw card never covers the editor", async () => {
  const tab = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  await tab.goto(`${server.url}/dist/`);
  await tab.locator("#compare").check();
  await tab.evaluate(() => scrollTo(0, document.body.scrollHeight));
  const [card, editor] = await Promise.all(["#draw", "#edit"].map((id) => tab.locator(id).boundingBox()));
  assert.ok(card.y + card.height <= editor.y);
  await tab.close();
});

test("the whole table of a compare report shows on a phone", async () => {
  const photo = join(ROOT, "examples/playground/sample.jpg");
  sh(join(APP, "node_modules/.bin/pixloom"), ["compare", photo, "--quantizer", "vq,fsq", "-o", "report.html"], APP);
  const tab = await browser.newPage({ viewport: PHONE });
  await tab.goto(pathToFileURL(join(APP, "report.html")).href);
  await assertFitsAPhone("report", tab);
  assert.ok(await tab.locator(".scroll").first().evaluate((box) => box.scrollWidth <= box.clientWidth));
});
