/** Pixloom in a process of its own, as the peers are, so that its peak memory is its own too. */
import { tokenizer } from "../../../mod.ts";
import { answerRequests } from "./answering.mjs";

let pipeline;

await answerRequests("Pixloom", {
  async prepare({ folder, model = folder, generator, options, sampling, dtype, threads }) {
    const chain = (model ? tokenizer().model(model) : tokenizer()).generator(generator, options);
    pipeline = await (sampling ? chain.sampler("categorical", sampling) : chain).load({
      device: "cpu",
      dtype,
      threads,
    });
  },

  async generate({ prompt, scale, count }) {
    const { images: [{ width, height, data }] } = await pipeline.generate({ prompt, scale, count, seed: 7 });
    return { width, height, reds: [...data.filter((_, index) => index % 4000 === 0)] };
  },
});
