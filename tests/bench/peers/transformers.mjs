// Janus in transformers.js, timed on request.
import { basename, dirname } from "node:path";
import { AutoProcessor, env, MultiModalityCausalLM } from "@huggingface/transformers";
import { answerRequests } from "./answering.mjs";

let processor, model;

const WORK = {
  async prepare({ folder, dtype, threads }) {
    Object.assign(env, { localModelPath: dirname(folder), allowRemoteModels: false });
    processor = await AutoProcessor.from_pretrained(basename(folder));
    const session_options = { intraOpNumThreads: threads };
    const others = ["prepare_inputs_embeds", "lm_head", "gen_head", "gen_img_embeds", "image_decode"];
    const dtypes = { language_model: dtype, ...Object.fromEntries(others.map((graph) => [graph, "fp32"])) };
    model = await MultiModalityCausalLM.from_pretrained(basename(folder), { dtype: dtypes, session_options });
  },

  async generate({ prompt, tokens, scale, temperature, topK }) {
    const inputs = await processor([{ role: "<|User|>", content: prompt }], { chat_template: "text_to_image" });
    const lengths = { min_new_tokens: tokens, max_new_tokens: tokens, eos_token_id: null };
    const sampling = { do_sample: true, guidance_scale: scale, temperature, top_k: topK };
    const [image] = await model.generate_images({ ...inputs, ...lengths, ...sampling });
    return { width: image.width, height: image.height };
  },
};

await answerRequests(`transformers.js ${env.version}`, WORK);
