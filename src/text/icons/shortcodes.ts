/** Reads the `:shortcodes:` of GitHub, Slack and Discord. */
import * as z from "zod/mini";
import type { LexiconFiles } from "./lexicon_files.ts";

const SHORTCODE = /(?<![\p{L}\p{N}]):([a-z\d_+-]{1,60}):(?![\p{L}\p{N}])/giu;
const SKIN_TONE = /^(?:(.+)_|skin[-_])tone[-_]?[1-6]$/;
const CODES = {
  schema: z.record(z.string(), z.string()),
  make: (file: Record<string, string>) => new Map(Object.entries(file)),
};

/** Puts each emoji in the place of its code. A code of somebody's own, such as `:party_parrot:`, is read as words. */
export async function withoutShortcodes(prompt: string, files: LexiconFiles, signal?: AbortSignal): Promise<string> {
  if (!prompt.match(SHORTCODE)?.some((code) => !/^:\d\d:$/.test(code))) return prompt;
  const codes = await files.open("shortcodes", CODES, signal);
  return prompt.replace(SHORTCODE, (whole, typed: string) => {
    const code = typed.toLowerCase();
    const toned = SKIN_TONE.exec(code);
    // Which tone does not matter: none is drawn.
    if (toned) return `${codes.get(toned[1] ?? "") ?? toned[1] ?? ""}\u{1f3fd}`;
    return codes.get(code) ?? codes.get(code.replaceAll("-", "_")) ?? whole;
  });
}
