/** Rewrites `zoo/bundled.ts` from the folders in `zoo/models/`. */
import { readFileSync, writeFileSync } from "node:fs";
import { parseManifest } from "../src/catalog/manifest.ts";
import { sha256Hex } from "../src/math/hash.ts";
import { filesOf, MANIFEST_NAME, parseJson } from "../src/store/manifest.ts";
import { MODEL_IDS } from "../zoo/starters.ts";

function entry(id: string): string {
  const content = readFileSync(new URL(`../zoo/models/${id}/${MANIFEST_NAME}`, import.meta.url));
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

writeFileSync(
  new URL("../zoo/bundled.ts", import.meta.url),
  `// Written by \`deno task zoo:index\`. Bundlers copy a file only if its URL is spelt out.
import type { FileEntry } from "../src/store/manifest.ts";
import type { ModelId } from "./starters.ts";

export const BUNDLED: Record<ModelId, { manifest: FileEntry; urls(): Record<string, URL> }> = {
${MODEL_IDS.map(entry).join("")}};
`,
);
