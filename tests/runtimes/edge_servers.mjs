// Starts each example as its host would run it, on loopback.
import { once } from "node:events";
import { appendFileSync, cpSync, mkdtempSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { Miniflare } from "miniflare";
import WebSocket from "ws";
import { APP, HERE, ROOT, sh, startServer, tool } from "./support.mjs";

export const TOKEN = "secret";
const DENO = process.env.PIXLOOM_DENO;
const PROBE = join(HERE, "memory_probe.js");
const MEASURED_WORKER = `
  import { wasmBytes } from "./probe.js";
  import worker from "./worker.js";
  export default {
    fetch: (request, ...rest) => request.url.endsWith("/wasm-bytes") ? Response.json(wasmBytes()) : worker.fetch(request, ...rest),
  };`;

function bytesIn(folder) {
  const files = readdirSync(folder, { recursive: true }).map((name) => statSync(join(folder, name)));
  return files.reduce((sum, file) => sum + (file.isFile() ? file.size : 0), 0);
}

/** Gives a Deno server a `memory()`: the bytes that JavaScript and WebAssembly hold, which is what hosts limit. */
async function startDeno(args) {
  const env = { DENO_SERVE_ADDRESS: "tcp:127.0.0.1:0", PIXLOOM_TOKEN: TOKEN };
  const server = await startServer(DENO, ["run", "--allow-env", "--allow-net=127.0.0.1", "--preload", PROBE, ...args], {
    cwd: ROOT,
    env,
  });
  const memory = async () => {
    const seen = server.output().length;
    process.kill(server.pid, "SIGUSR2");
    for (let wait = 0; wait < 500; wait++, await sleep(20)) {
      const [, javascript, wasm] = server.output().slice(seen).match(/memory (\d+) (\d+)\n/) ?? [];
      if (wasm) return { javascript: Number(javascript), wasm: Number(wasm) };
    }
    throw new Error("The server did not report its memory.");
  };
  return { ...server, memory };
}

/** With no limit to keep, workerd lets tens of megabytes of garbage lie. A snapshot of the heap makes it `collect` them. */
async function workerMemory(miniflare, { collect = false } = {}) {
  const socket = new WebSocket(`${await miniflare.getInspectorURL()}core:user:pixloom`);
  await once(socket, "open");
  const ask = (id, method) =>
    new Promise((resolve, reject) => {
      socket.on("error", reject).on("message", (text) => JSON.parse(text).id === id && resolve(JSON.parse(text)));
      socket.send(JSON.stringify({ id, method }));
    });
  if (collect) await ask(2, "HeapProfiler.takeHeapSnapshot");
  const { result } = await ask(1, "Runtime.getHeapUsage");
  socket.terminate();
  const wasm = await (await fetch(new URL("/wasm-bytes", await miniflare.ready))).json();
  return { javascript: result.totalSize + result.embedderHeapUsedSize + result.backingStorageSize, wasm };
}

export async function command() {
  const server = await startServer(join(APP, "node_modules/.bin/pixloom"), ["serve", "--port", "0"], {
    env: { PIXLOOM_TOKEN: TOKEN },
  });
  return { ...server, size: 32 };
}

export async function denoDeploy() {
  return { ...await startDeno(["--allow-read", "examples/deno-deploy/main.ts"]), size: 128 };
}

export async function supabase() {
  const folder = mkdtempSync(join(APP, "supabase-"));
  cpSync(join(ROOT, "examples/supabase"), folder, { recursive: true });
  symlinkSync(join(HERE, "node_modules"), join(folder, "node_modules"));
  sh(process.execPath, ["build.mjs"], folder);
  const built = join(folder, "supabase/functions/pixloom");
  const server = await startDeno(["--no-config", `--allow-read=${built}`, join(built, "index.js")]);
  return { ...server, size: 32, url: `${server.url}/pixloom`, bytes: bytesIn(built) };
}

function buildWorker() {
  cpSync(join(ROOT, "examples/cloudflare"), APP, { recursive: true });
  appendFileSync(join(APP, "worker.ts"), 'import "pixloom/codecs/webp";\n');
  const quiet = { WRANGLER_SEND_METRICS: "false", WRANGLER_HIDE_BANNER: "true", XDG_CONFIG_HOME: APP };
  sh(tool("wrangler"), ["deploy", "--dry-run", "--outdir", "worker"], APP, quiet);
}

/** Without `build`, it starts the last build afresh. */
export async function cloudflare({ build = true } = {}) {
  if (build) buildWorker();
  const config = JSON.parse(readFileSync(join(APP, "wrangler.jsonc"), "utf8").replace(/^\s*\/\/.*$/gm, ""));
  const folder = join(APP, "worker");
  const wasm = readdirSync(folder).filter((name) => name.endsWith(".wasm")).map((name) => ({
    type: "CompiledWasm",
    path: join(folder, name),
  }));
  const modules = [{ type: "ESModule", path: join(folder, "worker.js") }, ...wasm];
  const miniflare = new Miniflare({
    host: "127.0.0.1",
    cf: false,
    modulesRoot: folder,
    name: config.name,
    inspectorPort: 0,
    modules: [
      { type: "ESModule", path: join(folder, "measured.js"), contents: MEASURED_WORKER },
      { type: "ESModule", path: join(folder, "probe.js"), contents: readFileSync(PROBE, "utf8") },
      ...modules,
    ],
    compatibilityDate: config.compatibility_date,
    compatibilityFlags: config.compatibility_flags,
    bindings: { PIXLOOM_TOKEN: TOKEN },
    assets: {
      directory: join(APP, config.assets.directory),
      binding: config.assets.binding,
      routerConfig: { has_user_worker: true, invoke_user_worker_ahead_of_assets: config.assets.run_worker_first },
    },
  });
  const url = (await miniflare.ready).origin;
  const pid = Number(sh("pgrep", ["-n", "-P", String(process.pid), "workerd"]));
  return {
    url,
    pid,
    size: 128,
    memory: (options) => workerMemory(miniflare, options),
    bytes: modules.reduce((sum, { path }) => sum + statSync(path).size, 0),
    close: () => miniflare.dispose(),
  };
}
