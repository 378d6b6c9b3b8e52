/** The icon models' prompt encoder alone, for tests and measures that draw nothing. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Engine } from "../../src/runtime/engine.ts";
import { nativeHost } from "../../src/runtime/hosts/native.ts";
import { createIconEncoder } from "../../src/text/icons/encoder.ts";
import { modelFolder } from "./index.ts";

const ICONS = "bitdance-group-vq-128-1";
const json = (id: string, role: string) =>
  Promise.resolve(JSON.parse(readFileSync(join(modelFolder(id), `${role}.json`), "utf8")));

/** `fetched` lists the files of words that were asked for. */
export async function openIcons(starterJson = json) {
  const engine = new Engine(nativeHost, "cpu", { threads: 1 });
  const weights = () => Promise.resolve({ graph: pathToFileURL(join(modelFolder(ICONS), "text.onnx")), data: [] });
  const graph = engine.add({ label: "text", bytes: 0, resident: [], smallCalls: false, weights });
  await engine.start({});
  const fetched: string[] = [];
  const encoder = await createIconEncoder({
    has: () => true,
    graph: () => graph,
    text: () => Promise.reject(new Error("The icons' prompt encoder reads no text file.")),
    json: (role) => json(ICONS, role),
    starterJson(id, role) {
      fetched.push(role);
      return starterJson(id, role);
    },
  });
  async function expect(cases: Record<string, string>, options = {}) {
    const readings: Record<string, string> = {};
    for (const prompt of Object.keys(cases)) {
      const { thing, colour, badge, hat } = (await encoder.read(prompt, options)).choices![0]!;
      readings[prompt] = [thing, colour, badge, hat].filter(Boolean).join(" + ");
    }
    assert.deepEqual(readings, cases);
  }
  return { ...encoder, expect, fetched, [Symbol.asyncDispose]: () => engine.dispose() };
}
