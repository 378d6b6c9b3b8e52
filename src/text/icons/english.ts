/** Turns a prompt as people type it into plain English. */
import { hasCode } from "../../errors.ts";
import type { ModelFiles } from "../../runtime/model_files.ts";
import { namesLeftOut, plainText } from "../as_typed.ts";
import { refuseHate } from "../harm.ts";
import { ignoredWarnings, plainPrompt } from "../pasted.ts";
import { LexiconFiles } from "./lexicon_files.ts";
import { withoutShortcodes } from "./shortcodes.ts";
import type { IconVocabulary } from "./vocabulary.ts";

export interface English {
  readonly text: string;
  readonly warnings: readonly string[];
}

/** The function that it gives refuses words of hate. */
export function englishReader(
  vocabulary: IconVocabulary,
  starterJson: ModelFiles["starterJson"],
): (prompt: string, signal?: AbortSignal) => Promise<English> {
  const files = new LexiconFiles(starterJson);
  const isAdded = (word: string): boolean => vocabulary.isAdded(word);
  const isWord = (word: string): boolean => vocabulary.knows(word) || vocabulary.captions.has(word);

  return async (prompt, signal) => {
    refuseHate(prompt, isAdded);
    const warnings: string[] = [];
    /** A host may lack the lexicon, and then still reads English. */
    const orElse = <T>(fallback: T) => (error: unknown): T => {
      if (!hasCode(error, "not-found", "offline", "download-failed", "unauthorized")) throw error;
      warnings.push(`Read the prompt as plain English, for want of the model's other words. ${error.message}`);
      return fallback;
    };
    const plain = plainPrompt(await withoutShortcodes(prompt, files, signal).catch(orElse(prompt)), isAdded);
    const typed = plainText(plain.text, isWord);
    return { text: typed.text.trim(), warnings: [...warnings, ...ignoredWarnings(plain), ...namesLeftOut(typed)] };
  };
}
