// Adds to `dist/` what the TypeScript compiler does not emit. npm runs this with Node alone, so it is JavaScript.
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, sep } from "node:path";

const namesIn = (folder, ending) => readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(ending));

for (const folder of ["dist/zoo/models", "dist/cjs"]) rmSync(folder, { recursive: true, force: true });
for (const path of ["zoo/models", ...namesIn("src", ".js").map((name) => `src/${name}`)]) {
  cpSync(path, `dist/${path}`, { recursive: true });
}
chmodSync("dist/cli/pixloom.js", 0o755);
await import("./hosts.mjs");

// CommonJS gets the same declarations, and entries that lead to the one ES build.
for (const name of namesIn("dist", ".d.ts")) {
  const zod = `"./${"../".repeat(name.split(sep).length - 1)}zod/mini/index.js"`;
  mkdirSync(dirname(`dist/cjs/${name}`), { recursive: true });
  writeFileSync(`dist/cjs/${name}`, readFileSync(`dist/${name}`, "utf8").replaceAll('"zod/mini"', zod));
}
// Zod's own CommonJS declarations fail without `esModuleInterop`, and its ES ones do not.
for (const name of ["LICENSE", ...namesIn("node_modules/zod", ".d.ts")]) {
  if (/^(LICENSE|mini|v4.(core|mini|locales))/.test(name)) cpSync(`node_modules/zod/${name}`, `dist/cjs/zod/${name}`);
}
writeFileSync("dist/cjs/package.json", '{ "type": "commonjs" }\n');
for (const entry of Object.values(JSON.parse(readFileSync("package.json", "utf8")).exports)) {
  if (!entry.node?.require) continue;
  writeFileSync(
    entry.node.require,
    `// Jest's own \`require\` cannot load an ES module, but Node's, outside its sandbox, can.
const { createRequire } = require("node:vm").runInThisContext("process").getBuiltinModule("node:module");
module.exports = createRequire(__filename)("../${basename(entry.node.require)}");
`,
  );
}
