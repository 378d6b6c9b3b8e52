// Janus in transformers.js, timed on request. One JSON line in gives one line out.
import { basename, dirname } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { AutoProcessor, env, MultiModalityCausalLM } from "@huggingface/transformers";

let processor, model;

const WORK = {
  async prepare({ folder, threads }) {
    Object.assign(env, { localModelPath: dirname(folder), allowRemoteModels: false });
    processor = await AutoProcessor.from_pretrained(basename(folder));
    const session_options = { intraOpNumThreads: threads };
    model = await MultiModalityCausalLM.from_pretrained(basename(folder), { dtype: "fp32", session_options });
  },

  async generate({ prompt, tokens, scale, temperature, topK }) {
    const inputs = await processor([{ role: "<|User|>", content: prompt }], { chat_template: "text_to_image" });
    const lengths = { min_new_tokens: tokens, max_new_tokens: tokens, eos_token_id: null };
    const sampling = { do_sample: true, guidance_scale: scale, temperature, top_k: topK };
    const [image] = await model.generate_images({ ...inputs, ...lengths, ...sampling });
    return [image.width, image.height];
  },
};

console.log(JSON.stringify({ version: `transformers.js ${env.version}` }));
for await (const line of createInterface({ input: process.stdin })) {
  const request = JSON.parse(line);
  const start = performance.now();
  const result = await WORK[request.work](request);
  console.log(JSON.stringify({ milliseconds: performance.now() - start, result }));
}
