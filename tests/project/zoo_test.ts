import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { HelperManifest } from "../../src/catalog/manifest.ts";
import { faultsOf, packagedModels } from "../../src/loading/inventory.ts";
import { nativeHost } from "../../src/runtime/hosts/native.ts";
import { filesOf } from "../../src/store/manifest.ts";
import { formatBytes } from "../../src/store/progress.ts";
import { PRETRAINED } from "../../zoo/pretrained.ts";
import { FAMILY_MODELS, familyOf, HELPERS, MODEL_IDS, MODELS } from "../../zoo/starters.ts";
import { GENERATOR, modelFolder, ROOT, TOKENIZER } from "../support/index.ts";

const bytesOn = (id: string) =>
  readdirSync(modelFolder(id)).reduce((sum, name) => sum + statSync(join(modelFolder(id), name)).size, 0);

Deno.test("every model is whole, credited, and what the catalog says", async () => {
  const rows = [...MODELS, ...FAMILY_MODELS, ...HELPERS];
  for (const [index, model] of (await packagedModels(nativeHost)).entries()) {
    const { manifest } = model;
    const { id, tokenizer, quantizer, generator, helper, fits, credits } = manifest as HelperManifest;
    assert.deepEqual(await faultsOf(model, nativeHost), []);
    const size = generator && manifest.shapes?.size;
    const listed = helper
      ? { id, helper, serves: fits.id }
      : tokenizer
      ? { id, tokenizer, quantizer, generator, size, ...familyOf(id) && { family: familyOf(id) } }
      : id;
    assert.deepEqual(listed, rows[index] ?? MODEL_IDS[index]);
    assert.deepEqual(
      readdirSync(modelFolder(id)).sort(),
      ["model.json", ...filesOf(manifest).map(({ name }) => name)].sort(),
    );
    assert.ok(credits.length > 0);
  }
});

Deno.test("the default chain fits 5 MB, the icon chain 20 MB, the avatar chain 8 MB, its family 30 MB, and the zoo 115 MB", () => {
  assert.ok(bytesOn("conv-group-vq-icons-1") + bytesOn("bitdance-group-vq-128-1") <= 20e6);
  assert.ok(bytesOn(TOKENIZER) + bytesOn(GENERATOR) <= 5e6);
  assert.ok(bytesOn("conv-group-vq-avatars-1") + bytesOn("bitdance-group-vq-avatars-1") <= 8e6);
  const total = (ids: readonly string[]) => ids.reduce((sum, id) => sum + bytesOn(id), 0);
  assert.ok(total(MODEL_IDS.filter((id) => familyOf(id) === "avatars")) <= 30e6);
  assert.ok(total(MODEL_IDS) <= 115e6);
});

Deno.test("the docs' tables list the zoo's models", () => {
  const models = readFileSync(join(ROOT, "docs/models.md"), "utf8");
  for (const id of MODEL_IDS) assert.ok(models.includes(`| \`${id}\``));
  const pretrained = readFileSync(join(ROOT, "docs/pretrained.md"), "utf8").replace(/ +/g, " ");
  for (const { name, bytes, memory, licence, runsOn, triedWith } of PRETRAINED) {
    assert.ok(pretrained.includes([name, formatBytes(bytes), formatBytes(memory), licence, runsOn].join(" | ")), name);
    assert.equal(triedWith, "architecture", "The page says this of every model.");
  }
});
