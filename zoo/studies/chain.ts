/** What the studies' scripts share: chains that are named in JSON, and the pipe that brings them. */
import process from "node:process";
import { createInterface } from "node:readline";
import type { GeneratorContender } from "../../evaluate.ts";
import { tokenizer } from "../../mod.ts";
import { independentBits } from "./independent_bits.ts";

type Stage = readonly [name: string, options?: object];

export interface NamedChain {
  readonly model: string;
  readonly quantizer?: string;
  readonly generator?: Stage;
  readonly sampler?: Stage | null;
  readonly guidance?: Stage;
}

/** The names are known only now, so the builder checks them as it loads. */
export function chainOf({ model, quantizer, generator, sampler, guidance }: NamedChain): GeneratorContender["chain"] {
  const named = tokenizer().model(model);
  const base = (quantizer ? named.quantizer(quantizer as "binary") as unknown as typeof named : named)
    .generator(...(generator ?? []) as []).guidance(...(guidance ?? ["cfg"]) as ["cfg"]);
  if (!sampler) return base;
  return sampler[0] === independentBits.name ? base.sampler(independentBits) : base.sampler(...sampler as ["euler"]);
}

/** Each line of JSON that comes in gets one as its answer. */
export async function answerJobs<Job>(answer: (job: Job) => Promise<unknown>): Promise<void> {
  for await (const line of createInterface({ input: process.stdin })) {
    console.log(JSON.stringify(await answer(JSON.parse(line))));
  }
}
