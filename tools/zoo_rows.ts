/**
 * Rewrites `zoo/rows.ts` from the manifests. `zoo/order.json` lists the starter models, and those of each family. Of the
 * models that fit a chain, the first is its default, so a new id goes below those of the same methods.
 */
import { readFileSync, writeFileSync } from "node:fs";
import type { GeneratorManifest, HelperManifest } from "../src/catalog/manifest.ts";

type Listed = (GeneratorManifest | HelperManifest) & { readonly family: string };

const STARTERS = "starters";
const inZoo = (path: string): URL => new URL(`../zoo/${path}`, import.meta.url);
const readJson = (path: string) => JSON.parse(readFileSync(inZoo(path), "utf8"));

function rowOf(model: Listed): object {
  if (model.kind === "helper") return { id: model.id, helper: model.helper, serves: model.fits.id };
  const { id, tokenizer, quantizer, generator, shapes, family } = model;
  return { id, tokenizer, quantizer, generator, size: generator && shapes.size, ...family !== STARTERS && { family } };
}

/** A name that a model lacks is there as `undefined`, which the builder's types match on. */
function table(name: string, about: string, models: readonly Listed[]): string {
  const rows = models.map((model) =>
    Object.entries(rowOf(model)).map(([key, value]) => `${key}: ${JSON.stringify(value)}`)
  );
  return `\n/** ${about} */\nexport const ${name} = [\n${
    rows.map((row) => `{ ${row.join(", ")} },\n`).join("")
  }] as const;\n`;
}

const listed = Object.entries<string[]>(readJson("order.json")).flatMap(([family, ids]) =>
  ids.map((id): Listed => ({ ...readJson(`models/${id}/model.json`), family }))
);
const helpers = listed.filter(({ kind }) => kind === "helper");
const starters = listed.filter((model) => !helpers.includes(model) && model.family === STARTERS);
const ofFamilies = listed.filter((model) => !helpers.includes(model) && model.family !== STARTERS);
writeFileSync(
  inZoo("rows.ts"),
  "// Written by `deno task zoo:index`, from `order.json` and the manifests.\n" +
    table("MODELS", "The first that fits a chain is its default. One without a quantizer is continuous.", starters) +
    table("FAMILY_MODELS", "A chain picks among these only once `.model()` has named their family.", ofFamilies) +
    table("HELPERS", "The networks that some samplers and guidance methods need, each for one generator.", helpers),
);
