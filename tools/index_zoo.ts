/** Rewrites the lists of the files in `zoo/models/`: that of the default methods, and one that is fetched on demand. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { parseManifest } from "../src/catalog/manifest.ts";
import { sha256Hex } from "../src/math/hash.ts";
import { filesOf, MANIFEST_NAME, parseJson } from "../src/store/manifest.ts";
import { MODEL_IDS, MODELS } from "../zoo/starters.ts";

function entry(id: string): string {
  const manifest = new URL(`../zoo/models/${id}/${MANIFEST_NAME}`, import.meta.url);
  if (!existsSync(manifest)) {
    console.warn(`Left out ${id}, which has no folder yet.`);
    return "";
  }
  const content = readFileSync(manifest);
  const names = [MANIFEST_NAME, ...filesOf(parseManifest(parseJson(content, id), id)).map(({ name }) => name)];
  return `  "${id}": {
    manifest: {
      name: "${MANIFEST_NAME}",
      bytes: ${content.length},
      sha256: "${sha256Hex(content)}",
    },
    urls: () => ({
${names.map((name) => `      "${name}": new URL("./models/${id}/${name}", import.meta.url),\n`).join("")}    }),
  },
`;
}

function writeIndex(name: string, ids: readonly string[]): void {
  writeFileSync(
    new URL(`../zoo/${name}`, import.meta.url),
    `// Written by \`deno task zoo:index\`. Bundlers copy a file only if its URL is spelt out.
import type { FileEntry } from "../src/store/manifest.ts";
import type { ModelId } from "./starters.ts";

export const BUNDLED: { [Id in ModelId]?: { manifest: FileEntry; urls(): Record<string, URL> } } = {
${ids.map(entry).join("")}};
`,
  );
}

const usual: readonly string[] = MODELS
  .filter(({ quantizer, generator = "bitdance" }) => quantizer === "group-vq" && generator === "bitdance")
  .map(({ id }) => id);
writeIndex("bundled.ts", usual);
writeIndex("bundled_on_demand.ts", MODEL_IDS.filter((id) => !usual.includes(id)));
