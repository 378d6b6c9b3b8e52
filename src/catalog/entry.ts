/** What the catalog says about a method of each stage. An entry reaches its method through `load` alone. */
import type {
  FactoryContext,
  GeneratorShapes,
  GuidanceContext,
  SamplerKind,
  SamplerOfKind,
} from "../generators/factory.ts";
import type { EditMethod, ImageGenerator } from "../generators/generator.ts";
import type { Guide } from "../guidance/guidance.ts";
import type { CreatedQuantizer, QuantizerContext } from "../quantizers/factory.ts";
import type { CheckedQuantizer } from "../quantizers/quantizer.ts";
import type { Sampler } from "../samplers/sampler.ts";
import type { PromptEncoderFactory } from "../text/prompt_encoder.ts";
import type { Tokenizer, TokenizerContext } from "../tokenizers/tokenizer.ts";
import type { HasOptions, NoOptions, OptionValues } from "./options.ts";

type Awaitable<T> = T | Promise<T>;

/** What a model's manifest must list. */
export interface Needs<Shapes> {
  /** By their roles. Of a list within the list, any one will do. */
  readonly files?: readonly (string | readonly string[])[];
  readonly shapes?: readonly (keyof Shapes & string)[];
}

export interface MethodEntry<Options, Factory> extends HasOptions<Options> {
  /** What it does, in a line. */
  readonly summary?: string;
  /** The arXiv number of its paper. */
  readonly paper?: string;
  /** Gives the factory. A built-in one imports it here, so that a chain fetches no method but its own. */
  readonly load: () => Awaitable<Factory>;
}

export interface TokenizerEntry<Shapes, Options = NoOptions>
  extends MethodEntry<Options, (context: TokenizerContext<Shapes, Options>) => Awaitable<Tokenizer>>, Needs<Shapes> {
  /** Whether each latent is several tokens. */
  readonly multichannel?: boolean;
  /** Of a decoder that holds its own codebook: gives the quantizer that stands in for it. */
  readonly loadQuantizer?: (shapes: Shapes) => Promise<CheckedQuantizer>;
}

export interface QuantizerEntry<Options = NoOptions>
  extends MethodEntry<Options, (context: QuantizerContext<Options>) => CreatedQuantizer>, Pick<Needs<never>, "files"> {
  /** The other rates that it reaches without training, for comparisons. */
  readonly otherRates?: readonly Options[];
}

export interface PromptEncoderEntry extends Pick<Needs<never>, "files"> {
  /** Whether a call may leave the prompt out, which is then read as "". */
  readonly needsNoPrompt?: boolean;
  /** Whether its models draw flat pictures, which the enlarger can bring to other sizes. */
  readonly drawsFlat?: boolean;
  /** Whether its models draw single things, of which stickers can be composited. */
  readonly drawsParts?: boolean;
  readonly load: () => Promise<PromptEncoderFactory>;
}

/** `plain` mixes the branches of any step. `scales` needs maps of growing size, and `weak-model` every step in turn. */
export type GuidanceKind = "plain" | "scales" | "weak-model";
export type { EditMethod };

export interface GeneratorEntry<
  Samplers extends SamplerKind,
  Guidance extends GuidanceKind,
  Shapes,
  Options = NoOptions,
> extends
  MethodEntry<Options, (context: FactoryContext<Samplers, Shapes, Options>) => Awaitable<ImageGenerator>>,
  Needs<Shapes> {
  /** The kinds of sampler that fit, the default's first. */
  readonly samplers: readonly Samplers[];
  readonly guidance: readonly Guidance[];
  /** The quantizers whose tokens it can draw. With none, it draws continuous latents. */
  readonly quantizers?: readonly string[];
  /** Whether it can draw several tokens for each latent. */
  readonly multichannel?: boolean;
  /** For a manifest that names none. Defaults to `vocabulary`. */
  readonly promptEncoder?: string;
  readonly edits?: readonly EditMethod[];
  /** Of one that edits by levels of noise: how many it has. */
  readonly levels?: (shapes: Shapes) => number;
  readonly negativePrompt?: boolean;
  /** Whether others export its graphs, which may then need what some devices lack. */
  readonly exportedByOthers?: boolean;
  /** Whether pictures of different calls may share a batch, with no trace in what each call gives. */
  readonly batchable?: boolean;
}

/** A trait that is left out is false. */
export interface Traits {
  /** It only forms weighted sums, with weights that do not depend on the values. BitDance then runs it in its graph. */
  readonly linear?: boolean;
  /** Pictures of different calls may share a batch, with no trace in what each call gives. */
  readonly batchable?: boolean;
}

export interface SamplerTraits extends Traits {
  /** It draws `variedNoise`, so that a seed has variations. */
  readonly varies?: boolean;
}

export interface GuidanceTraits extends Traits {
  /** Why the scale cannot be set, where that is so. */
  readonly fixedScale?: string | false;
  /** Why it cannot steer a generator of tokens, where that is so. */
  readonly latentsOnly?: string | false;
}

interface MayNeedHelper {
  /** Of a method that needs a network trained for the generator: what that one's manifest must list. */
  readonly helper?: (generator: { drawsLatents: boolean }) => Needs<GeneratorShapes>;
}

type SamplerOf<Kind extends SamplerKind> = Kind extends "continuous" ? Sampler : SamplerOfKind[Kind];

export interface SamplerEntry<Kind extends SamplerKind, Options = NoOptions>
  extends MethodEntry<Options, (options: Options) => SamplerOf<Kind>>, MayNeedHelper {
  /** It fits each generator whose entry lists this kind. */
  readonly kind: Kind;
  readonly traits?: (options: Options) => SamplerTraits;
  /** A model's default number of steps is raised to this. */
  readonly minDefaultSteps?: number;
}

export interface GuidanceEntry<Kind extends GuidanceKind, Options = NoOptions>
  extends MethodEntry<Options, (options: Options, context: GuidanceContext) => Guide>, MayNeedHelper {
  /** It fits each generator whose entry lists this kind. */
  readonly kind: Kind;
  readonly traits?: (options: Options) => GuidanceTraits;
}

/** The entries as code that runs any of them sees them. Options and shapes are checked before a factory gets them. */
export interface EntryOfStage {
  readonly tokenizer: TokenizerEntry<OptionValues | undefined, OptionValues> & Needs<OptionValues>;
  readonly quantizer: QuantizerEntry<OptionValues>;
  readonly generator: GeneratorEntry<SamplerKind, GuidanceKind, OptionValues, OptionValues>;
  readonly sampler: SamplerEntry<SamplerKind, OptionValues>;
  readonly guidance: GuidanceEntry<GuidanceKind, OptionValues>;
}

export type AnyEntry = EntryOfStage[keyof EntryOfStage];
