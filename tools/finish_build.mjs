// Adds to `dist/` what the TypeScript compiler does not emit. npm runs this with Node alone, so it is JavaScript.
import { chmodSync, cpSync, readdirSync, rmSync } from "node:fs";

rmSync("dist/zoo/models", { recursive: true, force: true });
const scripts = readdirSync("src", { recursive: true }).filter((name) => name.endsWith(".js"));
for (const path of ["zoo/models", ...scripts.map((name) => `src/${name}`)]) {
  cpSync(path, `dist/${path}`, { recursive: true });
}
chmodSync("dist/cli/pixloom.js", 0o755);
