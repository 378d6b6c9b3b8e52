/** Embeds a prompt for Janus's language model. Prompts differ in length, so a batch holds one. */
import { zeros } from "../math/tensor.ts";
import type { ModelFiles } from "../runtime/model_files.ts";
import { PretrainedGraph } from "../runtime/pretrained_graph.ts";
import { janusReader } from "./free_text.ts";
import type { PromptEncoder } from "./prompt_encoder.ts";

export async function createJanusEncoder({ graph, json }: ModelFiles): Promise<PromptEncoder> {
  const reader = janusReader({
    vocabulary: await json("vocabulary"),
    textConfig: await json("textConfig"),
    processor: await json("processor"),
    config: await json("config"),
  });
  const embedder = new PretrainedGraph(graph("prompt"));

  function axisOf(input: string, axis: number, otherwise: number): number {
    const length = embedder.shapeOf(input)?.[axis];
    return typeof length === "number" ? length : otherwise;
  }

  return {
    words: reader.words,
    read: reader.read,
    async encode({ pictures: [picture], signal }) {
      const ids = reader.ids(picture!.words);
      // DeepSeek's null prompt keeps the first token and the last, and attends to the padding between them.
      const blank = ids.map((id, index) => index === 0 || index === ids.length - 1 ? id : reader.padding);
      const input_ids = { data: Int32Array.from([...ids, ...blank]), shape: [2, ids.length] };
      // Where only the graph that also reads pictures can embed text, it is given none.
      const pictureShape = [3, 384, 384].map((usual, axis) => axisOf("pixel_values", axis + 2, usual));
      const noPictures = {
        pixel_values: zeros([0, 0, ...pictureShape]),
        images_seq_mask: zeros([1, ids.length]),
        images_emb_mask: zeros([1, 0, axisOf("images_emb_mask", 2, reader.imageTokens)]),
      };
      return (await embedder.run({ input_ids, ...noPictures }, signal)).floats("inputs_embeds");
    },
  };
}
