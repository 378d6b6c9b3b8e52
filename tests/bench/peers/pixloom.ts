/** Pixloom in a process of its own, as the peers are, so that its peak memory is its own too. */
import { type GenerateOptions, type LoadOptions, tokenizer, type Tokens } from "../../../mod.ts";
import type { AnyGeneratorPipeline } from "../../../src/pipeline/generator_pipeline.ts";
import { answerRequests } from "./answering.mjs";

interface Settings extends Pick<LoadOptions, "dtype" | "fastMath" | "threads"> {
  /** A generator's id or folder. */
  readonly model: string;
  readonly sampling?: object;
}

let pipeline: AnyGeneratorPipeline;

await answerRequests("Pixloom", {
  async prepare({ model, sampling, dtype, fastMath, threads }: Settings) {
    const chain = tokenizer().model(model).generator();
    const options = { device: "cpu", dtype, fastMath, threads } as const;
    pipeline = await (sampling ? chain.sampler("categorical", sampling) : chain).load(options);
  },

  async generate({ prompt, scale, count }: GenerateOptions) {
    const { images: [{ data, tokens }] } = await pipeline.generate({ prompt, scale, count, seed: 7 });
    const reds = Array.from({ length: Math.ceil(data.length / 4000) }, (_, index) => data[4000 * index]);
    return { reds, ids: [...(tokens as Tokens).ids ?? []] };
  },
});
