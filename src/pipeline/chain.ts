/** What a builder has been told, and the run-time twin of the checks in `chain_types.ts`. */
import * as z from "zod/mini";
import { type MethodNames, MODELS, namesFor, type Stage } from "../../zoo/catalog.ts";
import type { SamplingOptions } from "../../zoo/sampling.ts";
import { alternatives, PixloomError, quote } from "../errors.ts";
import type { Quantizer } from "../quantizers/quantizer.ts";
import type { TokenSampler } from "../samplers/categorical.ts";
import type { Sampler } from "../samplers/sampler.ts";
import type { WaveletOptions } from "../tokenizers/wavelet.ts";
import { MAX_BITS } from "../tokens/bits.ts";
import { callback, describeValue, validate, wholeNumber } from "../validation.ts";
import type { QuantizerOptions } from "./methods.ts";

export interface Chain {
  readonly names: MethodNames;
  readonly generates: boolean;
  readonly tokenizerOptions: WaveletOptions;
  readonly quantizerOptions: QuantizerOptions;
  readonly customQuantizer?: Quantizer | undefined;
  readonly generatorOptions?: SamplingOptions;
  /** `names.sampler` is then a built-in one that fits the same generators. */
  readonly customSampler?: Sampler | TokenSampler | undefined;
  readonly samplerOptions?: SamplingOptions;
  readonly guidanceOptions?: SamplingOptions;
  readonly models: readonly (string | URL)[];
  /** A model outside the zoo that a file asks for, and that only `.model()` may supply. */
  readonly wantedModel?: string | undefined;
}

export function invalidChain(message: string): PixloomError {
  return new PixloomError("invalid-chain", message);
}

/** Says which chains have a `step`, for one that has none. */
export function withoutAny(stage: Stage, { tokenizer, quantizer }: MethodNames): string {
  const having = MODELS.filter((model) => model[stage === "quantizer" ? stage : "generator"]);
  const chains = having.map((model) =>
    [model.tokenizer, stage !== "quantizer" && model.quantizer].filter(Boolean).join(" → ")
  );
  const given = quote([tokenizer, quantizer].filter(Boolean).join(" → "));
  return `The zoo has no ${stage} for ${given}, only for ${alternatives([...new Set(chains)])}.`;
}

/** The chain's names with `name` added, or an error that lists what would fit. */
export function withName(chain: Chain, stage: Stage, name: unknown): MethodNames {
  const fitting = namesFor(stage, chain.names)
    .filter((each) => !chain.generates || namesFor("generator", { ...chain.names, [stage]: each }).length > 0);
  if (name === undefined || fitting.includes(name as string)) return { ...chain.names, [stage]: name };
  const fault = namesFor(stage).includes(name as string)
    ? `The ${stage} ${describeValue(name)} does not fit the rest of this chain.`
    : `There is no ${stage} ${describeValue(name)}.`;
  throw invalidChain(
    `${fault} ${fitting.length > 0 ? `Use ${alternatives(fitting)}.` : withoutAny(stage, chain.names)}`,
  );
}

export function requireGenerator(chain: Chain, stage: "sampler" | "guidance"): void {
  if (chain.generates) return;
  throw invalidChain(`Call .generator() before .${stage}(). Use ${alternatives(namesFor("generator"))}.`);
}

/** A generator needs the very tokens that it was trained on. */
export function checkGeneratorFits(chain: Chain): Chain {
  if (!chain.generates) return chain;
  if (namesFor("generator", chain.names).length === 0) throw invalidChain(withoutAny("generator", chain.names));
  if (!chain.customQuantizer) return chain;
  const fitting = alternatives(namesFor("quantizer", { generator: namesFor("generator", chain.names)[0] }));
  throw invalidChain(`No generator was trained on the tokens of your own quantizer. Use ${fitting}.`);
}

const ownName = z.string({ error: "must be text" }).check(z.minLength(1), z.maxLength(100));

export function checkCustomQuantizer(quantizer: object): Quantizer {
  const methods = { quantize: callback(), dequantize: callback(), idShape: z.optional(callback()) };
  const schema = z.object({
    name: ownName,
    codebookId: z.optional(ownName),
    bits: wholeNumber(1, MAX_BITS),
    ...methods,
  });
  validate(schema, quantizer, "Your own quantizer", "invalid-chain");
  return quantizer as Quantizer;
}

/** Gives the name of the built-in sampler that it stands in for. */
export function checkOwnSampler(sampler: object, { names }: Chain): "sde" | "categorical" {
  const [standIn, method] = "probabilities" in sampler
    ? ["categorical", "probabilities"] as const
    : ["sde", "sample"] as const;
  validate(z.object({ name: ownName, [method]: callback() }), sampler, "Your own sampler", "invalid-chain");
  if (namesFor("sampler", names).includes(standIn)) return standIn;
  throw ownSamplerMisfit(standIn);
}

export function ownSamplerMisfit(standIn: string): PixloomError {
  const [has, needs] = standIn === "categorical" ? ["probabilities", "sample"] : ["sample", "probabilities"];
  return invalidChain(`Your own sampler has ${has}(), but this chain's generator needs one with ${needs}().`);
}
