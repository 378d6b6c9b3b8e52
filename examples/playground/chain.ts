/** The chain that the pickers describe. */
import type { Device, GeneratorPipeline, Latents, TokenizerPipeline, Tokens } from "pixloom";

/** A step that the chain lacks is empty. */
export type Settings = Record<"tokenizer" | "quantizer" | "generator" | "sampler" | "guidance", string> & {
  size: number | undefined;
  device: Device | "auto";
  options: Record<"sampler" | "guidance", Record<string, number | string | boolean>>;
};

export type Pipeline = GeneratorPipeline<Tokens | Latents> | TokenizerPipeline<Tokens | Latents>;
