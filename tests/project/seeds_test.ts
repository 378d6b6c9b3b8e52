// A released chain keeps its pictures: add to `seeds.json`, and never change a record.
import assert from "node:assert/strict";
import { fixture } from "../support/index.ts";
import { recordOf, SEED_CASES } from "../support/seed_cases.ts";

for (const [name, record] of Object.entries(fixture("seeds.json"))) {
  Deno.test(`a seed keeps its picture: ${name}`, async () => assert.equal(await recordOf(SEED_CASES[name]()), record));
}
