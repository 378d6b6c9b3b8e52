/**
 * The first part of both 128 px icon generators, and nearly all their weights: a network that has learnt each drawing by
 * heart. It turns a drawing's id into that drawing's latents, the "sketch", which the rest of a generator paints.
 */
import type { ModelFiles } from "../runtime/model_files.ts";
import { createIconEncoder } from "../text/icons/encoder.ts";
import type { PromptEncoder } from "../text/prompt_encoder.ts";

/** Generators, users' own too, get their conditioning from `encode`. Released models have the memory as `prompt`. */
export async function withDrawingMemory(files: ModelFiles): Promise<PromptEncoder> {
  const { ids, ...reader } = await createIconEncoder(files);
  const memory = files.graph("prompt");
  return {
    ...reader,
    encode: async ({ pictures, signal }) => (await memory.run({ ids: ids(pictures) }, signal)).floats("condition"),
  };
}
