/** Encodes prompts for the avatar models. They get the traits that a prompt speaks of, and decide the rest themselves. */
import type { ModelFiles } from "../../runtime/model_files.ts";
import type { Prompt, PromptEncoder } from "../prompt_encoder.ts";
import { AvatarReader } from "./reader.ts";
import { wordsOf } from "./traits.ts";

/** An edit's source prompt comes without a choice, and so with only what all its choices share. */
function wordsFor({ words, understood }: Prompt): readonly string[] {
  if (!understood?.traits) return words;
  return wordsOf({ ...understood.traits, ...understood.style && { style: understood.style } });
}

export async function createAvatarEncoder({ graph, json }: ModelFiles): Promise<PromptEncoder> {
  const reader = new AvatarReader(await json("vocabulary"));
  const embedder = graph("prompt");
  return {
    words: reader.words,
    styles: reader.styles,
    read: (prompt, options) => reader.read(prompt, options),
    async encode({ pictures, signal }) {
      const rows = pictures.map((each) => reader.ids(wordsFor(each)));
      const length = Math.max(1, ...rows.map((ids) => ids.length));
      // Id 0 pads, and padding alone is the null prompt.
      const words = { data: new Int32Array(2 * rows.length * length), shape: [2 * rows.length, length] };
      rows.forEach((ids, row) => words.data.set(ids, row * length));
      return (await embedder.run({ words }, signal)).floats("condition");
    },
  };
}
