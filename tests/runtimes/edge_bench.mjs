// Measures each edge example: its size, and its process's CPU time and memory. Linux only.
// With --first-avatar, it gives only the cost of a Cloudflare Worker's first avatar over that of its first icon.
import { readFileSync } from "node:fs";
import process from "node:process";
import { cloudflare, denoDeploy, supabase, TOKEN } from "./edge_servers.mjs";
import { residentMegabytes } from "./support.mjs";

const WARM_REQUESTS = 50;
const COLD_STARTS = 5;
const QUERIES = { icon: (index) => `prompt=cat+face&seed=${index}`, avatar: (index) => `seed=ada${index}@example.com` };

/** The kernel counts in hundredths of a second. */
function cpuMilliseconds(task) {
  const fields = readFileSync(`/proc/${task}/stat`, "utf8").split(") ")[1].split(" ");
  return 10 * (Number(fields[11]) + Number(fields[12]));
}

const megabytes = (bytes) => bytes && +(bytes / 1e6).toFixed(1);
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The other threads are V8's, which go on optimising the WebAssembly in the background. */
async function cpuOf({ url, pid }, queries) {
  const cpu = () => ({ main: cpuMilliseconds(`${pid}/task/${pid}`), all: cpuMilliseconds(pid) });
  const before = cpu();
  for (const query of queries) {
    const response = await fetch(`${url}/image?${query}`, { headers: { authorization: `Bearer ${TOKEN}` } });
    if (!response.ok) throw new Error(await response.text());
    await response.arrayBuffer();
  }
  const after = cpu();
  return { main: after.main - before.main, all: after.all - before.all };
}

async function measure(start, queryOf) {
  const server = await start();
  const first = await cpuOf(server, [queryOf(0)]);
  const held = [await server.memory()];
  const later = await cpuOf(server, Array.from({ length: WARM_REQUESTS }, (_, index) => queryOf(index + 1)));
  held.push(await server.memory());
  const row = {
    "bundle, MB": megabytes(server.bytes),
    "first request, CPU ms": first.main,
    "with V8's threads": first.all,
    "later, CPU ms": Math.round(later.main / WARM_REQUESTS),
    "wasm, MB": megabytes(held[1].wasm),
    "JavaScript, MB": megabytes(Math.max(...held.map(({ javascript }) => javascript))),
    "process, MB": Math.round(residentMegabytes(server.pid)),
  };
  await server.close();
  return row;
}

/** Each picture is the first request of a new Worker. The two kinds take turns. */
async function firstPictures() {
  const times = { icon: [], avatar: [] };
  for (let turn = 0; turn < COLD_STARTS; turn++) {
    for (const [kind, queryOf] of Object.entries(QUERIES)) {
      const server = await cloudflare({ build: times.icon.length === 0 });
      times[kind].push((await cpuOf(server, [queryOf(turn)])).main);
      await server.close();
    }
  }
  return { cpuMilliseconds: times, firstAvatarOverFirstIcon: +(median(times.avatar) / median(times.icon)).toFixed(2) };
}

if (!process.argv.includes("--first-avatar")) {
  const rows = {};
  for (const [name, start] of Object.entries({ denoDeploy, supabase, cloudflare })) {
    for (const [kind, queryOf] of Object.entries(QUERIES)) rows[`${name}, ${kind}`] = await measure(start, queryOf);
  }
  console.table(rows);
}
console.log(await firstPictures());
