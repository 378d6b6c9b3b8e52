/** Encodes prompts for the avatar models. They get the traits that a prompt speaks of, and decide the rest themselves. */
import type { ModelFiles } from "../../runtime/model_files.ts";
import type { Prompt, PromptEncoder } from "../prompt_encoder.ts";
import { edited } from "./edited.ts";
import { AvatarReader } from "./reader.ts";
import { splitWord, wordsOf } from "./traits.ts";

/** An edit's source prompt comes without a choice, and so with only what all its choices share. */
function wordsFor({ words, understood }: Prompt): readonly string[] {
  if (!understood?.traits) return words;
  const { traits, style } = understood;
  // A hat of the seed's choosing would hide that.
  const bare = traits.hairLength === "bald" && !traits.headwearColour && { headwear: "none" };
  return wordsOf({ ...bare, ...traits, ...style && { style } });
}

const traitsOf = (prompt: Prompt): Record<string, string> => Object.fromEntries(wordsFor(prompt).map(splitWord));

export async function createAvatarEncoder({ graph, json }: ModelFiles): Promise<PromptEncoder> {
  const reader = new AvatarReader(await json("vocabulary"));
  const embedder = graph("prompt");
  return {
    words: reader.words,
    styles: reader.styles,
    read: (prompt, options) => reader.read(prompt, options),
    afterEdit(source, asked) {
      return { prompt: asked.prompt, words: wordsOf(edited(traitsOf(source), traitsOf(asked))) };
    },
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
