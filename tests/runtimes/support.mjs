import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";

export const HERE = fileURLToPath(new URL(".", import.meta.url));
export const ROOT = join(HERE, "../..");
export const WORK = process.env.PIXLOOM_TEST_FOLDER;
assert.ok(WORK, "Start these tests with `deno task test:runtimes`.");
export const APP = join(WORK, "app");
export const tool = (name) => join(HERE, "node_modules/.bin", name);

export function sh(command, args, cwd, env = {}) {
  const { status, stdout, stderr } = spawnSync(command, args, {
    cwd,
    encoding: "utf8",
    maxBuffer: 2 ** 26,
    env: { ...process.env, ...env },
  });
  assert.equal(status, 0, `${command} ${args.join(" ")}\n${stdout}${stderr}`);
  return stdout;
}

export function install(folder, specifier, env) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  sh("npm", ["install", "--no-audit", "--no-fund", specifier], folder, env);
}

export const installed = () => import(pathToFileURL(join(APP, "node_modules/pixloom/dist/mod.js")));

/** The installed package on the native runtime, which the others must agree with. */
export async function nativePipeline(size = 32) {
  const { tokenizer } = await installed();
  return tokenizer().generator("bitdance", { size }).load({ device: "cpu" });
}

/** Compares the picture that the manual's first programs draw. */
export async function assertIsTheFox(png) {
  const { images } = await (await nativePipeline(128)).generate({ prompt: "a blue fox", seed: 7 });
  await assertSameIcon(png, images[0]);
}

/** At 128 px, a few of the 1,024 tokens may round another way on another device. */
export async function assertSameIcon(png, { data, width }) {
  const drawn = await pixelsOf(png);
  if (width === 32) return assert.ok(visibleGap(drawn, data) <= PIXEL_TOLERANCE);
  assert.equal(drawn.length, data.length);
  const meanGap = data.reduce((sum, value, at) => sum + Math.abs(value - drawn[at]) * data[at | 3] / 255, 0) /
    data.length;
  assert.ok(meanGap < 0.5, `${meanGap} levels apart`);
}

export async function pixelsOf(png) {
  const { decode } = await import(pathToFileURL(join(APP, "node_modules/fast-png/lib/index.js")));
  return decode(png).data;
}

/** The largest difference on a white page, since the colour of a nearly clear pixel is ill-defined. */
export function visibleGap(first, second) {
  assert.equal(first.length, second.length);
  const ink = (data, index) => (255 - (index % 4 === 3 ? 0 : data[index])) * data[index | 3] / 255;
  return Array.from(first).reduce(
    (gap, _, index) => Math.max(gap, Math.abs(ink(first, index) - ink(second, index))),
    0,
  );
}

/** Alpha snaps to 0 or 255 within three levels, and rounding can tip that. */
export const PIXEL_TOLERANCE = 4;

const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".mjs": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/** Serves a folder on loopback. Set `intercept` to a function that gives something truthy if it has answered. */
export async function serveFolder(folder) {
  const site = { log: [], intercept: undefined };
  const server = createServer((request, response) => {
    const path = new URL(request.url, "http://127.0.0.1").pathname.replace(/\/$/, "/index.html");
    site.log.push(path);
    response.setHeader("access-control-allow-origin", "*").setHeader("cache-control", "no-store");
    if (site.intercept?.(path, response)) return;
    const file = join(folder, path);
    if (!existsSync(file) || !statSync(file).isFile()) return void response.writeHead(404).end();
    response.writeHead(200, { "content-type": TYPES[extname(file)] ?? "application/octet-stream" }).end(
      readFileSync(file),
    );
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const close = () => new Promise((resolve) => (server.close(resolve), server.closeAllConnections()));
  return Object.assign(site, { url: `http://127.0.0.1:${server.address().port}`, close });
}

/** Starts a server process, and waits until it prints its loopback address. */
export function startServer(command, args, options = {}) {
  const child = spawn(command, args, { ...options, env: { ...process.env, NO_COLOR: "1", ...options.env } });
  let output = "";
  return new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (chunk) => {
        const url = (output += chunk).match(/http:\/\/127\.0\.0\.1:\d+/)?.[0];
        if (url) resolve({ url, pid: child.pid, output: () => output, close: () => child.kill("SIGKILL") });
      });
    }
    child.on("error", reject).on("exit", () => reject(new Error(output)));
  });
}

export function startHub(folder) {
  const script = `import { hubServer } from "./tests/support/hub_server.ts";
    console.log((await hubServer(Deno.args[0])).url);`;
  return startServer(process.env.PIXLOOM_DENO, ["eval", script, folder], { cwd: ROOT });
}

export const residentMegabytes = (pid) => Number(sh("ps", ["-o", "rss=", "-p", String(pid)])) * 1024 / 1e6;
