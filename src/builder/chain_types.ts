/** Makes a chain that cannot work a compile error that reads as a sentence. */
import type { CLASH, GeneratorName, GuidanceName, SamplerName, ZooModel } from "../../zoo/catalog.ts";
import type { TokenSampler } from "../samplers/categorical.ts";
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

export type GeneratorsOf<Models extends ZooModel> = Extract<Models["generator"], GeneratorName>;

/** What `encode` gives with these models. */
export type EncodedBy<Models extends ZooModel> = Models extends { quantizer: undefined } ? Latents : Tokens;

/** What `generate` gives with the first of these models. Those without a quantizer come last in the zoo. */
export type GeneratedBy<Models extends ZooModel> = [Extract<Models, { quantizer: string }>] extends [never] ? Latents
  : Tokens;

/** The models whose generator has one of the samplers or guidance methods `Name`. */
export type Having<Models extends ZooModel, Name> = Models extends { generator: GeneratorName }
  ? [Extract<SamplerName<Models["generator"]> | GuidanceName<Models["generator"]>, Name>] extends [never] ? never
  : Models
  : never;

/** A sampler's name, or that of a built-in one that fits the same generators. */
export type StandIn<Given> = Given extends string ? Given : Given extends TokenSampler ? "categorical" : "sde";

/** The names that the sampler and the guidance given so far rule out. */
export type RuledOutBy<Name> = [Name] extends [typeof CLASH.sampler] ? typeof CLASH.guidance
  : [Name] extends [typeof CLASH.guidance] ? typeof CLASH.sampler
  : never;

/** What a builder can do so far: tokenize with the zoo's quantizer or the user's own, or generate. */
export type Mode = "tokenize" | "custom-quantizer" | "generate";

type NeedsGenerator<M extends Mode, Stage extends string, Argument> = M extends "generate" ? Argument
  : ChainError<`Call .generator() before .${Stage}().`>;

export type CustomQuantizerSentence = "No generator was trained on the tokens of your own quantizer.";

export type SamplerArgument<Models extends ZooModel, M extends Mode, RuledOut, Given> = NeedsGenerator<
  M,
  "sampler",
  [Given] extends [string] ? Fits<"sampler", Given, Exclude<SamplerName<GeneratorsOf<Models>>, RuledOut>>
    : [Having<Models, StandIn<Given>>] extends [never] ? ChainError<"This generator needs the other kind of sampler.">
    : Given
>;

export type GuidanceArgument<Models extends ZooModel, M extends Mode, RuledOut, Name extends string> = NeedsGenerator<
  M,
  "guidance",
  Fits<"guidance", Name, Exclude<GuidanceName<GeneratorsOf<Models>>, RuledOut>>
>;

export type QuantizerArgument<Models extends ZooModel, M extends Mode, Given> = [Given] extends [string]
  ? Fits<"quantizer", Given, NonNullable<Models["quantizer"]>>
  : [M, Given] extends ["generate", object] ? ChainError<CustomQuantizerSentence>
  : Given;
