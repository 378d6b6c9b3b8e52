// While the handler makes ten pictures of 3840 × 2160: how long its thread is held, and others wait, in CPU time.
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { tokenizer } from "../../mod.ts";
import { createHandler } from "../../serve.ts";

const INTERVAL = 1000;
const LARGE = { size: "3840x2160", n: 10 };
const handler = createHandler(tokenizer().generator());

async function ask(path: string, body?: object): Promise<void> {
  const init = body && { method: "POST", body: JSON.stringify({ prompt: "cat", ...body }) };
  const response = await handler(new Request(`http://127.0.0.1${path}`, init));
  if (!response.ok) throw new Error(await response.text());
  await response.body!.pipeTo(new WritableStream());
}

/** In milliseconds. Unlike the wall's clock, it does not count what other programs take of the machine. */
function threadTime(): number {
  const { user, system } = process.threadCpuUsage();
  return (user + system) / 1000;
}

/** The most that the thread works during one `wait`, which is repeated until `work` ends. */
async function longest(wait: () => Promise<void>, interval: number, work: Promise<void>): Promise<number> {
  let isDone = false;
  work.catch(() => {}).then(() => isDone = true);
  let most = 0;
  while (!isDone) {
    const start = threadTime();
    await wait();
    most = Math.max(most, threadTime() - start);
    if (interval > 0) await sleep(interval);
  }
  return Math.round(most);
}

await ask("/v1/images/generations", { size: "256x256" });
await ask("/image?prompt=cat");
const rows: Record<string, object> = {};
for (const format of Deno.args.length > 0 ? Deno.args : ["png", "jpeg", "webp"]) {
  const large = ask("/v1/images/generations", { ...LARGE, output_format: format });
  const [held, health, small] = await Promise.all([
    longest(() => sleep(0), 0, large),
    longest(() => ask("/health"), INTERVAL, large),
    longest(() => ask("/image?prompt=cat"), INTERVAL, large),
    large,
  ]);
  // At worst, a request comes just as the longest hold begins.
  rows[format] = { "held, ms": held, "/health, ms": held + health, "/image, ms": held + small };
}
console.table(rows);
await handler.dispose();
