// Writes the two files of `dist/` that list what browsers load on demand: code for service workers, and files for Yarn.
import { readFileSync, writeFileSync } from "node:fs";
import { posix } from "node:path";

const { basename, dirname, join, relative } = posix;
const ENTRIES = ["web", "ai_sdk", "evaluate", "jobs", "quantizers", "serve", "worker"];
const HELPER = "dist/src/runtime/hosts/lazy_modules.js";
const RELATIVE_IMPORT = /\b(?:from|import)\s*\(?\s*"(\.[^"]+\.js)"/g;
const LAZY_IMPORT = /\bimport\(\s*"([^"]+)"\s*\)/g;
const PACKAGE_FILE = /new URL\("([@\w][^":]+)", import\.meta\.url\)/g;

const from = (file, path) => `./${relative(dirname(file), path)}`;
const lines = (items, line) => items.map((item, index) => `${line(item, index)}\n`).join("");

const files = new Set(ENTRIES.map((name) => `dist/${name}.js`));
const modules = [];
const packageFiles = new Set();
for (const file of files) {
  const code = readFileSync(file, "utf8");
  for (const [, path] of code.matchAll(RELATIVE_IMPORT)) files.add(join(dirname(file), path));
  for (const [, path] of code.matchAll(PACKAGE_FILE)) packageFiles.add(path);
  const routed = code.replace(LAZY_IMPORT, (call, path) => {
    const module = path.startsWith(".") ? from("dist/index", join(dirname(file), path)) : path;
    if (!modules.includes(module)) modules.push(module);
    return `lazily(${modules.indexOf(module)}, () => ${call})`;
  });
  if (routed !== code) writeFileSync(file, `import { lazily } from "${from(file, HELPER)}";\n${routed}`);
}

writeFileSync(
  "dist/service_worker_web.js",
  `import { HELD } from "${from("dist/index", HELPER)}";
${lines(modules, (module, index) => `import * as module${index} from "${module}";`)}
HELD.push(${modules.map((_, index) => `module${index}`).join(", ")});
`,
);
writeFileSync("dist/service_worker_web.d.ts", "export {};\n");
writeFileSync(
  "dist/vite_files.js",
  `${lines([...packageFiles], (path, index) => `import file${index} from "${path}?url";`)}
export default {
${lines([...packageFiles], (path, index) => `  "${basename(path)}": file${index},`)}};
`,
);
