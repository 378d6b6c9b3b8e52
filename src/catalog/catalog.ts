/** All entries by stage and name, and the types that follow from them. */
import type { EntryOfStage } from "./entry.ts";
import { GENERATORS, VARIANTS } from "./generators.ts";
import { GUIDANCE } from "./guidance.ts";
import type { NoOptions, OptionSpec } from "./options.ts";
import { QUANTIZERS } from "./quantizers.ts";
import { SAMPLERS } from "./samplers.ts";
import { LAYOUTS, TOKENIZERS } from "./tokenizers.ts";

export const SAMPLING_STAGES = ["generator", "sampler", "guidance"] as const;
export const STAGES = ["tokenizer", "quantizer", "generator", "sampler", "guidance"] as const;
/** A link of the chain. */
export type Stage = (typeof STAGES)[number];

type Entries = typeof TOKENIZERS & typeof QUANTIZERS & SamplingEntries;
type SamplingEntries = typeof GENERATORS & typeof SAMPLERS & typeof GUIDANCE;
type NamesOfKind<Table, Kind> =
  & { [Name in keyof Table]: Table[Name] extends { kind: Kind } ? Name : never }[keyof Table]
  & string;

export type SamplersOfKind<Kind> = NamesOfKind<typeof SAMPLERS, Kind>;
export type GuidanceOfKind<Kind> = NamesOfKind<typeof GUIDANCE, Kind>;

export type MethodName = keyof Entries;
export type TokenizerName = keyof typeof TOKENIZERS;
export type QuantizerName = keyof typeof QUANTIZERS;
export type GeneratorName = keyof typeof GENERATORS;
export type SamplerName<Generator extends GeneratorName = GeneratorName> = SamplersOfKind<
  (typeof GENERATORS)[Generator]["samplers"][number]
>;
export type GuidanceName<Generator extends GeneratorName = GeneratorName> = GuidanceOfKind<
  (typeof GENERATORS)[Generator]["guidance"][number]
>;

export type OptionsOfEntry<Entry> = Entry extends { readonly defaults?: infer Options extends object } ? Options
  : NoOptions;
type OptionsByName = { [Name in MethodName]: OptionsOfEntry<Entries[Name]> };

/** The options of a built-in method: `OptionsOf<"tada">`. */
export type OptionsOf<Name extends MethodName> = OptionsByName[Name];

type Intersection<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;
type AllOptions<Names extends MethodName> = Intersection<
  { [Name in Names]: string extends keyof OptionsOf<Name> ? never : OptionsOf<Name> }[Names]
>;

/** The options of all generators, samplers and guidance methods. Methods that share a name give it one type. */
export type SamplingOptions = AllOptions<keyof SamplingEntries>;
export type CodingOptions = AllOptions<TokenizerName | QuantizerName>;

const TABLES: Record<Stage, object> = {
  tokenizer: TOKENIZERS,
  quantizer: QUANTIZERS,
  generator: GENERATORS,
  sampler: SAMPLERS,
  guidance: GUIDANCE,
};

type Table<Name extends Stage> = Readonly<Record<string, EntryOfStage[Name]>>;

/** Here the entries forget their own options and shapes. `checkOptions` and the manifest's parser vouch for those. */
export const CATALOG = TABLES as { readonly [Name in Stage]: Table<Name> };

export function entryOf<Name extends Stage>(stage: Name, name: unknown): EntryOfStage[Name] | undefined {
  return typeof name === "string" && Object.hasOwn(CATALOG[stage], name) ? CATALOG[stage][name] : undefined;
}

/** The type, the limits and the meaning of each option of a built-in method. Empty where it has none. */
export function optionsFor(stage: Stage, name: string | undefined): Readonly<Record<string, OptionSpec>> {
  return { ...entryOf(stage, name)?.options };
}

/** The option with which a method takes another generator in place of its helper network, if it has one. */
export function modelOptionOf(stage: Stage, name: string | undefined): string | undefined {
  return Object.entries(optionsFor(stage, name)).find(([, { type }]) => type === "model")?.[0];
}

export interface AboutMethod {
  /** What it does, in a line. */
  readonly summary: string;
  /** The address of its paper, if it has one. */
  readonly paper: string | undefined;
}

export function aboutMethod(stage: Stage, name: string | undefined): AboutMethod {
  const { summary = "", paper } = entryOf(stage, name) ?? {};
  return { summary, paper: paper && `https://arxiv.org/abs/${paper}` };
}

export function tokenizerEntry(
  { tokenizer, layout }: { tokenizer: string; layout?: keyof typeof LAYOUTS | undefined },
): EntryOfStage["tokenizer"] {
  const table: object = layout ? LAYOUTS : TOKENIZERS;
  return (table as Table<"tokenizer">)[layout ?? tokenizer]!;
}

/** The generator of this name, and then its variant, if it has one. */
export function generatorsNamed(name: string): EntryOfStage["generator"][] {
  return [GENERATORS, VARIANTS].flatMap((table: object) =>
    Object.hasOwn(table, name) ? (table as Table<"generator">)[name]! : []
  );
}
