/** Tells which languages in Latin letters may have a word, without their lexicons: a Bloom filter for each. */
import crc32 from "crc-32";
import * as z from "zod/mini";
import { compoundParts, type Language, unaccented, withoutUmlauts } from "./lexicon.ts";

/** In the order in which they win a tie. */
export const LATIN = ["es", "fr", "de", "pt", "it"] as const satisfies readonly Language[];
const PROBES = 8;

export const sievesFile = z.record(z.enum(LATIN), z.base64().check(z.minLength(4)));

export class Sieves {
  readonly #bits: ReadonlyMap<Language, string>;

  constructor(file: z.infer<typeof sievesFile>) {
    this.#bits = new Map(LATIN.map((language) => [language, atob(file[language])]));
  }

  /** Wrongly true of about three words in a thousand. */
  has(language: Language, key: string): boolean {
    const bits = this.#bits.get(language);
    if (bits === undefined) return false;
    const word = unaccented(key);
    const start = crc32.str(word) >>> 0;
    const step = crc32.str(`${[...word].reverse().join("")}.`) >>> 0;
    for (let probe = 0; probe < PROBES; probe++) {
      const bit = (start + probe * step) % (8 * bits.length);
      if (!(bits.charCodeAt(bit >> 3) & (1 << (bit & 7)))) return false;
    }
    return true;
  }

  /** Whether the word may be a rare form of one that the language has, or a compound. */
  hasStem(language: Language, key: string): boolean {
    const stems = [1, 2, 3].map((cut) => key.slice(0, -cut)).filter((stem) => stem.length > 3);
    const forms = [...stems, ...stems.slice(0, 2).flatMap((stem) => [`${stem}o`, `${stem}a`, `${stem}e`])];
    const has = (form: string): boolean => this.has(language, form);
    if (forms.some(has)) return true;
    return language === "de" && (has(withoutUmlauts(key)) || compoundParts(key).some((parts) => parts.every(has)));
  }
}
