/** The one description of the zoo. The builder's types, its run-time checks, CLI help and the docs derive from it. */

/** Each generator's samplers and guidance methods, the default first. */
export const GENERATORS = {
  bitdance: { samplers: ["tada", "euler", "multistep", "sde"], guidance: ["cfg"] },
} as const;

/** The starter models. Of those that fit a chain, the first is its default. */
export const MODELS = [
  { id: "conv-group-vq-1", tokenizer: "conv", quantizer: "group-vq", generator: undefined },
  { id: "bitdance-group-vq-1", tokenizer: "conv", quantizer: "group-vq", generator: "bitdance" },
] as const;

export type ZooModel = (typeof MODELS)[number];
export type ModelId = ZooModel["id"];
export type TokenizerName = ZooModel["tokenizer"];
export type QuantizerName = ZooModel["quantizer"];
export type GeneratorName = keyof typeof GENERATORS;
export type SamplerName<Generator extends GeneratorName = GeneratorName> =
  (typeof GENERATORS)[Generator]["samplers"][number];
export type GuidanceName<Generator extends GeneratorName = GeneratorName> =
  (typeof GENERATORS)[Generator]["guidance"][number];

export type Step = "tokenizer" | "quantizer" | "generator" | "sampler" | "guidance";
/** The names given so far. */
export type Choice = { readonly [Name in Step]?: string | undefined };

/** The starter models that agree with every name in `choice`. */
export function modelsFor(choice: Choice): ZooModel[] {
  return MODELS.filter((model) =>
    (["tokenizer", "quantizer", "generator"] as const).every((step) =>
      [undefined, model[step]].includes(choice[step] as never)
    )
  );
}

/** The names that `step` may take beside the other names in `choice`, the default first. */
export function namesFor(step: Step, choice: Choice = {}): string[] {
  const names = modelsFor({ ...choice, [step]: undefined }).flatMap((model): readonly string[] => {
    if (step === "tokenizer" || step === "quantizer") return [model[step]];
    if (model.generator === undefined) return [];
    if (step === "generator") return [model.generator];
    return GENERATORS[model.generator][step === "sampler" ? "samplers" : "guidance"];
  });
  return [...new Set(names)];
}
