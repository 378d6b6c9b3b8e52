/** Finds the network that a sampler or a guidance method needs beside the generator. */
import { HELPERS } from "../../zoo/starters.ts";
import { modelOptionOf, type Stage } from "../catalog/catalog.ts";
import type { Chain } from "../catalog/chain.ts";
import { generatorEntry } from "../catalog/compatibility.ts";
import type { GeneratorManifest, HelperManifest } from "../catalog/manifest.ts";
import { invalidChain, PixloomError, quote } from "../errors.ts";
import { fingerprintOf } from "../store/manifest.ts";
import { findModel, type Lookup, type Model } from "./model_lookup.ts";

type Helper = Model<HelperManifest | GeneratorManifest>;

export interface HelperNeed {
  readonly chain: Chain;
  /** Whose method needs one, if any does. */
  readonly stage: Stage | undefined;
  readonly named: Model<HelperManifest> | undefined;
  readonly generator: GeneratorManifest;
}

/** A generator in a helper's place must draw the same tokens in the same order, from the same prompts. */
async function findStandIn(reference: string, target: GeneratorManifest, lookup: Lookup): Promise<Helper> {
  const other = await findModel(reference, lookup);
  const traitsOf = ({ generator, fits, shapes, files }: GeneratorManifest): Record<string, unknown> => ({
    "a next-token generator": generatorEntry(generator).samplers.includes("speculative"),
    "on the same tokenizer": fits.fingerprint,
    "of the same size": `${shapes.size} ${shapes.patch}`,
    "for the same prompts": files.vocabulary?.sha256,
  });
  const own = other.manifest.kind === "generator" ? traitsOf(other.manifest) : {};
  const fault = Object.entries(traitsOf(target)).find(([trait, value]) => own[trait] !== value)?.[0];
  if (!fault) return other as Model<GeneratorManifest>;
  const message = `${quote(other.manifest.id)} cannot draft for ${quote(target.id)}: it is not ${fault}.`;
  throw new PixloomError("model-mismatch", message);
}

export async function helperFor({ chain, stage, named, generator }: HelperNeed, lookup: Lookup): Promise<Helper> {
  const needed = stage && chain.names[stage];
  const option = stage && modelOptionOf(stage, needed);
  const standIn = option && chain.options[stage]?.[option];
  if (typeof standIn === "string") return await findStandIn(standIn, generator, lookup);
  if (named && named.manifest.helper === needed) return named;
  if (named) {
    throw invalidChain(`${quote(named.manifest.id)} serves "${named.manifest.helper}", which this chain does not use.`);
  }
  const starter = HELPERS.find(({ helper, serves }) => helper === needed && serves === generator.id);
  const found = starter && await findModel(starter.id, lookup) as Model<HelperManifest>;
  if (found?.manifest.fits.fingerprint === fingerprintOf(generator)) return found;
  const message = `"${needed}" needs a helper network that was trained for ${
    quote(generator.id)
  }, and the zoo has none.`;
  const advice = option ? ` Or name a smaller generator with the option "${option}".` : "";
  throw invalidChain(
    `${message} Make one with the recipe train_helper, and name it with a second .model() or --model.${advice}`,
  );
}
