/** Stable Diffusion's text encoder. Its null prompt is an empty text. */
import { joined, type Tensor } from "../math/tensor.ts";
import type { ModelFiles } from "../runtime/model_files.ts";
import { PretrainedGraph } from "../runtime/pretrained_graph.ts";
import { clipReader } from "./free_text.ts";
import type { PromptEncoder } from "./prompt_encoder.ts";

/** Of the text encoder of Stable Diffusion 2, whose prompts are padded with "!". */
const SECOND_WIDTH = 1024;

export async function createClipEncoder({ has, graph, json, text }: ModelFiles): Promise<PromptEncoder> {
  const encoder = new PretrainedGraph(graph("prompt"));
  const isSecond = encoder.shapeOf("last_hidden_state")?.[2] === SECOND_WIDTH;
  const reader = clipReader({
    vocabulary: await json("vocabulary"),
    textConfig: has("textConfig") ? await json("textConfig") : { pad_token: isSecond ? "!" : undefined },
    specialTokens: has("specialTokens") ? await json("specialTokens") : undefined,
    merges: has("merges") ? await text("merges") : undefined,
  });
  let lastNegative: [string, Tensor] | undefined;

  async function embed(text: string, signal: AbortSignal): Promise<Tensor> {
    const ids = reader.ids([text]);
    const input_ids = { data: Int32Array.from(ids), shape: [1, ids.length] };
    return await encoder.runRows({ input_ids }, {}, "last_hidden_state", signal);
  }

  return {
    words: reader.words,
    read: reader.read,
    async encode({ pictures, negative, signal }) {
      const against = negative?.words.join(" ") ?? "";
      const texts = [...pictures.map(({ words }) => words.join(" ")), ...pictures.map(() => against)];
      const embedded = new Map(lastNegative && [lastNegative]);
      for (const text of texts) if (!embedded.has(text)) embedded.set(text, await embed(text, signal));
      lastNegative = [against, embedded.get(against)!];
      const data = joined(texts.map((text) => embedded.get(text)!.data));
      return { data, shape: lastNegative[1].shape.with(0, texts.length) };
    },
  };
}
