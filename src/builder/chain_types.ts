/** Makes a chain that cannot work a compile error that reads as a sentence. */
import type { FamilyModel, FamilyName, HELPERS, StarterModel, ZooModel } from "../../zoo/starters.ts";
import type {
  GeneratorName,
  GuidanceName,
  GuidanceOfKind,
  MethodName,
  OptionsOf,
  OptionsOfEntry,
  SamplerName,
  SamplersOfKind,
} from "../catalog/catalog.ts";
import type { CLASH } from "../catalog/compatibility.ts";
import type { GENERATORS } from "../catalog/generators.ts";
import type { GUIDANCE } from "../catalog/guidance.ts";
import type { NoOptions } from "../catalog/options.ts";
import type { SAMPLERS } from "../catalog/samplers.ts";
import type { SamplerKind } from "../generators/factory.ts";
import type { CfgOptions } from "../guidance/cfg.ts";
import type { TokenSampler } from "../samplers/categorical.ts";
import type { Sampler, SamplerOptions } from "../samplers/sampler.ts";
import type { Latents } from "../tokens/latents.ts";
import type { Tokens } from "../tokens/tokens.ts";

/** No value has this type, so the compiler prints its sentence. */
export interface ChainError<Sentence extends string> {
  readonly error: Sentence;
  readonly impossible: never;
}

/** Lets an editor offer the known names, and leaves the complaint about others to `Fits`. */
export type AnyName<Known extends string> = Known | (string & Record<never, never>);

export type Fits<Stage extends string, Name extends string, Fitting extends string> = [Name] extends [Fitting] ? Name
  : Fitting | ChainError<`The ${Stage} '${Name}' does not exist, or does not fit the rest of this chain.`>;

/** The models that remain once `Step` is given one of `Name`. */
export type Narrowed<Models extends ZooModel, Stage extends keyof ZooModel, Name> = Extract<
  Models,
  Record<Stage, Name>
>;

/** A family's models stay among the others, so that it can be named at any step, but count only once it has been. */
export type Offered<Models extends ZooModel> = [Models] extends [{ family: string }] ? Models
  : Exclude<Models, { family: string }>;

type Helper = (typeof HELPERS)[number];

/** The family that a reference names, or to which its model belongs. */
type FamilyOf<Reference> = Reference extends FamilyName ? Reference
  : Extract<
    FamilyModel,
    { id: Reference extends Helper["id"] ? Extract<Helper, { id: Reference }>["serves"] : Reference }
  >[
    "family"
  ];

/** Text that is known only at run time may name anything, and leaves the models as they are. */
type NamedFamily<Reference> = string extends Reference ? never : FamilyOf<Reference>;

export type WithModel<Models extends ZooModel, Reference> = [Reference] extends
  [Extract<Models, { generator: string }>["id"]] ? Narrowed<Models, "id", Reference>
  : [NamedFamily<Reference>] extends [never] ? Models
  : Extract<Models, { family: NamedFamily<Reference> }>;

export type ModelArgument<Models extends ZooModel, Reference> = [Reference] extends [FamilyName]
  ? [Extract<Models, { family: Reference }>] extends [never]
    ? ChainError<`The family '${Reference & string}' has no model that fits the rest of this chain.`>
  : Reference
  : [Offered<Models>, Reference] extends [{ family: infer Family extends string }, StarterModel["id"]]
    ? ChainError<`The model '${Reference & string}' is not of the family '${Family}'.`>
  : Reference;

export type GeneratorsOf<Models extends ZooModel> = Extract<Models["generator"], GeneratorName>;

/** What `encode` gives with these models. */
export type EncodedBy<Models extends ZooModel> = Models extends { quantizer: undefined } ? Latents : Tokens;

/** What `generate` gives with the first of these models. Those without a quantizer come last in the zoo. */
export type GeneratedBy<Models extends ZooModel> = [Models] extends [{ customSamplers: unknown }] ? Tokens | Latents
  : [Extract<Models, { quantizer: string }>] extends [never] ? Latents
  : Tokens;

/** As much of a user's entry as the types need. */
export interface EntryObject {
  readonly name: string;
  readonly load: () => unknown;
}

export interface GeneratorObject extends EntryObject {
  readonly samplers: readonly SamplerKind[];
}

export interface SamplerObject extends EntryObject {
  readonly kind: SamplerKind;
}

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
/** 16 to 1024. */
type Side =
  | `1${6 | 7 | 8 | 9}`
  | `${Exclude<Digit, 0 | 1>}${Digit}`
  | `${Exclude<Digit, 0>}${Digit}${Digit}`
  | `10${0 | 1}${Digit}`
  | `102${0 | 1 | 2 | 3 | 4}`;

/** Models of 128 px draw at any side, but 32 px icons have models of their own. */
type HasSize<Model extends ZooModel, Size> = number extends Size ? true
  : Model["size"] extends Size ? true
  : [Model["size"], `${Size & number}`] extends [128, Model extends { family: string } ? Side : Exclude<Side, "32">]
    ? true
  : false;

/**
 * A user's generator marks the rows with its kinds of sampler, which go before those of the row's own generator.
 * This tests one row at a time, because nested `Narrowed` types take the compiler many seconds.
 */
export type WithGenerator<Models extends ZooModel, Given, Size = number> = Models extends unknown
  ? [Models["generator"], HasSize<Models, Size>] extends [Given extends string ? Given : string, true]
    ? [Given] extends [GeneratorObject] ? Models & { customSamplers: Given["samplers"][number] } : Models
  : never
  : never;

/** The kinds of sampler and of guidance that fit any of these models. */
type KindsOf<Models> = Models extends { customSamplers: infer Kind } ? Kind | "plain"
  : Models extends { generator: GeneratorName }
    ? (typeof GENERATORS)[Models["generator"]]["samplers" | "guidance"][number]
  : never;

/** The models that one of these kinds of sampler or guidance fits. */
export type Having<Models extends ZooModel, Kind> = Models extends unknown
  ? [Extract<KindsOf<Models>, Kind>] extends [never] ? never : Models
  : never;

export type SamplerKindOf<Given> = Given extends SamplerName ? (typeof SAMPLERS)[Given]["kind"]
  : Given extends TokenSampler ? "tokens"
  : Given extends SamplerObject ? Given["kind"]
  : "continuous";

export type GuidanceKindOf<Given> = Given extends GuidanceName ? (typeof GUIDANCE)[Given]["kind"] : "plain";

type ClashingSampler = SamplersOfKind<typeof CLASH.sampler>;
type ClashingGuidance = GuidanceOfKind<typeof CLASH.guidance>;

/** The names that the sampler and the guidance given so far rule out. */
export type RuledOutBy<Name> = [Name] extends [ClashingSampler] ? ClashingGuidance
  : [Name] extends [ClashingGuidance] ? ClashingSampler
  : never;

export type OptionsFor<Given> = Given extends MethodName ? OptionsOf<Given> : NoOptions;

/** Unlike `NoOptions`, it lets other options be added. */
type OwnOptions<Entry> = string extends keyof OptionsOfEntry<Entry> ? unknown : OptionsOfEntry<Entry>;

type SizeFits<Models extends ZooModel, Size extends number> = true extends
  (Models extends unknown ? HasSize<Models, Size> : never) ? Size
  : NonNullable<Models["size"]> | ChainError<`The zoo has no generator of the size ${Size} for this chain.`>;

/** Several names, as when none is given, share no option but the size. */
type GeneratorEntryOf<Given> = [Given] extends [string]
  ? { [Name in GeneratorName]: [Given] extends [Name] ? (typeof GENERATORS)[Name] : never }[GeneratorName]
  : Given;

export type GeneratorOptions<Models extends ZooModel, Given, Size extends number> =
  & ([GeneratorEntryOf<Given>] extends [never] ? unknown : OwnOptions<GeneratorEntryOf<Given>>)
  & {
    /** The side of the pictures. 32 picks the small models, and any other from 16 to 1024 those of 128 px. */
    size?: SizeFits<WithGenerator<Models, Given>, Size> | undefined;
  };

export type SamplerOptionsFor<Given> = Given extends SamplerName ? OptionsOf<Given>
  : Given extends string ? NoOptions
  : Given extends Sampler ? SamplerOptions
  : Given extends { kind: "continuous" } ? SamplerOptions & OwnOptions<Given>
  : OptionsOfEntry<Given>;

export type GuidanceOptionsFor<Given> = Given extends GuidanceName ? OptionsOf<Given>
  : Given extends string ? NoOptions
  : Pick<CfgOptions, "scale" | "guidanceScale"> & OwnOptions<Given>;

/** What a builder can do so far: tokenize with the zoo's quantizer or the user's own, or generate. */
export type Mode = "tokenize" | "own-quantizer" | "generate";

type NeedsGenerator<M extends Mode, Stage extends string, Argument> = M extends "generate" ? Argument
  : ChainError<`Call .generator() before .${Stage}().`>;

export type CustomQuantizerSentence = "No generator was trained on the tokens of your own quantizer.";

export type SamplerArgument<Models extends ZooModel, M extends Mode, RuledOut, Given> = NeedsGenerator<
  M,
  "sampler",
  [Given] extends [string] ? Fits<"sampler", Given, Exclude<SamplersOfKind<KindsOf<Models>>, RuledOut>>
    : [Having<Models, SamplerKindOf<Given>>] extends [never]
      ? ChainError<"This generator needs the other kind of sampler.">
    : Given
>;

export type GuidanceArgument<Models extends ZooModel, M extends Mode, RuledOut, Given> = NeedsGenerator<
  M,
  "guidance",
  [Given] extends [string] ? Fits<"guidance", Given, Exclude<GuidanceOfKind<KindsOf<Models>>, RuledOut>> : Given
>;

export type QuantizerArgument<Models extends ZooModel, M extends Mode, Given> = [Given] extends [string]
  ? Fits<"quantizer", Given, NonNullable<Models["quantizer"]>>
  : [M, Given] extends ["generate", object] ? ChainError<CustomQuantizerSentence>
  : Given;
