import type {
  GeneratorName,
  GuidanceName,
  ModelId,
  QuantizerName,
  SamplerName,
  StarterModel,
  TokenizerName,
  ZooModel,
} from "../../zoo/catalog.ts";
import type { Quantizer } from "../quantizers/quantizer.ts";
import type { Host } from "../runtime/host.ts";
import type { TokenSampler } from "../samplers/categorical.ts";
import type { Sampler, SamplerOptions } from "../samplers/sampler.ts";
import { toEncoded } from "../tokens/encoded.ts";
import type { LatentData, Latents } from "../tokens/latents.ts";
import type { TokenData, Tokens } from "../tokens/tokens.ts";
import { describeValue } from "../validation.ts";
import {
  type Chain,
  checkCustomQuantizer,
  checkGeneratorFits,
  checkOwnSampler,
  invalidChain,
  requireGenerator,
  withName,
} from "../pipeline/chain.ts";
import type {
  AnyName,
  ChainError,
  CustomQuantizerSentence,
  EncodedBy,
  Fits,
  GeneratedBy,
  GeneratorsOf,
  GuidanceArgument,
  Having,
  Mode,
  Narrowed,
  QuantizerArgument,
  RuledOutBy,
  SamplerArgument,
  StandIn,
} from "./chain_types.ts";
import type { GeneratorPipeline } from "../pipeline/generator_pipeline.ts";
import { load } from "../loading/load.ts";
import type { LoadOptions } from "../loading/load_options.ts";
import { chainMatching } from "./matching.ts";
import {
  type NoOptions,
  quantizerOptions,
  type QuantizerOptionsFor,
  tokenizerOptions,
  type TokenizerOptionsFor,
} from "../pipeline/methods.ts";
import {
  type GeneratorOptionsFor,
  type GuidanceOptionsByName,
  OPTIONS_OF,
  type SamplerOptionsByName,
  samplingOptions,
} from "../pipeline/sampling.ts";
import type { TokenizerPipeline } from "../pipeline/tokenizer_pipeline.ts";

const EMPTY: Chain = { names: {}, tokenizerOptions: {}, quantizerOptions: {}, generates: false, models: [] };
const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;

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

  /** An empty chain on the same host as `builder`. */
  static afresh(builder: Builder): Builder {
    return new Builder(builder.#host, EMPTY);
  }

  /** How latents become tokens: a name, or an object of your own. */
  quantizer<const Given extends AnyName<QuantizerName> | Quantizer>(
    quantizer: QuantizerArgument<Models, M, Given>,
    options?: QuantizerOptionsFor<Given>,
  ): [Given] extends [string]
    ? Builder<Narrowed<Models, "quantizer", Given>, M extends "generate" ? M : "tokenize", Tokens, RuledOut>
    : Builder<Models, "custom-quantizer"> {
    const customQuantizer = isObject(quantizer) ? checkCustomQuantizer(quantizer) : undefined;
    const names = withName(this.#chain, "quantizer", customQuantizer ? undefined : quantizer);
    return this.#with({
      names,
      customQuantizer,
      quantizerOptions: quantizerOptions(names.quantizer as QuantizerName, options),
    });
  }

  /** Adds `generate`, `stream` and `edit` to the pipeline. */
  generator<const Name extends AnyName<GeneratorName> = GeneratorsOf<Models>>(
    ...[name, options]: M extends "custom-quantizer" ? [name: ChainError<CustomQuantizerSentence>, options?: NoOptions]
      : [GeneratorsOf<Models>] extends [never]
        ? [name: ChainError<"The zoo has no generator for this chain.">, options?: NoOptions]
      : [name?: Fits<"generator", Name, GeneratorsOf<Models>>, options?: GeneratorOptionsFor<Name>]
  ): Builder<Narrowed<Models, "generator", Name>, "generate", Result, RuledOut> {
    const names = withName(this.#chain, "generator", name);
    const generatorOptions = samplingOptions(OPTIONS_OF[names.generator as GeneratorName], options, ".generator()");
    return this.#with({ names, generatorOptions, generates: true });
  }

  /** How a picture is drawn from the generator's predictions: a name, or an object of your own. */
  sampler<const Given extends AnyName<SamplerName> | Sampler | TokenSampler>(
    sampler: SamplerArgument<Models, M, RuledOut, Given>,
    options?: Given extends SamplerName ? SamplerOptionsByName[Given]
      : Given extends Sampler ? SamplerOptions
      : NoOptions,
  ): Builder<Having<Models, StandIn<Given>>, M, Result, Exclude<RuledOut, GuidanceName> | RuledOutBy<Given>> {
    requireGenerator(this.#chain, "sampler");
    const customSampler = isObject(sampler) ? sampler as Sampler | TokenSampler : undefined;
    const names = withName(
      this.#chain,
      "sampler",
      customSampler ? checkOwnSampler(customSampler, this.#chain) : sampler ?? null,
    );
    const known = customSampler && "probabilities" in customSampler ? [] : OPTIONS_OF[names.sampler as SamplerName];
    const context = customSampler ? ".sampler()" : `.sampler("${names.sampler}")`;
    return this.#with({ names, customSampler, samplerOptions: samplingOptions(known, options, context) });
  }

  /** How pictures are steered towards the prompt. */
  guidance<const Name extends AnyName<GuidanceName>>(
    name: GuidanceArgument<Models, M, RuledOut, Name>,
    options?: Name extends GuidanceName ? GuidanceOptionsByName[Name] : never,
  ): Builder<Having<Models, Name>, M, Result, Exclude<RuledOut, SamplerName> | RuledOutBy<Name>> {
    requireGenerator(this.#chain, "guidance");
    const names = withName(this.#chain, "guidance", name ?? null);
    const context = `.guidance("${names.guidance}")`;
    return this.#with({
      names,
      guidanceOptions: samplingOptions(OPTIONS_OF[names.guidance as GuidanceName], options, context),
    });
  }

  /**
   * Picks weights: a zoo id, a folder, the URL of a folder, or `hf:owner/repo@revision`. A folder or a repository
   * may also hold Janus or Stable Diffusion, as ONNX.
   * Call it again to pick a tokenizer, a quantizer, a generator and its helper each.
   */
  model<const Reference extends AnyName<ModelId> | URL>(
    reference: Reference,
  ): Builder<
    [Reference] extends [Extract<Models, { generator: string }>["id"]] ? Narrowed<Models, "id", Reference> : Models,
    M,
    [Reference, M] extends [StarterModel["id"], "tokenize"] ? EncodedBy<Narrowed<ZooModel, "id", Reference>> : Result,
    RuledOut
  > {
    if (!(reference instanceof URL || typeof reference === "string" && reference !== "")) {
      throw invalidChain(
        `.model() takes a zoo id, a folder, a URL or "hf:owner/repo", but got ${describeValue(reference)}.`,
      );
    }
    return this.#with({ models: [...this.#chain.models, reference instanceof URL ? new URL(reference) : reference] });
  }

  /** Takes the tokenizer, the quantizer, their options and the model from what they made, so that it can be decoded. */
  matching(encoded: TokenData | LatentData): Builder<Models, M, Tokens | Latents, RuledOut> {
    return this.#with(chainMatching(this.#chain, toEncoded(encoded)));
  }

  /** Gets and checks the weights, and opens them on a device. */
  load(
    options?: LoadOptions,
  ): Promise<M extends "generate" ? GeneratorPipeline<GeneratedBy<Models>> : TokenizerPipeline<Result>> {
    return load(this.#host, this.#chain, options) as Promise<never>;
  }

  // Each step's signature says what the next builder can do; the value is the same class throughout.
  #with(change: Partial<Chain>): never {
    return new Builder(this.#host, { ...this.#chain, ...change }) as never;
  }
}

/** Starts a chain. Steps that are left out get the best default for those given. */
export type TokenizerFunction = <const Name extends AnyName<TokenizerName> = never>(
  name?: Fits<"tokenizer", Name, TokenizerName>,
  options?: TokenizerOptionsFor<Name>,
) => [Name] extends [never] ? Builder
  : Builder<Narrowed<ZooModel, "tokenizer", Name>, "tokenize", EncodedBy<Narrowed<StarterModel, "tokenizer", Name>>>;

export function tokenizerOn(host: Host): TokenizerFunction {
  return (name, options) => {
    const names = withName(EMPTY, "tokenizer", name);
    const chain = { ...EMPTY, names, tokenizerOptions: tokenizerOptions(names.tokenizer as TokenizerName, options) };
    return new Builder(host, chain) as never;
  };
}
