/** Pixloom beside its peers, in one run. Run it on an otherwise idle machine. */
import { availableParallelism, cpus } from "node:os";
import { Command } from "commander";
import { coldStart, devices, growth, memory, webEntry } from "./footprint.ts";
import { installPeers } from "./peers.ts";
import { runtimeShare, versusCompiled, versusPyTorch, versusTransformersJs } from "./versus.ts";

const { json, threads, ratiosOnly, compiled } = new Command("deno task bench")
  .option("--json", "print the result as JSON")
  .option("--threads <n>", "for Pixloom and for each peer", Number, availableParallelism())
  .option("--ratios-only", "leave out wasm, the cold start, growth, memory and the web entry")
  .option("--compiled", "also time both sizes beside torch.compile, which needs a C++ compiler and some minutes")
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

async function compiledTimes() {
  const small = await stage("Timing torch.compile at 32 px", (threads) => versusCompiled(threads, 32));
  const icons = await stage("Timing torch.compile at 128 px", (threads) => versusCompiled(threads, 128));
  return { vsCompiledSingle: small.single, vsCompiledBatch: small.batch, vsCompiled128: icons.single };
}

stage("Installing the peers", installPeers);
const { version: torch, ...ofTorch } = await stage("Timing PyTorch", versusPyTorch);
const { version: transformers, janus } = await stage("Timing transformers.js", versusTransformersJs);
const runtimePercent = await runtimeShare(threads);
const ofCompiled = compiled ? await compiledTimes() : {};
const own = ratiosOnly ? undefined : await ownFigures();
const result = {
  machine: `${cpus().length} × ${cpus()[0].model}`,
  threads,
  peers: [torch, transformers],
  ratios: {
    vsTorchSingle: speedUp(ofTorch.single),
    vsTorchBatch: speedUp(ofTorch.batch),
    vsTransformersJs: speedUp(janus),
    vsTorchSearch: speedUp(ofTorch.search),
    ...Object.fromEntries(Object.entries(ofCompiled).map(([name, times]) => [name, speedUp(times)])),
    runtimeShare: +(runtimePercent.median / 100).toFixed(3),
  },
  runtimePercent,
  ...own?.figures,
};
const milliseconds = { ...ofTorch, ...ofCompiled, janus, ...own?.times };
if (json) console.log(JSON.stringify({ ...result, milliseconds }, undefined, 2));
else {
  const rows = Object.entries(milliseconds)
    .flatMap(([contest, times]) => Object.entries(times).map(([name, spread]) => [`${contest}: ${name}`, spread]));
  console.table(Object.fromEntries(rows));
  console.log(result);
}
