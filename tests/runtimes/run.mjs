// Installs the package into an app outside the checkout, and runs the tests or benchmarks named against that app.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

const HERE = fileURLToPath(new URL(".", import.meta.url));
const ROOT = join(HERE, "../..");
const work = process.env.PIXLOOM_TEST_FOLDER = mkdtempSync(join(tmpdir(), "pixloom-runtimes-"));
const { install, sh } = await import("./support.mjs");

try {
  // A repository of the working tree, so that changes need no commit to be tested.
  const source = join(work, "source");
  for (const name of sh("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], ROOT).split("\0")) {
    if (name && existsSync(join(ROOT, name))) cpSync(join(ROOT, name), join(source, name));
  }
  sh("git", ["init", "--quiet"], source);
  sh("git", ["add", "."], source);
  sh("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "--quiet", "-m", "Test"], source);
  sh("npm", ["pack", "--pack-destination", work], source);
  mkdirSync(join(work, "app"));
  const tarball = readdirSync(work).find((name) => name.endsWith(".tgz"));
  cpSync(join(work, tarball), join(work, "pixloom.tgz"));
  install(join(work, "app"), join(work, "pixloom.tgz"), { ONNXRUNTIME_NODE_INSTALL: "skip" });

  const named = process.argv.slice(2);
  const tests = readdirSync(HERE).filter((name) => name.endsWith(".test.mjs")).map((name) => join(HERE, name));
  const isBenchmark = named.some((name) => !name.endsWith(".test.mjs"));
  const args = isBenchmark
    ? named
    : ["--test", "--test-concurrency=1", "--test-reporter=spec", ...named.length ? named : tests];
  process.exitCode = spawnSync(process.execPath, args, { stdio: "inherit" }).status ?? 1;
} finally {
  rmSync(work, { recursive: true, force: true });
}
