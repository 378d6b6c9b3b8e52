/** A chain as plain data, which pickers fill in and a worker builds. */
import {
  type Device,
  type FamilyName,
  type GeneratorPipeline,
  type Latents,
  type LoadOptions,
  readPxl,
  type Stage,
  tokenizer,
  type TokenizerPipeline,
  type Tokens,
} from "pixloom";

export type Options = Record<string, number | string | boolean>;

/** A step that is left out gets its default. */
export interface Settings extends Partial<Record<Stage, string>> {
  size?: number;
  family?: FamilyName | undefined;
  /** Others' weights, as for `.model()`. */
  source?: string;
  device?: Device | "auto";
  options?: Record<"sampler" | "guidance", Options>;
  /** In place of all steps: a file whose own chain is wanted. */
  pxl?: Uint8Array;
}

export type Encoded = Tokens | Latents;
export type Generator = GeneratorPipeline<Encoded>;
export type Pipeline = Generator | TokenizerPipeline<Encoded>;

interface Loadable {
  load(options?: LoadOptions): Promise<Pipeline>;
}

/** The names come from pickers, so the builder checks them at run time. This is it without its compile errors. */
type Unchecked = Loadable & { [Name in Stage | "model"]: (name: string | undefined, options?: object) => Unchecked };

export function chainOf(settings: Settings): Loadable {
  const { quantizer, generator, sampler, guidance, options, size, pxl } = settings;
  const model = settings.family ?? settings.source;
  if (pxl) return tokenizer().matching(readPxl(pxl));
  let chain = (tokenizer as (name: string | undefined) => object)(settings.tokenizer) as Unchecked;
  if (model) chain = chain.model(model);
  if (quantizer) chain = chain.quantizer(quantizer);
  if (generator) chain = chain.generator(generator, { size });
  if (sampler) chain = chain.sampler(sampler, options?.sampler);
  return guidance ? chain.guidance(guidance, options?.guidance) : chain;
}

export function isValid(settings: Settings): boolean {
  try {
    return Boolean(chainOf(settings));
  } catch {
    return false;
  }
}

export function codeOf(settings: Settings): string {
  const given: Record<string, object> = { generator: { size: settings.size }, ...settings.options };
  const stages = ["tokenizer", "quantizer", "generator", "sampler", "guidance"] as const;
  const steps = stages.filter((stage) => settings[stage]).map((stage) => {
    const options = Object.entries(given[stage] ?? {}).map(([name, value]) => `${name}: ${JSON.stringify(value)}`);
    return `${stage}("${settings[stage]}"${options.length > 0 ? `, { ${options.join(", ")} }` : ""})`;
  });
  return steps.toSpliced(1, 0, ...settings.family ? [`model("${settings.family}")`] : []).join("\n  .");
}
