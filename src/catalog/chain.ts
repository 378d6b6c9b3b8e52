/** What a builder has been told, as plain data. */
import { MODELS } from "../../zoo/starters.ts";
import { alternatives, invalidChain, type PixloomError, quote } from "../errors.ts";
import type { SamplerKind } from "../generators/factory.ts";
import type { Stage } from "./catalog.ts";
import type { CustomMethods, MethodNames } from "./compatibility.ts";
import type { OptionValues } from "./options.ts";

export interface Chain {
  readonly names: MethodNames;
  readonly custom: CustomMethods;
  /** They have been checked against the stage's entry. */
  readonly options: { readonly [Name in Stage]?: OptionValues };
  readonly generates: boolean;
  readonly models: readonly (string | URL)[];
  /** A model outside the zoo that a file asks for, and that only `.model()` may supply. */
  readonly wantedModel?: string | undefined;
}

/** Says which chains have a `stage`, for one that has none. */
export function withoutAny(stage: Stage, { tokenizer, quantizer }: MethodNames): string {
  const having = MODELS.filter((model) => model[stage === "quantizer" ? stage : "generator"]);
  const chains = having.map((model) =>
    [model.tokenizer, stage !== "quantizer" && model.quantizer].filter(Boolean).join(" → ")
  );
  const given = quote([tokenizer, quantizer].filter(Boolean).join(" → "));
  return `The zoo has no ${stage} for ${given}, only for ${alternatives([...new Set(chains)])}.`;
}

export function customSamplerMisfit(kind: SamplerKind): PixloomError {
  const [has, needs] = kind === "tokens" ? ["probabilities", "sample"] : ["sample", "probabilities"];
  return invalidChain(`Your own sampler has ${has}(), but this chain's generator needs one with ${needs}().`);
}
