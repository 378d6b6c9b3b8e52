/** What Pixloom costs on its own: other devices, a cold start, bytes on the wire, memory, and growth with the work. */
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { join } from "node:path";
import process from "node:process";
import { tokenizer } from "../../mod.ts";
import { webEntrySize } from "../support/web_entry.mjs";
import { ROOT, scratch, waves } from "../support/index.ts";
import { PEERS } from "./peers.ts";
import { inTurns, timer } from "./timing.ts";

const prompt = "cat face";

function deno(...args: string[]) {
  const { status, stdout, stderr } = spawnSync(process.execPath, ["run", "-A", ...args], {
    cwd: ROOT,
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(stderr);
  return stdout;
}

export async function devices(threads: number) {
  await using native = await tokenizer().generator().load({ device: "cpu", threads });
  await using wasm = await tokenizer().generator().load({ device: "wasm" });
  const draw = (pipeline: typeof native) => timer((seed) => pipeline.generate({ prompt, seed }));
  return await inTurns({ native: draw(native), wasm: draw(wasm) }, 4, { burst: 10 });
}

export async function coldStart() {
  using folder = scratch();
  return await inTurns({ command: timer(() => deno("cli/generate.ts", "--out", folder.at("cat.png"))) }, 7);
}

export async function growth(threads: number) {
  await using pipeline = await tokenizer().generator().load({ device: "cpu", threads });
  const draw = (count: number) => timer((seed) => pipeline.generate({ prompt, seed, count }));
  const atOnce = timer(() => Promise.all(Array.from({ length: 32 }, (_, seed) => pipeline.generate({ prompt, seed }))));
  const roundTrip = (image: ReturnType<typeof waves>) =>
    timer(async () => pipeline.decode(await pipeline.encode(image)));
  return {
    count: await inTurns({ "32": draw(32), "320": draw(320), "32 calls at once": atOnce }, 3),
    pixels: await inTurns({ "0.26 MP": roundTrip(waves(512, 512)), "2.6 MP": roundTrip(waves(1619, 1619)) }, 3),
  };
}

/** In a process of its own, which holds nothing else. */
export const memory = (threads: number) =>
  JSON.parse(deno("--v8-flags=--expose-gc", "tests/bench/long_run.ts", String(threads)));

export async function webEntry() {
  const weights = await webEntrySize(createRequire(join(PEERS, "package.json"))("esbuild"), ROOT, "./web.ts");
  return Object.fromEntries(Object.entries(weights).map(([name, { bytes }]) => [name, bytes]));
}
