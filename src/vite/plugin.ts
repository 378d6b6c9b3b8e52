/** A chain is put together as the app runs, so a bundler cannot tell which starter models it needs, and copies all. */
import { MODEL_IDS, type ModelId } from "../../zoo/starters.ts";
import type { Manifest } from "../catalog/manifest.ts";
import { alternatives, PixloomError } from "../errors.ts";
import { didYouMean } from "../misspelling.ts";
import { isZooId } from "../store/source.ts";
import { describeValue } from "../validation.ts";

export interface LoadableChain {
  load(): Promise<{ readonly models: readonly Manifest[]; dispose(): Promise<void> }>;
}

export interface BuildPlugin {
  readonly name: string;
  readonly apply: "build";
  readonly enforce: "pre";
  transform(code: string, id: string): Promise<{ code: string; map: null } | undefined>;
  config?(): { worker: { plugins(): BuildPlugin[] } };
}

const INDEX = /\/zoo\/bundled\.[jt]s$/;
const MODEL_FILE = /new URL\("\.\/models\/([\w-]+)\/[^"]+", import\.meta\.url\)/g;

async function idsOf(used: LoadableChain | ModelId): Promise<string[]> {
  if (isZooId(used)) return [used];
  if (typeof used?.load !== "function") {
    const advice = `${didYouMean(used, MODEL_IDS)} Give a chain, or ${alternatives(MODEL_IDS)}.`;
    throw new PixloomError("invalid-option", `onlyModels(): ${describeValue(used)} is no starter model.${advice}`);
  }
  const pipeline = await used.load();
  await pipeline.dispose();
  return pipeline.models.flatMap((
    model,
  ) => [model.id, ..."promptsFrom" in model && model.promptsFrom ? [model.promptsFrom.id] : []]);
}

/** Keeps the starter models of these chains, and those with these ids, in a Vite build. It leaves out the others. */
export function onlyModels(...used: readonly (LoadableChain | ModelId)[]): BuildPlugin {
  let kept: Promise<string[][]> | undefined;
  const plugin: BuildPlugin = {
    name: "pixloom-only-models",
    apply: "build",
    enforce: "pre",
    async transform(code, id) {
      if (!INDEX.test(id)) return undefined;
      const ids = (await (kept ??= Promise.all(used.map(idsOf)))).flat();
      return { code: code.replace(MODEL_FILE, (url, model) => ids.includes(model) ? url : "undefined"), map: null };
    },
  };
  // Vite builds each Web Worker apart, with plugins of its own.
  return { ...plugin, config: () => ({ worker: { plugins: () => [plugin] } }) };
}
