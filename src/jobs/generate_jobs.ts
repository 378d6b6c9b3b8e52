/** Turns a list of prompts into one job for each picture, whose name and seed do not depend on who draws it. */
import * as z from "zod/mini";
import { SCALE_OPTIONS } from "../catalog/guidance.ts";
import { withoutAliases } from "../catalog/options.ts";
import { SEEDS } from "../math/seed_range.ts";
import { GENERATE_FIELDS, type GenerateOptions, promptText } from "../pipeline/generate_options.ts";
import { callback, validate } from "../validation.ts";
import type { Row } from "./form.ts";
import { readList } from "./list.ts";
import { chosenStem, distinctNames, outField, slug } from "./names.ts";

type Defaults = Omit<GenerateOptions, "prompt" | "seed" | "signal" | "onProgress"> & { seed?: number | undefined };

/** The other options hold for each entry that does not set its own. `seed` defaults to 0, and counts up through the list. */
export interface ReadJobsOptions extends Defaults {
  /** For messages. One that ends in `.csv`, `.tsv`, `.json` or `.jsonl` must have that form. */
  fileName?: string | undefined;
  /** Hears of columns and rows that are left out. Defaults to `console.warn`. */
  onWarning?: ((message: string) => void) | undefined;
}

/** One picture. It is plain data, which any queue can carry. */
export interface Job {
  /** Of its PNG file, relative to the output folder. No two jobs of a list share one. */
  readonly name: string;
  /** Where the list asks for it, such as `prompts.txt, line 3`. */
  readonly place: string;
  /** For `pipeline.generate`. */
  readonly options: Omit<Defaults, "count" | "guidanceScale"> & { readonly prompt: string; readonly seed: number };
}

type Entry = Defaults & { prompt: string; out?: string | undefined };

const { prompt: _, guidanceScale, ...DEFAULT_FIELDS } = GENERATE_FIELDS;
const readJobsOptions = z.strictObject({
  ...DEFAULT_FIELDS,
  guidanceScale,
  fileName: z.optional(z.string()),
  onWarning: z.optional(callback<(message: string) => void>()),
});
// "1.000" is a thousand in some countries, and is refused.
/** A seed has no such exponent, because a spreadsheet that writes one has dropped digits. */
const DECIMAL = /^\d*[.,]?\d+(e[+-]?\d+)?$/i;
const WHOLE = /^\d+([.,]0{1,2})?$/;
/** Other tools take -1 for any seed. */
const anySeed = z.pipe(z.transform((seed) => seed === -1 ? undefined : seed), DEFAULT_FIELDS.seed);
const FORM = {
  main: "prompt",
  fields: { prompt: promptText, ...DEFAULT_FIELDS, seed: z.optional(anySeed), out: outField },
  numbers: { seed: /^(\d+|-1)([.,]0{1,2})?$/, count: WHOLE, variation: WHOLE, steps: WHOLE, scale: DECIMAL },
} as const;

/** Tells a picture from others of its prompt. */
export const numberOf = ({ seed, variation = 0 }: Defaults): string =>
  variation > 0 ? `${seed}-v${variation}` : `${seed}`;

/** Seeds count up as they do in one call of `generate` with all the prompts. */
export function jobsOf(rows: readonly Row<Entry>[], given: Defaults, extension = ".png"): Job[] {
  const { seed: firstSeed = 0, ...defaults } = withoutAliases(
    SCALE_OPTIONS,
    validate(readJobsOptions, given, "readJobs()"),
    "readJobs()",
  );
  let nextSeed = firstSeed;
  const pictures = rows.flatMap(({ place, fields }) => {
    const { out, count = 1, seed = nextSeed, variation, ...rest } = { ...defaults, ...fields };
    nextSeed += variation === undefined ? count : 1;
    return Array.from({ length: count }, (_, index) => {
      const numbers = variation === undefined
        ? { seed: (seed + index) % SEEDS }
        : { seed: seed % SEEDS, variation: (variation + index) % SEEDS };
      const base = out === undefined ? slug(rest.prompt) : chosenStem(out, extension);
      const stem = out !== undefined && count === 1 ? base : `${base}-${numberOf(numbers)}`;
      return { place, stem, chosen: out !== undefined, options: { ...rest, ...numbers } };
    });
  });
  const names = distinctNames(pictures, extension);
  return pictures.map(({ place, options }, index) => ({ name: names[index]!, place, options }));
}

/** Reads a list of prompts as `pixloom generate --jobs` does. A faulty list throws `invalid-jobs`. */
export function readJobs(list: Uint8Array | string, options: ReadJobsOptions = {}): Job[] {
  return listedJobs(list, options, ".png");
}

export function listedJobs(list: Uint8Array | string, options: ReadJobsOptions, extension: string): Job[] {
  const { fileName = "The list", onWarning, ...defaults } = validate(readJobsOptions, options, "readJobs()");
  const content = z.union([z.string(), z.instanceof(Uint8Array)], { error: "must be a list's text or bytes" });
  const warn = onWarning ?? ((message: string) => console.warn(`pixloom: ${message}`));
  return jobsOf(readList(validate(content, list, "readJobs()"), fileName, { ...FORM, warn }), defaults, extension);
}
