/** Which methods and models fit together. */
import { FAMILY_MODELS, type FamilyName, MODELS, PRETRAINED_CHAINS } from "../../zoo/starters.ts";
import type { Quantizer } from "../quantizers/quantizer.ts";
import { CATALOG, entryOf, generatorsNamed, type Stage } from "./catalog.ts";
import type { EntryOfStage } from "./entry.ts";

/** What has been chosen so far. `size` is the side of the generator's pictures. Without a `family`, its models never fit. */
export type MethodNames = { readonly [Name in Stage]?: string | undefined } & {
  readonly size?: number | undefined;
  readonly family?: FamilyName | undefined;
};

type Named<Name extends Stage> = EntryOfStage[Name] & { readonly name: string };

/** The user's own methods. A stage that has one has no name beside it, except that a generator names its weights. */
export interface CustomMethods {
  readonly quantizer?: Quantizer | undefined;
  readonly generator?: Named<"generator"> & { readonly weights: string } | undefined;
  readonly sampler?: Named<"sampler"> | undefined;
  readonly guidance?: Named<"guidance"> | undefined;
}

/** A row of `zoo/rows.ts`, or a pretrained chain. */
export interface ModelRow extends Omit<MethodNames, "sampler" | "guidance"> {
  readonly id: string | undefined;
  readonly weights?: string;
  readonly source?: string;
  readonly formerSource?: string;
}

/** Kinds that do not work together: a weak network sees each step once, and cannot follow drafts. */
export const CLASH = { sampler: "speculative", guidance: "weak-model" } as const;

export function generatorEntry(name: string, custom: CustomMethods = {}): EntryOfStage["generator"] {
  return custom.generator?.weights === name ? custom.generator : CATALOG.generator[name]!;
}

/** The entry that runs this model. A generator of the user's own needs the built-in one's files, unless it lists others. */
export function entryForModel(
  { generator, files }: { readonly generator: string; readonly files: object },
  custom: CustomMethods = {},
): EntryOfStage["generator"] {
  const [usual, variant] = generatorsNamed(generator);
  const builtIn = variant?.files?.flat().every((role) => role in files) ? variant : usual;
  if (custom.generator?.weights !== generator) return builtIn!;
  return { files: builtIn?.files ?? [], ...custom.generator };
}

export function drawsLatents({ quantizers = [] }: EntryOfStage["generator"]): boolean {
  return quantizers.length === 0;
}

/** Whether a call can set how many steps it takes. */
export function hasSteps({ options = {}, samplers }: EntryOfStage["generator"]): boolean {
  return "steps" in options || samplers.includes("continuous");
}

export function canDraw(generator: EntryOfStage["generator"], { tokenizer, quantizer }: MethodNames): boolean {
  if (entryOf("tokenizer", tokenizer)?.multichannel && !generator.multichannel) return false;
  return quantizer === undefined ? drawsLatents(generator) : generator.quantizers?.includes(quantizer) ?? false;
}

/** A generator with weights of its own can stand on any tokenizer whose output it can draw. */
function rowsFor({ family }: MethodNames, { generator }: CustomMethods): readonly ModelRow[] {
  const all: readonly ModelRow[] = [...MODELS, ...FAMILY_MODELS, ...PRETRAINED_CHAINS];
  const rows = all.filter((row) => row.family === family);
  if (!generator || entryOf("generator", generator.weights)) return rows;
  return rows.filter((row) => !row.generator && canDraw(generator, row))
    .map((row) => ({ ...row, id: undefined, generator: generator.weights }));
}

/** The models that agree with all that has been chosen, the starters first. Only those have an id. */
export function modelsFor(names: MethodNames, custom: CustomMethods = {}): ModelRow[] {
  const sampler = custom.sampler ?? entryOf("sampler", names.sampler);
  const guidance = custom.guidance ?? entryOf("guidance", names.guidance);
  if (names.sampler !== undefined && !sampler || names.guidance !== undefined && !guidance) return [];
  if (sampler?.kind === CLASH.sampler && guidance?.kind === CLASH.guidance) return [];
  return rowsFor(names, custom).filter((row) => {
    const generator = row.generator === undefined ? undefined : generatorEntry(row.generator, custom);
    const keys = ["tokenizer", "quantizer", "generator", "size"] as const;
    return keys.every((key) => names[key] === undefined || names[key] === row[key]) &&
      (!sampler || generator?.samplers.includes(sampler.kind)) &&
      (!guidance || generator?.guidance.includes(guidance.kind));
  });
}

function namesInRow(row: ModelRow, stage: Stage, custom: CustomMethods): string[] {
  if (stage !== "sampler" && stage !== "guidance") return row[stage] ? [row[stage]] : [];
  if (!row.generator) return [];
  const kinds = generatorEntry(row.generator, custom)[stage === "sampler" ? "samplers" : stage];
  return kinds.flatMap((kind) => Object.keys(CATALOG[stage]).filter((name) => CATALOG[stage][name]!.kind === kind));
}

/** As `namesFor`, beside the user's own methods in the other stages. */
export function fittingNames(
  stage: Stage,
  names: MethodNames,
  custom: CustomMethods,
  starters: boolean = false,
): string[] {
  const others = { ...custom, [stage]: undefined };
  const fitting = (name?: string): ModelRow[] =>
    modelsFor({ ...names, [stage]: name }, others).filter(({ id }) => id || !starters);
  return [...new Set(fitting().flatMap((row) => namesInRow(row, stage, others)))].filter((name) =>
    fitting(name).length > 0
  );
}

/** The names that `stage` may take beside the other `names`, the default first. There may be none. */
export function namesFor(stage: Stage, names: MethodNames = {}, { starters }: { starters?: boolean } = {}): string[] {
  return fittingNames(stage, names, {}, starters);
}

/** The sizes of the starter generators that fit, the default first. */
export function sizesFor(names: MethodNames = {}, custom: CustomMethods = {}): number[] {
  return [...new Set(modelsFor({ ...names, size: undefined }, custom).flatMap(({ size }) => size ?? []))];
}
