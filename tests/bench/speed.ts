/** Pixloom beside its peers, in one run. Run it on an otherwise idle machine. */
import { availableParallelism, cpus } from "node:os";
import process from "node:process";
import { Command, Option } from "commander";
import { fixturePath } from "../support/index.ts";
import { coldStart, devices, growth, memory, webEntry } from "./footprint.ts";
import type { Contest } from "./peers.ts";
import { janusAtTrueSize, sdxsAtTrueSize, versusTransformersJs } from "./true_size.ts";
import { runtimeShare, versusCompiled, versusPyTorch } from "./versus.ts";

type Row = (threads: number, toy: boolean) => Promise<Contest>;

const COMPILED: Record<string, Row> = {
  vsTorchCompiledSingle: (threads) => versusCompiled(threads, 32, 1),
  vsTorchCompiledBatch: (threads) => versusCompiled(threads, 32, 32),
  vsTorch128: (threads) => versusCompiled(threads, 128, 1),
  vsTorchAvatar: (threads) => versusCompiled(threads, "avatars", 1),
};
const SLOW: Record<string, Row> = {
  ...COMPILED,
  vsTransformersJsTrueSize: janusAtTrueSize,
  vsTransformersJsFastMath: (threads, toy) => janusAtTrueSize(threads, toy, true),
  vsDiffusersTrueSize: sdxsAtTrueSize,
};

const { json, threads, ratiosOnly, compiled, trueSize, only, toy } = new Command("deno task bench")
  .option("--json", "print the result as JSON")
  .option("--threads <n>", "for Pixloom and for each peer", Number, availableParallelism())
  .option("--ratios-only", "leave out wasm, the cold start, growth, memory and the web entry")
  .option(
    "--compiled",
    "also time icons and an avatar beside torch.compile, which needs a C++ compiler and some minutes",
  )
  .option("--true-size", "as --compiled, and also Janus and SDXS at true size: 9 GB of disk and about an hour")
  .addOption(new Option("--only <keys...>", "time nothing but these rows, and print JSON").choices(Object.keys(SLOW)))
  .addOption(new Option("--avatar", "short for --only vsTorchAvatar").implies({ only: ["vsTorchAvatar"] }))
  .option("--toy", "give Janus and SDXS few weights, to try the set-up; their figures then mean nothing")
  .parse().opts();

function stage<T>(name: string, work: (threads: number) => T): T {
  console.error(`${name}…`);
  return work(threads);
}

const over = (first: number, second: number) => +(first / second).toFixed(2);

/** The fastest of the peer's variants, over Pixloom. */
const speedUp = ({ pixloom, ...peer }: Contest["times"]) =>
  over(Math.min(...Object.values(peer).map(({ median }) => median)), pixloom!.median);

async function ownFigures() {
  const device = await stage("Timing wasm", devices);
  const cold = await stage("Timing cold starts", coldStart);
  const { count, pixels } = await stage("Timing larger jobs", growth);
  const figures = {
    wasmOverNative: over(device.wasm.median, device.native.median),
    tenTimesTheCount: over(count["320"].median, count["32"].median),
    tenTimesThePixels: over(pixels["2.6 MP"].median, pixels["0.26 MP"].median),
    megabytesAfterGenerations: stage("Drawing 2,000 pictures", memory),
    webGzippedBytes: await stage("Bundling", webEntry),
  };
  return { times: { device, cold, count, pixels }, figures };
}

async function slowRows(keys: readonly string[]) {
  const rows: (readonly [string, Contest])[] = [];
  for (const key of keys) rows.push([key, await stage(`Timing ${key}`, () => SLOW[key]!(threads, toy ?? false))]);
  const byKey = <T>(part: (contest: Contest) => T) => Object.fromEntries(rows.map(([key, row]) => [key, part(row)]));
  return {
    peers: [...new Set(rows.map(([, { version }]) => version))],
    ratios: byKey(({ times }) => speedUp(times)),
    peakMegabytes: byKey(({ megabytes }) => megabytes),
    milliseconds: byKey(({ times }) => times),
  };
}

const setting = { machine: `${cpus().length} × ${cpus()[0]!.model}`, threads, ...toy && { toy } };
if (only) {
  console.log(JSON.stringify({ ...setting, ...await slowRows(only) }, undefined, 2));
  process.exit();
}

const { version: torch, ...ofTorch } = await stage("Timing PyTorch", versusPyTorch);
const { version: transformers, times: janus } = await stage(
  "Timing transformers.js",
  () => versusTransformersJs({ model: fixturePath("hub/janus"), dtype: "fp32", threads }, 9),
);
const runtimePercent = await runtimeShare(threads);
const slow = await slowRows(Object.keys(trueSize ? SLOW : compiled ? COMPILED : {}));
const own = ratiosOnly ? undefined : await ownFigures();
const result = {
  ...setting,
  peers: [...new Set([torch, transformers, ...slow.peers])],
  ratios: {
    vsTorchSingle: speedUp(ofTorch.single),
    vsTorchBatch: speedUp(ofTorch.batch),
    vsTransformersJs: speedUp(janus),
    vsTorchSearch: speedUp(ofTorch.search),
    ...slow.ratios,
    runtimeShare: +(runtimePercent.median / 100).toFixed(3),
  },
  peakMegabytes: slow.peakMegabytes,
  runtimePercent,
  ...own?.figures,
};
const milliseconds = { ...ofTorch, ...slow.milliseconds, janus, ...own?.times };
if (json) console.log(JSON.stringify({ ...result, milliseconds }, undefined, 2));
else {
  const rows = Object.entries(milliseconds)
    .flatMap(([contest, times]) => Object.entries(times).map(([name, spread]) => [`${contest}: ${name}`, spread]));
  console.table(Object.fromEntries(rows));
  console.log(result);
}
