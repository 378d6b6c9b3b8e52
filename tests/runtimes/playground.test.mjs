import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { launch } from "./chromium.mjs";
import {
  assertIsTheFox,
  nativePipeline,
  PIXEL_TOLERANCE,
  pixelsOf,
  ROOT,
  startServer,
  tool,
  visibleGap,
  WORK,
} from "./support.mjs";

const source = join(WORK, "source");
const server = await startServer(tool("vite"), [
  "examples/playground",
  "--host",
  "127.0.0.1",
  "--port",
  "0",
], {
  cwd: source,
});
const [browser, native] = [await launch(), await nativePipeline()];
after(() => (server.close(), browser.close()));
const page = await browser.newPage({ viewport: { width: 375, height: 700 } });
page.setDefaultTimeout(120_000);
await page.goto(server.url);
const status = (text) => page.getByRole("status").filter({ hasText: text }).waitFor();

async function saved(link) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: link }).press("Enter"),
  ]);
  return [download.suggestedFilename(), readFileSync(await download.path())];
}

test("it draws on arrival, in a worker, and offers the chains that the zoo has", async () => {
  await status("Drew “blue fox”");
  await status("Running on wasm");
  assert.equal(page.workers().length, 1);
  assert.deepEqual(await page.locator("#sampler option").allTextContents(), [
    "tada",
    "euler",
    "multistep",
    "sde",
    "dpm-solver",
    "unipc",
    "lcm",
  ]);
});

test("a 128 px icon is saved and repainted, and a mended prompt is reported", async () => {
  await page.getByLabel("Seed", { exact: true }).fill("7");
  await page.getByLabel("Prompt", { exact: true }).fill("a blue foxx");
  await page.keyboard.press("Enter");
  await status('"foxx" as "fox"');
  await assertIsTheFox((await saved("Save seed 7"))[1]);
  await page.getByRole("button", { name: "Edit", exact: true }).first().click();
  await page.getByLabel("It should show").fill("green");
  await page.getByRole("button", { name: "Apply" }).click();
  await status("Edited by repaint at 128×128");
  await page.locator("#size").selectOption("32");
});

test("by keyboard alone, a prompt and a seed give a file to save", async () => {
  await page.getByLabel("Seed", { exact: true }).fill("7");
  await page.getByLabel("Prompt", { exact: true }).fill("<b>rockets</b>");
  await page.keyboard.press("Enter");
  await status("rocket");
  const [name, png] = await saved("Save seed 8");
  assert.match(name, /^[a-z-]*rocket-8\.png$/);
  const { images } = await native.generate({
    prompt: "<b>rockets</b>",
    seed: 8,
  });
  assert.ok(visibleGap(await pixelsOf(png), images[0].data) <= PIXEL_TOLERANCE);
});

test("a wrong prompt is explained, and long work can be stopped", async () => {
  await page.getByLabel("Prompt", { exact: true }).fill("pizzza");
  await page.keyboard.press("Enter");
  await status('did you mean "pizza"');
  await page.getByRole("spinbutton", { name: "steps" }).fill("100");
  await page.getByRole("button", { name: "red heart" }).click();
  await page.getByRole("button", { name: "Stop" }).click();
  await status("Stopped.");
});

test("a photo shows its tokens and reconstruction, and the page fits a phone", async () => {
  await page.locator("#photo").setInputFiles({
    name: "notes.png",
    mimeType: "image/png",
    buffer: readFileSync(join(ROOT, "LICENSE")),
  });
  await status("not a picture");
  await page.locator("#photo").setInputFiles(
    join(ROOT, "tests/fixtures/images/baseline.jpg"),
  );
  await status("16×8 pixels became 16 tokens of 12 bits");
  assert.equal((await native.decode((await saved("Save .pxl"))[1])).width, 16);
  assert.equal(
    await page.evaluate(() => document.documentElement.scrollWidth),
    375,
  );
});

test("another chain codes the photo again, and steps that it lacks are shut", async () => {
  await page.locator("#quantizer").selectOption("rq");
  await status("became 32 tokens of 6 bits");
  for (
    const [name, summary] of [
      ["movq", "64 tokens of 8 bits"],
      ["wavelet", "384 numbers"],
      ["fae", "512 numbers"],
      [
        "bright",
        "384 numbers",
      ],
      ["wavelet", "384 numbers"],
    ]
  ) {
    await page.locator("#tokenizer").selectOption(name);
    await status(summary);
  }
  assert.equal(
    await page.locator("#code").textContent(),
    'tokenizer("wavelet")',
  );
  assert.ok(
    await page.locator("#quantizer").isDisabled() &&
      await page.locator("#sampler").isDisabled(),
  );
  await page.getByRole("button", { name: "Draw" }).click();
  await status("no generator");
});

test("every generator can be picked with its methods, and a picture can be varied", async () => {
  await page.getByLabel("Prompt", { exact: true }).fill("ghost");
  await page.locator("#generator").selectOption("flow");
  await page.locator("#steps").fill("5");
  await page.getByRole("button", { name: "Draw" }).click();
  await status("with 5 model calls");
  await page.getByRole("button", { name: "Vary" }).nth(1).click();
  assert.equal((await saved("Save seed 8-v2"))[0], "ghost-8-v2.png");
  const chains = [["ar", "lantern", "cfg"], ["rear", "categorical", "core2"], [
    "tensor-ar",
    "categorical",
    "cfg",
  ], [
    "var",
    "lsrs",
    "ssg",
  ]];
  for (const [index, names] of chains.entries()) {
    for (const step of ["generator", "sampler", "guidance"]) {
      await page.locator(`#${step}`).selectOption(names.shift());
    }
    await page.getByLabel("Seed", { exact: true }).fill(`${100 * index}`);
    await page.getByRole("button", { name: "Draw" }).click();
    await page.getByRole("link", { name: `Save seed ${100 * index + 3}` })
      .waitFor();
  }
  await page.locator("#candidates").fill("3");
  assert.match(
    await page.locator("#code").textContent(),
    /"multi-scale"[^]*"lsrs", \{ candidates: 3 \}/,
  );
});

test("an icon is edited by prompt and under a brush, and shown before and after", async () => {
  await page.locator("#generator").selectOption("flow");
  await page.getByLabel("Seed", { exact: true }).fill("40");
  await page.getByRole("button", { name: "red heart" }).click();
  await status("Drew “red heart”");
  const before = await pixelsOf((await saved("Save seed 40"))[1]);
  await page.getByRole("button", { name: "Edit", exact: true }).first().click();
  await page.getByLabel("It should show").fill("blue heart");
  await page.getByRole("button", { name: "Apply" }).click();
  await status("Edited by inversion at 32×32");
  const centre = 4 * (16 * 32 + 16);
  const [red, , blue] = (await pixelsOf((await saved("Save edit 40"))[1]))
    .slice(centre);
  assert.ok(blue > red);

  await page.locator("#mask").click();
  await page.locator("#mask").press("ArrowDown");
  await page.locator("#mask").press("Space");
  await page.getByRole("button", { name: "Apply" }).click();
  await status("Edited by inpaint");
  const after = await pixelsOf((await saved("Save edit 41"))[1]);
  assert.deepEqual(after.slice(0, 4 * 32 * 12), before.slice(0, 4 * 32 * 12));
  assert.notDeepEqual(after, before);
  await page.locator("#edit-file").setInputFiles(
    join(ROOT, "tests/fixtures/images/baseline.jpg"),
  );
  await page.locator('#before[width="16"]').waitFor();
  assert.equal(
    await page.evaluate(() => document.documentElement.scrollWidth),
    375,
  );
});
