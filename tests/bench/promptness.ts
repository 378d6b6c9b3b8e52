// The longest that `/health` and a small picture wait while the handler makes ten pictures of 3840 × 2160.
import { setTimeout as sleep } from "node:timers/promises";
import { tokenizer } from "../../mod.ts";
import { createHandler } from "../../serve.ts";

const INTERVAL = 100;
const handler = createHandler(tokenizer().generator());
const ask = async (path: string, body?: object) => {
  const init = body && { method: "POST", body: JSON.stringify({ prompt: "cat", ...body }) };
  const response = await handler(new Request(`http://127.0.0.1${path}`, init));
  if (!response.ok) throw new Error(await response.text());
  await response.arrayBuffer();
};
await ask("/v1/images/generations", { size: "256x256" });

for (const format of Deno.args.length > 0 ? Deno.args : ["png", "jpeg", "webp"]) {
  const start = performance.now();
  let isDone = false;
  // A request counts from when it was due, which takes in the time for which the thread was held.
  const longestWait = async (path: string) => {
    let longest = 0;
    while (!isDone) {
      const due = performance.now() + INTERVAL;
      await sleep(INTERVAL);
      await ask(path);
      longest = Math.max(longest, performance.now() - due);
    }
    return Math.round(longest);
  };
  const large = ask("/v1/images/generations", { size: "3840x2160", n: 10, output_format: format })
    .finally(() => isDone = true);
  const [health, small] = await Promise.all([longestWait("/health"), longestWait("/image?prompt=cat"), large]);
  console.log(`${format}: ${Math.round(performance.now() - start)} ms; /health waits ${health} ms, /image ${small} ms`);
}
await handler.dispose();
