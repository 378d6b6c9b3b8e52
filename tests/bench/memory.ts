/** Peak memory of one picture from a large model. A folder without a manifest is downloaded from a loopback hub. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { type LoadOptions, tokenizer } from "../../mod.ts";
import { bytesOf, memoryOf } from "../../src/store/manifest.ts";
import { hubServer } from "../support/hub_server.ts";
import { scratch } from "../support/index.ts";

const [folder, dtype] = process.argv.slice(2);
if (!folder) throw new Error("Usage: deno task bench:memory MODEL_FOLDER [DTYPE]");
using cache = scratch();
await using hub = existsSync(join(folder, "model.json")) ? undefined : await hubServer(folder);
const started = performance.now();
const report = (stage: string) =>
  console.log(
    `${stage}: ${((performance.now() - started) / 1000).toFixed(0)} s, peak ${
      (process.resourceUsage().maxRSS * 1024 / 1e9).toFixed(2)
    } GB`,
  );
await using pipeline = await tokenizer().model(hub ? "hf:local/model" : folder).generator()
  .load({
    device: "cpu",
    dtype: dtype as LoadOptions["dtype"],
    cache: { folder: cache.path },
    hub: { mirror: hub?.url },
  });
const estimate = pipeline.models.reduce((sum, model) => sum + memoryOf(model), 0);
console.log(`Weights ${(bytesOf(...pipeline.models) / 1e9).toFixed(2)} GB, estimate ${(estimate / 1e9).toFixed(2)} GB`);
report("Loaded");
await pipeline.generate({ prompt: pipeline.models.find((model) => model.kind === "generator")!.examples[0], seed: 1 });
report("Drawn");
