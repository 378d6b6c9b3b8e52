// Adds to `dist/` what the TypeScript compiler does not emit. npm runs this with Node alone, so it is JavaScript.
import { chmodSync, cpSync, rmSync } from "node:fs";

rmSync("dist/zoo/models", { recursive: true, force: true });
for (const path of ["zoo/models", "src/runtime/workerd_modules.js"]) cpSync(path, `dist/${path}`, { recursive: true });
chmodSync("dist/cli/pixloom.js", 0o755);
