/** Stable Diffusion's text encoder. Its null prompt is an empty text. */
import type { ModelFiles } from "../runtime/model_files.ts";
import { PretrainedGraph } from "../runtime/pretrained_graph.ts";
import { clipReader } from "./free_text.ts";
import type { PromptEncoder } from "./prompt_encoder.ts";

export async function createClipEncoder({ has, graph, json, text }: ModelFiles): Promise<PromptEncoder> {
  const reader = clipReader({
    vocabulary: await json("vocabulary"),
    textConfig: await json("textConfig"),
    specialTokens: has("specialTokens") ? await json("specialTokens") : undefined,
    merges: await text("merges"),
  });
  const encoder = new PretrainedGraph(graph("prompt"));
  return {
    words: reader.words,
    read: reader.read,
    async encode({ pictures, negative, signal }) {
      const against = reader.ids(negative?.words ?? []);
      const rows = [...pictures.map(({ words }) => reader.ids(words)), ...pictures.map(() => against)];
      const input_ids = { data: Int32Array.from(rows.flat()), shape: [rows.length, against.length] };
      return (await encoder.run({ input_ids }, signal)).floats("last_hidden_state");
    },
  };
}
