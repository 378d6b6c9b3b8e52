/** Encodes prompts for the models that know a fixed list of words, or of classes. */
import type { ModelFiles } from "../runtime/model_files.ts";
import type { PromptEncoder, PromptReader } from "./prompt_encoder.ts";

async function readerOf(vocabulary: unknown): Promise<PromptReader> {
  if (Object.hasOwn(Object(vocabulary), "classes")) return (await import("./classes.ts")).classReader(vocabulary);
  return new (await import("./prompt.ts")).Vocabulary(vocabulary);
}

export async function createVocabularyEncoder({ graph, json }: ModelFiles): Promise<PromptEncoder> {
  const reader = await readerOf(await json("vocabulary"));
  const embedder = graph("prompt");
  return {
    words: reader.words,
    read: (prompt) => reader.read(prompt),
    async encode({ pictures, signal }) {
      const rows = pictures.map(({ words }) => reader.ids(words));
      const length = Math.max(1, ...rows.map((ids) => ids.length));
      // Id 0 pads, and padding alone is the null prompt.
      const words = { data: new Int32Array(2 * rows.length * length), shape: [2 * rows.length, length] };
      rows.forEach((ids, row) => words.data.set(ids, row * length));
      return (await embedder.run({ words }, signal)).floats("condition");
    },
  };
}
