/** Fetches each file of the icon models' lexicon when a prompt first needs it. */
import type * as z from "zod/mini";
import { PixloomError } from "../../errors.ts";
import type { ModelFiles } from "../../runtime/model_files.ts";
import { validate } from "../../validation.ts";

const LEXICON = "icon-words-1";

export class LexiconFiles {
  readonly #fetch: ModelFiles["starterJson"];
  /** Results and not promises, so that one call's abort or failure is no other's. */
  readonly #opened = new Map<string, unknown>();

  constructor(starterJson: ModelFiles["starterJson"]) {
    this.#fetch = starterJson;
  }

  async open<File, Opened>(
    role: string,
    reader: { readonly schema: z.ZodMiniType<File>; make(file: File): Opened },
    signal?: AbortSignal,
  ): Promise<Opened> {
    if (!this.#opened.has(role)) {
      if (!this.#fetch) throw new PixloomError("not-found", `"${LEXICON}" cannot be reached from here.`);
      const json = await this.#fetch(LEXICON, role, signal);
      this.#opened.set(role, reader.make(validate(reader.schema, json, `"${LEXICON}" is damaged`, "invalid-model")));
    }
    return this.#opened.get(role) as Opened;
  }
}
