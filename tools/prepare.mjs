// Builds `dist/`. `npm pack` runs this without installing anything first, so a fresh clone has no compiler yet.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

// Scripts of `npm pack --dry-run` and `--json` inherit those flags, and its standard output is the tarball's name.
const run = (command) => execSync(command, { stdio: ["ignore", 2, 2] });

if (!existsSync("node_modules/typescript")) {
  run("npm install --include=dev --ignore-scripts --no-audit --no-fund --dry-run=false --global=false");
}
run("npx --no-install tsc");
await import("./finish_build.mjs");
