/** What a builder has been told, and the run-time twin of the checks in `chain_types.ts`. */
import * as z from "zod";
import { type Choice, namesFor, type Step } from "../../zoo/catalog.ts";
import { alternatives, PixloomError } from "../errors.ts";
import type { CfgOptions } from "../guidance/cfg.ts";
import type { Quantizer } from "../quantizers/quantizer.ts";
import type { Sampler } from "../samplers/sampler.ts";
import { callback, describeValue, validate, wholeNumber } from "../validation.ts";
import type { ChosenSampler } from "./methods.ts";

export interface Chain {
  readonly names: Choice;
  readonly generates: boolean;
  readonly ownQuantizer?: Quantizer | undefined;
  readonly sampler?: ChosenSampler | undefined;
  readonly guidance?: CfgOptions | undefined;
  readonly models: readonly (string | URL)[];
}

export function invalidChain(message: string): PixloomError {
  return new PixloomError("invalid-chain", message);
}

/** The chain's names with `name` added, or an error that lists what would fit. */
export function withName(chain: Chain, step: Step, name: unknown): Choice {
  const fitting = namesFor(step, chain.names);
  if (name === undefined || fitting.includes(name as string)) return { ...chain.names, [step]: name };
  const fault = namesFor(step).includes(name as string)
    ? `The ${step} ${describeValue(name)} does not fit the rest of this chain.`
    : `There is no ${step} ${describeValue(name)}.`;
  throw invalidChain(`${fault} Use ${alternatives(fitting)}.`);
}

export function requireGenerator(chain: Chain, step: "sampler" | "guidance"): void {
  if (chain.generates) return;
  throw invalidChain(`Call .generator() before .${step}(). Use ${alternatives(namesFor("generator", chain.names))}.`);
}

export function rejectOwnQuantizerWithGenerator(chain: Chain): Chain {
  if (!chain.generates || !chain.ownQuantizer) return chain;
  const fitting = alternatives(namesFor("quantizer", chain.names));
  throw invalidChain(`No generator was trained on the tokens of your own quantizer. Use ${fitting}.`);
}

const ownName = z.string({ error: "must be text" }).min(1).max(100);

export function checkOwnQuantizer(quantizer: object): Quantizer {
  const methods = { quantize: callback(), dequantize: callback() };
  const schema = z.object({ name: ownName, codebookId: ownName.optional(), bits: wholeNumber(1, 32), ...methods });
  validate(schema, quantizer, "Your own quantizer", "invalid-chain");
  return quantizer as Quantizer;
}

export function checkOwnSampler(sampler: object): Sampler {
  validate(z.object({ name: ownName, sample: callback() }), sampler, "Your own sampler", "invalid-chain");
  return sampler as Sampler;
}
