/** Holds the pipeline, so that the page stays responsive. */
import { type LoadOptions, type Stage, tokenizer } from "pixloom";
import { exposeChain } from "pixloom/worker";
import type { Pipeline, Settings } from "./chain.ts";

/** The names come from pickers, so the builder checks them at run time. This is it without its compile errors. */
type Unchecked =
  & { load(options?: LoadOptions): Promise<Pipeline> }
  & { [Name in Stage]: (name: string | undefined, options?: object) => Unchecked };

exposeChain((settings: Settings) => {
  const { quantizer, generator, sampler, guidance, options, size } = settings;
  let chain = (tokenizer as unknown as Unchecked["tokenizer"])(settings.tokenizer || undefined);
  if (quantizer) chain = chain.quantizer(quantizer);
  if (!generator) return chain;
  return chain.generator(generator, { size }).sampler(sampler, options.sampler).guidance(guidance, options.guidance);
});
