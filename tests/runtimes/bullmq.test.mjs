import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { ROOT, sh, WORK } from "./support.mjs";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return String(port);
}

test(
  "two workers share a list over Redis, one is killed, and every result arrives once",
  { timeout: 300_000 },
  async (context) => {
    const [folder, port] = [join(WORK, "bullmq"), await freePort()];
    mkdirSync(folder);
    writeFileSync(
      join(folder, "list.jsonl"),
      '{"prompt": "cat face", "count": 100}\n"qzxq"\n{"prompt": "tree", "count": 20}',
    );

    function start(command, args) {
      const env = { ...process.env, REDIS_URL: `redis://127.0.0.1:${port}`, LOCK_MILLISECONDS: "3000" };
      const child = Object.assign(spawn(command, args, { cwd: folder, env }), { out: "", errors: "" });
      child.stdout.on("data", (chunk) => child.out += chunk);
      child.stderr.on("data", (chunk) => child.errors += chunk);
      context.after(() => child.kill("SIGKILL"));
      return child;
    }
    const deno = (script, ...args) =>
      start(process.env.PIXLOOM_DENO, ["run", "-A", "--quiet", join(ROOT, script), ...args]);
    async function printed(child, text) {
      while (!child.out.includes(text)) await once(child.stdout, "data");
    }

    await printed(start("redis-server", ["--bind", "127.0.0.1", "--port", port, "--save", ""]), "Ready to accept");
    const [doomed, survivor] = [deno("examples/bullmq/worker.ts"), deno("examples/bullmq/worker.ts")];
    await Promise.all([printed(doomed, "ready"), printed(survivor, "ready")]);
    const submitter = deno("examples/bullmq/submit.ts", "list.jsonl", "queued");
    await printed(doomed, "drawing");
    doomed.kill("SIGKILL");
    assert.deepEqual(await once(submitter, "close"), [1, null]);
    assert.match(submitter.errors, /^list.jsonl, line 2: [^\n]*qzxq[^\n]*\n$/);
    assert.ok(doomed.out.match(/drawing .*/g).some((line) => survivor.out.includes(line)), "no job was taken over");

    await once(deno("cli/generate.ts", "--jobs", "list.jsonl", "--size", "128", "--out", "direct"), "close");
    const names = readdirSync(join(folder, "direct")).filter((name) => name.endsWith(".png")).sort();
    assert.equal(names.length, 120);
    assert.deepEqual(submitter.out.trim().split("\n").sort(), names.map((name) => join("queued", name)));
    for (const name of names) {
      assert.deepEqual(
        readFileSync(join(folder, "queued", name)),
        readFileSync(join(folder, "direct", name)),
      );
    }
    const events = sh("redis-cli", ["-h", "127.0.0.1", "-p", port, "XRANGE", "bull:pixloom:events", "-", "+"]);
    const completed = [...events.matchAll(/^event\ncompleted\njobId\n(\w+)/gm)].map(([, id]) => id);
    assert.deepEqual([completed.length, new Set(completed).size], [120, 120]);

    const again = deno("examples/bullmq/submit.ts", "list.jsonl", "queued");
    await once(again, "close");
    assert.equal(again.out, "");
  },
);
