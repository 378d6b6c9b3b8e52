/** The prompt encoders, by the names that a generator's manifest may give as `promptEncoder`. */
import type { EntryOfStage, PromptEncoderEntry } from "./entry.ts";

const vocabulary: PromptEncoderEntry = {
  files: ["prompt", "vocabulary"],
  load: async () => (await import("../text/vocabulary_encoder.ts")).createVocabularyEncoder,
};

const clip: PromptEncoderEntry = {
  files: ["prompt", "vocabulary"],
  load: async () => (await import("../text/clip_encoder.ts")).createClipEncoder,
};

const janus: PromptEncoderEntry = {
  files: ["prompt", "vocabulary", "textConfig", "processor", "config"],
  load: async () => (await import("../text/janus_encoder.ts")).createJanusEncoder,
};

const icons: PromptEncoderEntry = {
  files: ["prompt", "text", "vocabulary", "drawings"],
  drawsFlat: true,
  drawsParts: true,
  load: async () => (await import("../generators/drawing_memory.ts")).withDrawingMemory,
};

const avatars: PromptEncoderEntry = {
  files: ["prompt", "vocabulary"],
  needsNoPrompt: true,
  drawsFlat: true,
  load: async () => (await import("../text/avatars/encoder.ts")).createAvatarEncoder,
};

export const PROMPT_ENCODERS = { vocabulary, icons, avatars, clip, janus } as const;

export type PromptEncoderName = keyof typeof PROMPT_ENCODERS;

/** The one that the manifest names, or else its generator's usual one. */
export function promptEncoderEntry(
  manifest: { readonly promptEncoder?: PromptEncoderName | undefined },
  generator: EntryOfStage["generator"],
): PromptEncoderEntry {
  return PROMPT_ENCODERS[manifest.promptEncoder ?? generator.promptEncoder as PromptEncoderName] ?? vocabulary;
}
