// Janus in transformers.js, timed on request.
import { basename, dirname } from "node:path";
import { AutoProcessor, env, MultiModalityCausalLM } from "@huggingface/transformers";
import { answerRequests } from "./answering.mjs";

let processor, model;

/** Its own null prompt is all padding, and masked. DeepSeek's, which Pixloom has, costs the same. */
function useDeepSeeksNullPrompt() {
  const prepare = model.prepare_inputs_for_generation.bind(model);
  model.prepare_inputs_for_generation = (...given) => {
    const inputs = prepare(...given);
    if (inputs.past_key_values) return inputs;
    const { data, dims: [, length] } = inputs.input_ids;
    for (const at of [0, length - 1]) data[length + at] = data[at];
    inputs.attention_mask.data.fill(1n);
    return inputs;
  };
}

/** Takes the tokens `ids`, so that one near tie cannot part the sides for good, and notes how many it likes better. */
const following = (ids, ranks) => (_, logits) => {
  const id = ids[ranks.length];
  ranks.push(logits.data.filter((logit) => logit > logits.data[id]).length);
  logits.data.fill(-Infinity)[id] = 0;
  return logits;
};

const WORK = {
  async prepare({ model: folder, dtype, threads }) {
    Object.assign(env, { localModelPath: dirname(folder), allowRemoteModels: false });
    processor = await AutoProcessor.from_pretrained(basename(folder));
    const session_options = { intraOpNumThreads: threads };
    const others = ["prepare_inputs_embeds", "lm_head", "gen_head", "gen_img_embeds", "image_decode"];
    const dtypes = { language_model: dtype, ...Object.fromEntries(others.map((graph) => [graph, "fp32"])) };
    model = await MultiModalityCausalLM.from_pretrained(basename(folder), { dtype: dtypes, session_options });
    useDeepSeeksNullPrompt();
  },

  async generate({ prompt, tokens, scale, temperature, topK, follows }) {
    const inputs = await processor([{ role: "<|User|>", content: prompt }], { chat_template: "text_to_image" });
    const lengths = { min_new_tokens: tokens, max_new_tokens: tokens, eos_token_id: null };
    const sampling = { do_sample: true, guidance_scale: scale, temperature, top_k: topK };
    const ranks = [];
    const logits_processor = follows ? [following(follows, ranks)] : null;
    const [{ data }] = await model.generate_images({ ...inputs, ...lengths, ...sampling, logits_processor });
    return { ranks, reds: Array.from({ length: Math.ceil(data.length / 3000) }, (_, index) => data[3000 * index]) };
  },
};

await answerRequests(`transformers.js ${env.version}`, WORK);
