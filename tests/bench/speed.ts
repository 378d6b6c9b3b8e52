/** Times every starter chain and edit warm, and the default one cold as a command. Run it on an otherwise idle machine. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { type Device, tokenizer } from "../../mod.ts";
import { editorsFor, GENERATORS, MODELS, namesFor } from "../../zoo/catalog.ts";

async function timed(runs: number, work: (run: number) => unknown) {
  const times = [];
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    await work(run);
    times.push(performance.now() - start);
  }
  times.sort((a, b) => a - b);
  const [low, median, high] = [0.1, 0.5, 0.9].map((share) => +times[Math.floor(share * runs)].toFixed(1));
  return { median, low, high };
}

async function warm(device: Device, count: number, runs: number, chain = tokenizer().generator()) {
  await using pipeline = await chain.load({ device });
  const draw = (seed: number) => pipeline.generate({ prompt: "cat face", seed, count });
  await timed(3, draw);
  return await timed(runs, draw);
}

const folder = mkdtempSync(join(tmpdir(), "pixloom-"));
const command = [
  "run",
  "-A",
  fileURLToPath(new URL("../../cli/generate.ts", import.meta.url)),
  "--out",
  join(folder, "cat.png"),
];
const cold = await timed(7, () => spawnSync(process.execPath, command));
rmSync(folder, { recursive: true });

const one = await warm("cpu", 1, 40);
const peakMegabytes = Math.round(process.resourceUsage().maxRSS * 1024 / 1e6);
const milliseconds = {
  "cold command": cold,
  "one, cpu": one,
  "32, cpu": await warm("cpu", 32, 7),
  "one, wasm": await warm("wasm", 1, 20),
};
const chains = {};
for (const { id, generator } of MODELS.filter(({ generator }) => generator)) {
  for (const sampler of GENERATORS[generator].sampler) {
    for (const guidance of namesFor("guidance", { generator, sampler })) {
      const chain = tokenizer().model(id).generator().sampler(sampler).guidance(guidance);
      chains[`${id} ${sampler} ${guidance}`] = await warm("cpu", 1, 11, chain);
    }
  }
}
const [image] = (await (await tokenizer().generator().load()).generate({ prompt: "red heart", seed: 0 })).images;
const edits = {};
for (
  const [method, options] of Object.entries({
    inpaint: { extend: { bottom: 32 } },
    inversion: { sourcePrompt: "red heart" },
    vary: {},
  })
) {
  for (const name of editorsFor(method)) {
    await using pipeline = await tokenizer().generator(name).load({ device: "cpu" });
    for (const form of method === "inversion" ? ["masked", "multinomial"] : [undefined]) {
      const edit = (seed: number) => pipeline.edit({ image, method, prompt: "blue heart", seed, form, ...options });
      edits[`${name} ${method} ${form ?? ""}`.trim()] = await timed(11, edit);
    }
  }
}
const ratios = {
  wasmOverCpu: +(milliseconds["one, wasm"].median / one.median).toFixed(2),
  batchGain: +(32 * one.median / milliseconds["32, cpu"].median).toFixed(2),
};
const result = { machine: `${cpus().length} × ${cpus()[0].model}`, peakMegabytes, ratios };
if (process.argv.includes("--json")) {
  console.log(JSON.stringify({ ...result, milliseconds, chains, edits }, undefined, 2));
} else {
  console.table({ ...milliseconds, ...chains, ...edits });
  console.log(result);
}
