/** A chain is put together as the app runs, so a bundler cannot tell which starter models it needs, and copies all. */
import {
  ANCHORS,
  ENLARGER,
  FAMILY_MODELS,
  FAMILY_NAMES,
  type FamilyName,
  familyOf,
  isFamily,
  LEXICONS,
  MODEL_IDS,
  type ModelId,
  MODELS,
} from "../../zoo/starters.ts";
import type { Manifest } from "../catalog/manifest.ts";
import { SIDES } from "../enlarging/sides.ts";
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

const INDEX = /\/zoo\/bundled(_on_demand)?\.[jt]s$/;
const MODEL_FILE = /new URL\("\.\/models\/([\w-]+)\/[^"]+", import\.meta\.url\)/g;

type Used = LoadableChain | FamilyName | ModelId;

async function idsOf(used: Used): Promise<string[]> {
  if (isFamily(used)) return MODEL_IDS.filter((id) => familyOf(id) === used);
  if (isZooId(used)) return [used];
  if (typeof used?.load !== "function") {
    const known = [...FAMILY_NAMES, ...MODEL_IDS];
    const advice = `${didYouMean(used, known)} Give a chain, or ${alternatives(known)}.`;
    throw new PixloomError("invalid-option", `onlyModels(): ${describeValue(used)} is no starter model.${advice}`);
  }
  const pipeline = await used.load();
  await pipeline.dispose();
  return pipeline.models.flatMap((model) =>
    "promptsFrom" in model && model.promptsFrom ? [model.id, model.promptsFrom.id] : model.id
  );
}

/** Lexicons, the stickers' anchors and the enlarger are never loaded with their generator, so they are added to the ids. */
function withLateModels(ids: readonly string[]): string[] {
  const lexicons = LEXICONS.filter(({ serves }) => ids.includes(serves)).map(({ id }) => id);
  const flat = [...MODELS, ...FAMILY_MODELS].filter(({ id, size }) => size === SIDES.drawn && ids.includes(id));
  return [...ids, ...lexicons, ...flat.flatMap(({ id }) => familyOf(id) ? [ENLARGER] : [ENLARGER, ANCHORS])];
}

/** Keeps the starter models of these chains, families and ids in a Vite build. It leaves out the others. */
export function onlyModels(...used: readonly Used[]): BuildPlugin {
  let kept: Promise<string[][]> | undefined;
  const plugin: BuildPlugin = {
    name: "pixloom-only-models",
    apply: "build",
    enforce: "pre",
    async transform(code, id) {
      if (!INDEX.test(id)) return undefined;
      const ids = withLateModels((await (kept ??= Promise.all(used.map(idsOf)))).flat());
      return { code: code.replace(MODEL_FILE, (url, model) => ids.includes(model) ? url : "undefined"), map: null };
    },
  };
  // Vite builds each Web Worker apart, with plugins of its own.
  return { ...plugin, config: () => ({ worker: { plugins: () => [plugin] } }) };
}
