/** Pixloom beside its peers, in one run. Run it on an otherwise idle machine. */
import { availableParallelism, cpus } from "node:os";
import process from "node:process";
import { Command } from "commander";
import { coldStart, devices, growth, memory, webEntry } from "./footprint.ts";
import { installPeers, installPython } from "./peers.ts";
import { janusAtTrueSize, sdxsAtTrueSize } from "./true_size.ts";
import { runtimeShare, versusCompiled, versusPyTorch, versusTransformersJs } from "./versus.ts";

const { json, threads, ratiosOnly, compiled, trueSize, avatar } = new Command("deno task bench")
  .option("--json", "print the result as JSON")
  .option("--threads <n>", "for Pixloom and for each peer", Number, availableParallelism())
  .option("--ratios-only", "leave out wasm, the cold start, growth, memory and the web entry")
  .option(
    "--compiled",
    "also time icons and an avatar beside torch.compile, which needs a C++ compiler and some minutes",
  )
  .option("--true-size", "as --compiled, and also Janus and SDXS at true size: 9 GB of disk and 20 minutes")
  .option("--avatar", "time nothing but one avatar, beside eager PyTorch and torch.compile")
  .parse().opts();

function stage<T>(name: string, work: (threads: number) => T): T {
  console.error(`${name}…`);
  return work(threads);
}

const over = (first: number, second: number) => +(first / second).toFixed(2);

/** The fastest of the peer's variants, over Pixloom. */
const speedUp = ({ pixloom, ...peer }) =>
  over(Math.min(...Object.values(peer).map(({ median }) => median)), pixloom.median);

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

/** Each has times and peak memory. */
async function slowContests() {
  const contests = {};
  if (compiled || trueSize) {
    const cases = {
      vsTorchCompiledSingle: [32, 1],
      vsTorchCompiledBatch: [32, 32],
      vsTorch128: [128, 1],
      vsTorchAvatar: ["avatars", 1],
    };
    for (const [key, [kind, count]] of Object.entries(cases)) {
      contests[key] = await stage(`Timing torch.compile for ${key}`, () => versusCompiled(threads, kind, count));
    }
  }
  if (trueSize) {
    contests.vsTransformersJsTrueSize = await stage("Timing Janus at true size", janusAtTrueSize);
    contests.vsDiffusersTrueSize = await stage("Timing SDXS at true size", sdxsAtTrueSize);
  }
  return contests;
}

const machine = `${cpus().length} × ${cpus()[0].model}`;
if (avatar) {
  stage("Installing PyTorch", installPython);
  const { times, megabytes } = await stage("Timing an avatar", () => versusCompiled(threads, "avatars", 1));
  const figures = { ratios: speedUp(times), peakMegabytes: megabytes, milliseconds: times };
  const keyed = Object.entries(figures).map(([name, vsTorchAvatar]) => [name, { vsTorchAvatar }]);
  console.log(JSON.stringify({ machine, threads, ...Object.fromEntries(keyed) }, undefined, 2));
  process.exit();
}

stage("Installing the peers", installPeers);
const { version: torch, ...ofTorch } = await stage("Timing PyTorch", versusPyTorch);
const { version: transformers, janus } = await stage("Timing transformers.js", versusTransformersJs);
const runtimePercent = await runtimeShare(threads);
const slow = await slowContests();
const ofSlow = (part) => Object.fromEntries(Object.entries(slow).map(([key, contest]) => [key, part(contest)]));
const own = ratiosOnly ? undefined : await ownFigures();
const result = {
  machine,
  threads,
  peers: [torch, transformers, slow.vsDiffusersTrueSize?.version].filter(Boolean),
  ratios: {
    vsTorchSingle: speedUp(ofTorch.single),
    vsTorchBatch: speedUp(ofTorch.batch),
    vsTransformersJs: speedUp(janus),
    vsTorchSearch: speedUp(ofTorch.search),
    ...ofSlow(({ times }) => speedUp(times)),
    runtimeShare: +(runtimePercent.median / 100).toFixed(3),
  },
  peakMegabytes: ofSlow(({ megabytes }) => megabytes),
  runtimePercent,
  ...own?.figures,
};
const milliseconds = { ...ofTorch, ...ofSlow(({ times }) => times), janus, ...own?.times };
if (json) console.log(JSON.stringify({ ...result, milliseconds }, undefined, 2));
else {
  const rows = Object.entries(milliseconds)
    .flatMap(([contest, times]) => Object.entries(times).map(([name, spread]) => [`${contest}: ${name}`, spread]));
  console.table(Object.fromEntries(rows));
  console.log(result);
}
