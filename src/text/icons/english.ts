/** Turns a prompt as people type it into plain English. */
import { hasCode } from "../../errors.ts";
import type { ModelFiles } from "../../runtime/model_files.ts";
import { namesLeftOut, plainText } from "../as_typed.ts";
import { refuseHate } from "../harm.ts";
import { ignoredWarnings, plainPrompt } from "../pasted.ts";
import type { ReadOptions, SuggestOptions } from "../prompt_encoder.ts";
import { mayBeForeign } from "./foreign.ts";
import type { Translation } from "./languages/translate.ts";
import { LexiconFiles } from "./lexicon_files.ts";
import { withoutShortcodes } from "./shortcodes.ts";
import type { IconVocabulary } from "./vocabulary.ts";

export interface English {
  readonly text: string;
  readonly warnings: readonly string[];
  /** Where some of the prompt was in another language. */
  readonly translation?: Translation | undefined;
  /** Says why the lexicon could not be had, where it was needed. */
  readonly lack?: string | undefined;
}

/** The function that it gives refuses words of hate. */
export function englishReader(
  vocabulary: IconVocabulary,
  starterJson: ModelFiles["starterJson"],
): (prompt: string, options: Pick<ReadOptions, "colourOnly"> & Pick<SuggestOptions, "signal">) => Promise<English> {
  const files = new LexiconFiles(starterJson);
  const isAdded = (word: string): boolean => vocabulary.isAdded(word);
  const isWord = (word: string): boolean => vocabulary.knows(word) || vocabulary.captions.has(word);

  return async (prompt, { signal, colourOnly }) => {
    refuseHate(prompt, isAdded);
    let lack: string | undefined;
    /** A host may lack the lexicon, and then still reads English. */
    const orElse = <T>(fallback: T) => (error: unknown): T => {
      if (
        !hasCode(error, "not-found", "offline", "download-failed", "unauthorized", "checksum-mismatch", "file-error")
      ) throw error;
      lack = `Only plain English could be read, for want of the model's other words. ${error.message}`;
      return fallback;
    };
    const plain = plainPrompt(await withoutShortcodes(prompt, files, signal).catch(orElse(prompt)), isAdded);
    const typed = plainText(plain.text, isWord);
    const translation = mayBeForeign(typed.text, vocabulary)
      ? await import("./languages/translate.ts")
        .then(({ translate }) => translate(typed.text, { vocabulary, files, colourOnly, signal })).catch(
          orElse(undefined),
        )
      : undefined;
    if (translation) refuseHate(translation.text, isAdded);
    const { text, names } = translation ? plainText(translation.text, isWord) : { ...typed, names: [] };
    const warnings = [
      ...lack ? [lack] : [],
      ...ignoredWarnings(plain),
      ...namesLeftOut([...typed.names, ...names]),
      ...translation?.warnings ?? [],
    ];
    return { text: text.trim(), warnings, translation, lack };
  };
}
