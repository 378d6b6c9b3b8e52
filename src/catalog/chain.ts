/** What a builder has been told, as plain data. */
import { alternatives, invalidChain, PixloomError, quote } from "../errors.ts";
import type { SamplerKind } from "../generators/factory.ts";
import type { Stage } from "./catalog.ts";
import { type CustomMethods, type MethodNames, modelsFor } from "./compatibility.ts";
import type { GuidanceTraits } from "./entry.ts";
import type { OptionValues } from "./options.ts";

export interface Chain {
  readonly names: MethodNames;
  readonly custom: CustomMethods;
  /** They have been checked against the stage's entry. */
  readonly options: { readonly [Name in Stage]?: OptionValues };
  readonly generates: boolean;
  /** The side to which pictures are brought, where no model has the size that was asked for. */
  readonly side?: number | undefined;
  readonly models: readonly (string | URL)[];
  /** A model outside the zoo that a file asks for, and that only `.model()` may supply. */
  readonly wantedModel?: string | undefined;
}

/** What a chain picks its models from, to begin a sentence. */
export function holderOf(family: string | undefined): string {
  return family ? `The family "${family}"` : "The zoo";
}

/** Says which chains have a `stage`, for one that has none. */
export function withoutAny(stage: Stage, { tokenizer, quantizer, family }: MethodNames): string {
  const having = modelsFor({ family }).filter((model) =>
    model.id && model[stage === "quantizer" ? stage : "generator"]
  );
  const chains = having.map((model) =>
    [model.tokenizer, stage !== "quantizer" && model.quantizer].filter(Boolean).join(" → ")
  );
  const given = quote([tokenizer, quantizer].filter(Boolean).join(" → "));
  return `${holderOf(family)} has no ${stage} for ${given}, only for ${alternatives([...new Set(chains)])}.`;
}

export function customSamplerMisfit(kind: SamplerKind): PixloomError {
  const [has, needs] = kind === "tokens" ? ["probabilities", "sample"] : ["sample", "probabilities"];
  return invalidChain(`Your own sampler has ${has}(), but this chain's generator needs one with ${needs}().`);
}

/** The builder asks with the options that it was given, and loading again with the models' defaults. */
export function checkGuidance(
  name: string,
  { fixedScale, latentsOnly }: GuidanceTraits,
  { options }: Chain,
  mayDrawLatents: boolean,
): void {
  if (fixedScale && options.guidance?.scale !== undefined) {
    throw new PixloomError("invalid-option", `.guidance("${name}"): ${fixedScale}`);
  }
  if (latentsOnly && !mayDrawLatents) throw invalidChain(latentsOnly);
}
