/** The one description of the zoo. The builder's types, its run-time checks, CLI help and the docs derive from it. */

/** Each generator's samplers and guidance methods, the default first. */
export const GENERATORS = {
  bitdance: { samplers: ["tada", "euler", "multistep", "sde"], guidance: ["cfg"] },
} as const;

/** The starter models. Of those that fit a chain, the first is its default. One without a quantizer is continuous. */
export const MODELS = [
  { id: "conv-group-vq-1", tokenizer: "conv", quantizer: "group-vq", generator: undefined },
  { id: "conv-vq-1", tokenizer: "conv", quantizer: "vq", generator: undefined },
  { id: "conv-pq-1", tokenizer: "conv", quantizer: "pq", generator: undefined },
  { id: "conv-rq-1", tokenizer: "conv", quantizer: "rq", generator: undefined },
  { id: "conv-fsq-1", tokenizer: "conv", quantizer: "fsq", generator: undefined },
  { id: "conv-binary-1", tokenizer: "conv", quantizer: "binary", generator: undefined },
  { id: "conv-binary32-1", tokenizer: "conv", quantizer: "binary", generator: undefined },
  { id: "conv-bsq-1", tokenizer: "conv", quantizer: "bsq", generator: undefined },
  { id: "conv-multi-scale-1", tokenizer: "conv", quantizer: "multi-scale", generator: undefined },
  { id: "movq-vq-1", tokenizer: "movq", quantizer: "vq", generator: undefined },
  { id: "wavelet-1", tokenizer: "wavelet", quantizer: undefined, generator: undefined },
  { id: "bright-1", tokenizer: "bright", quantizer: undefined, generator: undefined },
  { id: "fae-1", tokenizer: "fae", quantizer: undefined, generator: undefined },
  { id: "bitdance-group-vq-1", tokenizer: "conv", quantizer: "group-vq", generator: "bitdance" },
] as const;

export type ZooModel = (typeof MODELS)[number];
export type ModelId = ZooModel["id"];
export type TokenizerName = ZooModel["tokenizer"];
export type QuantizerName = NonNullable<ZooModel["quantizer"]>;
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

/** The names that `step` may take beside the other names in `choice`, the default first. There may be none. */
export function namesFor(step: Step, choice: Choice = {}): string[] {
  const names = modelsFor({ ...choice, [step]: undefined }).flatMap((model): string | readonly string[] => {
    if (step !== "sampler" && step !== "guidance") return model[step] ?? [];
    return model.generator ? GENERATORS[model.generator][step === "sampler" ? "samplers" : "guidance"] : [];
  });
  return [...new Set(names)];
}
