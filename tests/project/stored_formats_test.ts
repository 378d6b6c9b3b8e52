// What users have stored must open in every later release. Add samples here; never change one.
import assert from "node:assert/strict";
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readPxl, tokenizer } from "../../mod.ts";
import { parseManifest } from "../../src/catalog/manifest.ts";
import { psnr } from "../../src/metrics/psnr.ts";
import { filesOf } from "../../src/store/manifest.ts";
import { fixture, fixturePath, modelFolder, project, scratch } from "../support/index.ts";

for (const name of readdirSync(fixturePath("formats")).filter((name) => name.endsWith(".pxl"))) {
  Deno.test(`${name} gives the picture that it gave`, async () => {
    const encoded = readPxl(readFileSync(fixturePath(`formats/${name}`)));
    await using pipeline = await tokenizer().matching(encoded).load({ device: "cpu" });
    const expected = await pipeline.read(fixturePath(`formats/${name.replace(".pxl", ".png")}`));
    assert.ok(psnr(await pipeline.decode(encoded), expected) > 55);
  });
}

Deno.test("a version 1 manifest in a version 1 disk cache loads offline", async () => {
  using folder = scratch();
  const manifest = fixture("formats/v1_manifest.json");
  const reference = "http://127.0.0.1/model/";
  const key = "model-e17b744c2a306a8a633b055903726230331ab8f6a76f82ece9a9a2d94d37ce58";
  writeFileSync(folder.at(key), JSON.stringify({ reference, manifest }));
  for (const { name, sha256 } of filesOf(parseManifest(manifest, key))) {
    copyFileSync(join(modelFolder(manifest.id), name), folder.at(sha256));
  }
  await using pipeline = await tokenizer().model(reference).load({ cache: { folder: folder.path }, offline: true });
  assert.deepEqual(pipeline.models, [manifest]);
});

Deno.test("a version 1 journal tells a run which files are its own to replace", async () => {
  using work = project({
    "list.txt": "cat\ncat",
    "out/cat-0.png": "old",
    "out/cat-1.png": "a stranger's",
    "out/.pixloom-journal/70c7808b71757b7ad1dc4ca9-2a51d3547c23a8de50f3e232-cba06b5736faf67e54b07b56": "",
  });
  const { written, failed } = await work.run("generate", "--jobs", "list.txt", "--out", "out");
  assert.deepEqual([written, failed.length], [["out/cat-0.png"], 1]);
});
