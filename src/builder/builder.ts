import type { FamilyName, ModelId, StarterModel, ZooModel } from "../../zoo/starters.ts";
import type { GeneratorName, GuidanceName, QuantizerName, SamplerName, TokenizerName } from "../catalog/catalog.ts";
import type { Chain } from "../catalog/chain.ts";
import { modelsFor, sizesFor } from "../catalog/compatibility.ts";
import type { NoOptions } from "../catalog/options.ts";
import type { LoadOptions } from "../loading/load_options.ts";
import type { GeneratorPipeline } from "../pipeline/generator_pipeline.ts";
import type { TokenizerPipeline } from "../pipeline/tokenizer_pipeline.ts";
import type { Quantizer } from "../quantizers/quantizer.ts";
import type { Host } from "../runtime/host.ts";
import type { TokenSampler } from "../samplers/categorical.ts";
import type { Sampler } from "../samplers/sampler.ts";
import { toEncoded } from "../tokens/encoded.ts";
import type { LatentData, Latents } from "../tokens/latents.ts";
import type { TokenData, Tokens } from "../tokens/tokens.ts";
import type {
  AnyName,
  ChainError,
  CustomQuantizerSentence,
  EncodedBy,
  EntryObject,
  Fits,
  GeneratedBy,
  GeneratorObject,
  GeneratorOptions,
  GeneratorsOf,
  GuidanceArgument,
  GuidanceKindOf,
  GuidanceOptionsFor,
  Having,
  Mode,
  ModelArgument,
  Narrowed,
  Offered,
  OptionsFor,
  QuantizerArgument,
  RuledOutBy,
  SamplerArgument,
  SamplerKindOf,
  SamplerObject,
  SamplerOptionsFor,
  WithGenerator,
  WithModel,
} from "./chain_types.ts";
import { chainMatching } from "./matching.ts";
import {
  checkGeneratorFits,
  EMPTY_CHAIN,
  withGenerator,
  withGuidance,
  withModel,
  withQuantizer,
  withSampler,
  withTokenizer,
} from "./stages.ts";

/** Describes a pipeline. Each step gives a new builder, and nothing is read or fetched before `load`. */
export class Builder<
  Models extends ZooModel = ZooModel,
  M extends Mode = "tokenize",
  Result extends Tokens | Latents = Tokens,
  RuledOut = never,
> {
  readonly #host: Host;
  readonly #chain: Chain;

  /** Use `tokenizer()`. */
  constructor(host: Host, chain: Chain) {
    this.#host = host;
    this.#chain = checkGeneratorFits(chain);
    Object.freeze(this);
  }

  /** An empty chain on the same host as `builder`, and in the same family. */
  static afresh(builder: Builder): Builder {
    return new Builder(builder.#host, { ...EMPTY_CHAIN, names: { family: Builder.familyOf(builder) } });
  }

  static familyOf(builder: Builder): FamilyName | undefined {
    return builder.#chain.names.family;
  }

  /** The chain with its generator's default model of each size. Empty where it names a size, or its own weights. */
  static atEachSize(builder: Builder): { id: string; size: number; builder: Builder }[] {
    const { names, custom, models, generates } = builder.#chain;
    if (models.length > 0 || !generates || names.size !== undefined) return [];
    const generator = modelsFor(names, custom)[0]?.generator;
    return sizesFor({ ...names, generator }, custom).map((size) => {
      const sized = { ...names, generator, size } as Chain["names"];
      return { id: modelsFor(sized, custom)[0]!.id!, size, builder: builder.#with({ names: sized }) };
    });
  }

  /** How latents become tokens: a name, or an object of your own. */
  quantizer<const Given extends AnyName<QuantizerName> | Quantizer>(
    quantizer: QuantizerArgument<Offered<Models>, M, Given>,
    options?: OptionsFor<Given>,
  ): [Given] extends [string]
    ? Builder<Narrowed<Models, "quantizer", Given>, M extends "generate" ? M : "tokenize", Tokens, RuledOut>
    : Builder<Models, "own-quantizer"> {
    return this.#with(withQuantizer(this.#chain, quantizer, options));
  }

  /** Adds `generate`, `stream` and `edit` to the pipeline: a name, or an entry of your own. `size` picks among models. */
  generator<
    const Given extends AnyName<GeneratorName> | GeneratorObject = GeneratorsOf<Offered<Models>>,
    const Size extends number = number,
  >(
    ...[generator, options]: M extends "own-quantizer"
      ? [generator: ChainError<CustomQuantizerSentence>, options?: NoOptions]
      : [GeneratorsOf<Offered<Models>>] extends [never]
        ? [generator: ChainError<"The zoo has no generator for this chain.">, options?: NoOptions]
      : [
        generator?: [Given] extends [string] ? Fits<"generator", Given, GeneratorsOf<Offered<Models>>> : Given,
        options?: GeneratorOptions<Offered<Models>, Given, Size>,
      ]
  ): Builder<WithGenerator<Models, Given, Size>, "generate", Result, RuledOut> {
    return this.#with(withGenerator(this.#chain, generator, options));
  }

  /** How a picture is drawn from the generator's predictions: a name, or an object of your own. */
  sampler<const Given extends AnyName<SamplerName> | Sampler | TokenSampler | SamplerObject>(
    sampler: SamplerArgument<Offered<Models>, M, RuledOut, Given>,
    options?: SamplerOptionsFor<Given>,
  ): Builder<Having<Models, SamplerKindOf<Given>>, M, Result, Exclude<RuledOut, GuidanceName> | RuledOutBy<Given>> {
    return this.#with(withSampler(this.#chain, sampler, options));
  }

  /** How pictures are steered towards the prompt: a name, or an entry of your own. */
  guidance<const Given extends AnyName<GuidanceName> | EntryObject>(
    guidance: GuidanceArgument<Offered<Models>, M, RuledOut, Given>,
    options?: GuidanceOptionsFor<Given>,
  ): Builder<Having<Models, GuidanceKindOf<Given>>, M, Result, Exclude<RuledOut, SamplerName> | RuledOutBy<Given>> {
    return this.#with(withGuidance(this.#chain, guidance, options));
  }

  /**
   * Picks weights: the family `avatars`, from which the chain picks its own, or else a zoo id, a folder, the URL of a
   * folder, or `hf:owner/repo@revision`. A folder or a repository may also hold Janus or Stable Diffusion, as ONNX.
   * Call it again to pick a tokenizer, a quantizer, a generator and its helper each.
   */
  model<const Reference extends AnyName<FamilyName | ModelId> | URL>(
    reference: ModelArgument<Models, Reference>,
  ): Builder<
    WithModel<Models, Reference>,
    M,
    [Reference, M] extends [StarterModel["id"], "tokenize"] ? EncodedBy<Narrowed<ZooModel, "id", Reference>> : Result,
    RuledOut
  > {
    return this.#with(withModel(this.#chain, reference));
  }

  /** Takes the tokenizer, the quantizer, their options and the model from what they made, so that it can be decoded. */
  matching(encoded: TokenData | LatentData): Builder<Models, M, Tokens | Latents, RuledOut> {
    return this.#with(chainMatching(this.#chain, toEncoded(encoded)));
  }

  /** Gets and checks the weights, and opens them on a device. */
  async load(
    options?: LoadOptions,
  ): Promise<M extends "generate" ? GeneratorPipeline<GeneratedBy<Offered<Models>>> : TokenizerPipeline<Result>> {
    const { load } = await import("../loading/load.ts");
    return await (load(this.#host, this.#chain, options) as Promise<never>);
  }

  // Each step's signature says what the next builder can do; the value is the same class throughout.
  #with(change: Partial<Chain>): never {
    return new Builder(this.#host, { ...this.#chain, ...change }) as never;
  }
}

/** Starts a chain. Steps that are left out get the best default for those given. */
export type TokenizerFunction = <const Name extends AnyName<TokenizerName> = never>(
  name?: Fits<"tokenizer", Name, TokenizerName>,
  options?: OptionsFor<Name>,
) => [Name] extends [never] ? Builder
  : Builder<Narrowed<ZooModel, "tokenizer", Name>, "tokenize", EncodedBy<Narrowed<StarterModel, "tokenizer", Name>>>;

export function tokenizerOn(host: Host): TokenizerFunction {
  return (name, options) => new Builder(host, withTokenizer(name, options)) as never;
}
