/** Asks `--model` for its generator and sampler, so that a flag is not given to a method that cannot run it. */
import { SAMPLING_STAGES } from "../../src/catalog/catalog.ts";
import { parseManifest } from "../../src/catalog/manifest.ts";
import { findModel, namesOf } from "../../src/loading/model_lookup.ts";
import { nativeHost as host } from "../../src/runtime/hosts/native.ts";
import { Store } from "../../src/store/store.ts";
import { isFamily } from "../../zoo/starters.ts";
import type { ChainFlags } from "./chain_flags.ts";
import { givenOptions, type OfModel } from "./method_flags.ts";

type Flags = Pick<ChainFlags, "model" | "dtype" | "offline"> & { readonly generator?: unknown };

/** Empty where none of `methodFlags` depends on the model. */
export async function generatorOfModel(
  { model = [], generator: named, dtype, offline }: Flags,
  methodFlags: Parameters<typeof givenOptions>[0],
): Promise<OfModel> {
  const given = givenOptions(methodFlags, SAMPLING_STAGES);
  if (named === undefined ? given.length === 0 : !given.includes("steps")) return {};
  // Loading gives the same warnings.
  const options = { dtype, offline, onWarning() {} };
  const lookup = { host, options, store: new Store(host, options, parseManifest), generates: true };
  for (const reference of model.filter((each) => !isFamily(each)).reverse()) {
    const { manifest } = await findModel(reference, lookup);
    const { generator } = namesOf(manifest);
    const modelSampler = manifest.kind === "generator" ? manifest.sampler : undefined;
    if (generator) return { modelGenerator: generator, modelSampler };
  }
  return {};
}
