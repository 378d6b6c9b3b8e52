// What users have stored must open in every later release. Add samples here; never change one.
import assert from "node:assert/strict";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { tokenizer, Tokens } from "../mod.ts";
import { decodeImage } from "../src/image/codecs.ts";
import { psnr } from "../src/metrics/psnr.ts";
import { nativeHost } from "../src/runtime/native.ts";
import { filesOf, parseManifest } from "../zoo/manifest.ts";
import { fixture, fixturePath, modelFolder, scratch } from "./support/index.ts";

Deno.test("a version 1 .pxl file gives the picture that it gave", async () => {
  const tokens = Tokens.fromPxl(readFileSync(fixturePath("formats/v1.pxl")));
  await using pipeline = await tokenizer().model(tokens.model).load();
  const expected = await decodeImage(readFileSync(fixturePath("formats/v1.png")), nativeHost.loadCodec);
  assert.ok(psnr(await pipeline.decode(tokens), expected) > 55);
});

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
