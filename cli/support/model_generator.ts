/** Asks `--model` for its generator, so that a flag is not given to a method that cannot run it. */
import { SAMPLING_STAGES } from "../../src/catalog/catalog.ts";
import { parseManifest } from "../../src/catalog/manifest.ts";
import { findModel, namesOf } from "../../src/loading/model_lookup.ts";
import { nativeHost as host } from "../../src/runtime/hosts/native.ts";
import { Store } from "../../src/store/store.ts";
import { isFamily } from "../../zoo/starters.ts";
import type { ChainFlags } from "./chain_flags.ts";
import { givenOptions, type OfModel } from "./method_flags.ts";

type Flags = Pick<ChainFlags, "model" | "dtype" | "offline"> & { readonly generator?: unknown };

/** Empty where a generator is named, or where none of `methodFlags` depends on it. */
export async function generatorOfModel(
  { model = [], generator: named, dtype, offline }: Flags,
  methodFlags: Parameters<typeof givenOptions>[0],
): Promise<OfModel> {
  if (named !== undefined || givenOptions(methodFlags, SAMPLING_STAGES).length === 0) return {};
  // Loading gives the same warnings.
  const options = { dtype, offline, onWarning() {} };
  const lookup = { host, options, store: new Store(host, options, parseManifest), generates: true };
  for (const reference of model.filter((each) => !isFamily(each)).reverse()) {
    const { generator } = namesOf((await findModel(reference, lookup)).manifest);
    if (generator) return { modelGenerator: generator };
  }
  return {};
}
