// Measures each edge example: its size, and its process's CPU time and memory. Linux only.
import { readFileSync } from "node:fs";
import { cloudflare, denoDeploy, supabase, TOKEN } from "./edge_servers.mjs";
import { residentMegabytes } from "./support.mjs";

const WARM_REQUESTS = 50;

/** The kernel counts in hundredths of a second. */
function cpuMilliseconds(task) {
  const fields = readFileSync(`/proc/${task}/stat`, "utf8").split(") ")[1].split(" ");
  return 10 * (Number(fields[11]) + Number(fields[12]));
}

const megabytes = (bytes) => bytes && +(bytes / 1e6).toFixed(1);
const rows = {};
for (const [name, start] of Object.entries({ denoDeploy, supabase, cloudflare })) {
  const { url, pid, bytes, memory, close } = await start();
  const draw = async (seed) => {
    const response = await fetch(`${url}/image?prompt=cat+face&seed=${seed}`, {
      headers: { authorization: `Bearer ${TOKEN}` },
    });
    if (!response.ok) throw new Error(await response.text());
    await response.arrayBuffer();
  };
  // The other threads are V8's, which go on optimising the WebAssembly in the background.
  const cpu = () => ({ main: cpuMilliseconds(`${pid}/task/${pid}`), all: cpuMilliseconds(pid) });
  const idle = cpu();
  await draw(0);
  const first = cpu();
  const held = [await memory()];
  for (let seed = 1; seed <= WARM_REQUESTS; seed++) await draw(seed);
  held.push(await memory());
  rows[name] = {
    "bundle, MB": megabytes(bytes),
    "first request, CPU ms": first.main - idle.main,
    "with V8's threads": first.all - idle.all,
    "later, CPU ms": Math.round((cpu().main - first.main) / WARM_REQUESTS),
    "wasm, MB": megabytes(held[1].wasm),
    "JavaScript, MB": megabytes(Math.max(...held.map(({ javascript }) => javascript))),
    "process, MB": Math.round(residentMegabytes(pid)),
  };
  await close();
}
console.table(rows);
