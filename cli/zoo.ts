import process from "node:process";
import { Command } from "commander";
import { type Dtype, PixloomError } from "../mod.ts";
import { type MethodNames, namesFor } from "../src/catalog/compatibility.ts";
import { type HelperManifest, parseManifest } from "../src/catalog/manifest.ts";
import { hasCode, quote } from "../src/errors.ts";
import {
  cachedModels,
  faultsOf,
  localModel,
  packagedModels,
  prune,
  type StoredModel,
} from "../src/loading/inventory.ts";
import { Loader } from "../src/loading/model_files.ts";
import { findModel, findPromptSource, type Model, withBases } from "../src/loading/model_lookup.ts";
import { type Prospects, prospectsOf } from "../src/loading/prospects.ts";
import { nativeHost as host } from "../src/runtime/hosts/native.ts";
import { defaultCacheFolder, DiskCache } from "../src/store/disk_cache.ts";
import { bytesOf, memoryOf } from "../src/store/manifest.ts";
import { formatBytes } from "../src/store/progress.ts";
import { resolveSource } from "../src/store/source.ts";
import { Store } from "../src/store/store.ts";
import { PRETRAINED, type Pretrained } from "../zoo/pretrained.ts";
import { FAMILY_MODELS, FAMILY_NAMES, familyOf, isFamily, MODEL_IDS } from "../zoo/starters.ts";
import { dtypeOption, loadOptions } from "./support/chain_flags.ts";
import { command, report, run } from "./support/command.ts";
import { table, withProgress } from "./support/terminal.ts";

type Flags = { json?: boolean; all?: boolean; dtype?: Dtype };

const cache = new DiskCache(defaultCacheFolder);

/** A family stands for all its models. */
function spelledOut(references: readonly string[]): string[] {
  return references.flatMap((name) => isFamily(name) ? MODEL_IDS.filter((id) => familyOf(id) === name) : name);
}

function isNamed({ reference, manifest }: StoredModel, name: string): boolean {
  return [manifest.id, reference].includes(name) || resolveSource(name, host, {}).reference === reference;
}

function cellsOf(
  { tokenizer, quantizer, generator, helper }: Omit<MethodNames, "guidance"> & { helper?: string | undefined },
  { bytes, memory, licence }: Pick<Pretrained, "bytes" | "memory" | "licence">,
): string[] {
  const chain = [tokenizer, quantizer, generator, helper].filter(Boolean).join(" → ");
  return [chain || "–", formatBytes(bytes), formatBytes(memory), licence];
}

async function list(flags: Flags): Promise<void> {
  const models = [...await packagedModels(host), ...await cachedModels(cache)].map(({ manifest, reference, place }) => {
    const { id, kind, description, licence } = manifest;
    const { tokenizer, quantizer, generator, helper } = manifest as Partial<HelperManifest>;
    const samplers = kind === "generator" ? namesFor("sampler", { generator }) : undefined;
    const guidance = kind === "generator" ? namesFor("guidance", { generator }) : undefined;
    const chain = { tokenizer, quantizer, generator, samplers, guidance, helper };
    return {
      id,
      kind,
      family: familyOf(reference),
      description,
      ...chain,
      bytes: bytesOf(manifest),
      memory: memoryOf(manifest),
      licence,
      place,
      reference,
    };
  });
  const headings = ["CHAIN", "SIZE", "MEMORY", "LICENCE"];
  const here = models.map((model) => [model.reference, ...cellsOf(model, model), model.place, model.description]);
  const elsewhere = PRETRAINED.map((
    model,
  ) => [model.name, ...cellsOf(model.chain, model), model.runsOn, model.triedWith, model.source]);
  report(flags, { models, pretrained: PRETRAINED, cache: cache.folder }, [
    ...table([["MODEL", ...headings, "IN", "MAKES"], ...here]),
    "",
    ...table([["PRETRAINED", ...headings, "RUNS ON", "TRIED WITH", "FROM"], ...elsewhere]),
    "",
    `--model ${FAMILY_NAMES.join(" or ")} picks among the models with that in their names.`,
    'Memory is an estimate. "architecture" means random weights: the published ones have not been run.',
  ]);
}

async function pull(references: string[], flags: Flags): Promise<void> {
  const options = loadOptions(flags);
  const lookup = { host, options, store: new Store(host, { ...options, cache }, parseManifest, { mustCache: true }) };
  const models: Model[] = [];
  for (const reference of spelledOut(references)) {
    const model = await findModel(reference, lookup);
    const prompts = await findPromptSource(model, lookup);
    models.push(...await withBases(model, lookup), ...prompts ? [prompts] : []);
  }
  await withProgress(async (onProgress) => {
    const loader = new Loader(lookup.store, { ...options, onProgress }, models);
    await loader.announce();
    await loader.complete();
  });
  const pulled = [...new Map(models.map(({ source, manifest }) => [source.reference + manifest.id, manifest])).values()]
    .map((manifest) => ({
      id: manifest.id,
      bytes: bytesOf(manifest),
      licence: manifest.licence,
    }));
  report(
    flags,
    { models: pulled },
    pulled.map(({ id, bytes, licence }) => `${id} is ready (${formatBytes(bytes)}, ${licence})`),
  );
}

function describeProspects(found: Prospects): string[] {
  const { generator, size, sampler, defaults = {}, edits, bytes, encoderBytes } = found;
  const settings = Object.entries({ sampler, ...defaults }).map(([name, value]) => `${name} ${value}`);
  return table([
    ["Model", `${found.id}: ${found.description}`],
    ...found.commit ? [["Commit", found.commit]] : [],
    ["Licence", found.licence],
    ["Download", formatBytes(bytes) + (encoderBytes ? `, and ${formatBytes(encoderBytes)} more to edit` : "")],
    ["Memory", `about ${formatBytes(found.memory)}`],
    ...generator ? [["Defaults", `${generator} at ${size} px, ${settings.join(", ")}`]] : [],
    ...edits ? [["Edits", edits.join(", ") || "none"]] : [],
    ...Object.entries(found.devices).map(([place, fit]) => [`On ${place}`, fit === true ? "yes" : `no. ${fit}`]),
  ]);
}

async function check(reference: string, flags: Flags): Promise<void> {
  const options = loadOptions(flags);
  const lookup = { host, options, store: new Store(host, { ...options, cache: false }, parseManifest) };
  try {
    const usual = FAMILY_MODELS.find(({ family, generator }) => family === reference && generator);
    const found = await prospectsOf(usual?.id ?? reference, lookup);
    report(flags, { loads: true, ...found }, describeProspects(found));
  } catch (error) {
    if (!hasCode(error, "invalid-model", "not-found", "unauthorized", "model-mismatch")) throw error;
    report(flags, { loads: false, code: error.code, reason: error.message }, [`It will not load. ${error.message}`]);
    process.exitCode = 1;
  }
}

async function verify(names: string[], flags: Flags): Promise<void> {
  const cached = await cachedModels(cache);
  const chosen: StoredModel[] = names.length > 0 ? [] : [...await packagedModels(host), ...cached];
  for (const name of spelledOut(names)) {
    const matches = cached.filter((model) => isNamed(model, name));
    chosen.push(...matches.length > 0 ? matches : [await localModel(name, host)]);
  }
  const models = [];
  for (const model of chosen) {
    models.push({ id: model.manifest.id, reference: model.reference, faults: await faultsOf(model, host) });
  }
  const lines = models.flatMap((
    { reference, faults },
  ) => [`${faults.length > 0 ? "DAMAGED" : "ok"}  ${reference}`, ...faults.map((fault) => `  ${fault}`)]);
  const ok = models.every(({ faults }) => faults.length === 0);
  report(flags, { ok, models }, lines);
  if (!ok) process.exitCode = 1;
}

async function pruneCache(names: string[], flags: Flags): Promise<void> {
  const cached = await cachedModels(cache);
  const absent = names.find((name) => !cached.some((model) => isNamed(model, name)));
  if (absent !== undefined) {
    throw new PixloomError("not-found", `${quote(absent)} is not in the cache. See \`zoo list\`.`);
  }
  const removed = await prune(cache, (model) => flags.all || names.some((name) => isNamed(model, name)));
  report(flags, removed, [`Removed ${removed.files} files (${formatBytes(removed.bytes)}) from ${cache.folder}`]);
}

export function zooCommand(): Command {
  const models = "avatars, zoo ids, folders, URLs or hf:owner/repo@revision";
  return new Command("zoo").description("List, fetch, check and remove models.")
    .addCommand(command("list", "List the models in the package and in the cache.").action(list), { isDefault: true })
    .addCommand(
      command("pull", "Download models into the cache.").argument("<models...>", models).addOption(dtypeOption())
        .action(pull),
    )
    .addCommand(
      command("check", "Say whether a model will load, where, and with what defaults, without downloading its weights.")
        .argument("<model>", "hf:owner/repo@revision, a folder or a URL").addOption(dtypeOption()).action(check),
    )
    .addCommand(
      command("verify", "Check sizes and SHA-256 hashes.").argument("[models...]", "all if left out").action(verify),
    )
    .addCommand(
      command("prune", "Remove abandoned downloads, unused files and the named models from the cache.")
        .argument("[models...]", models).option("--all", "remove every cached model").action(pruneCache),
    );
}

if (import.meta.main) await run(zooCommand());
