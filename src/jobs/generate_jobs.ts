/** Turns a list of prompts into one job for each picture, whose name and seed do not depend on who draws it. */
import * as z from "zod/mini";
import { SCALE_OPTIONS } from "../catalog/guidance.ts";
import { withoutAliases } from "../catalog/options.ts";
import { backgroundField } from "../image/framing.ts";
import { SEEDS } from "../math/seed_range.ts";
import { isNumericSeed, seedOf } from "../math/seeds.ts";
import { GENERATE_FIELDS, type GenerateOptions, type GivenLayer, promptText } from "../pipeline/generate_options.ts";
import { callback, validate } from "../validation.ts";
import { invalidJobs, type Row } from "./form.ts";
import { readList } from "./list.ts";
import { chosenStem, distinctNames, outField, slug } from "./names.ts";

type Defaults = Omit<GenerateOptions, "prompt" | "seed" | "signal" | "onProgress"> & {
  seed?: number | string | undefined;
};

/** The other options hold for each entry that does not set its own. `seed` defaults to 0, and counts up through the list. */
export interface ReadJobsOptions extends Omit<Defaults, "layers" | "size"> {
  /** With it, entries need no prompt of their own, and a column of seeds is a list. For avatars it may be "". */
  prompt?: string | undefined;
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
  readonly options: Omit<Defaults, "count" | "guidanceScale" | "seed"> & {
    /** Empty beside `layers`. */
    readonly prompt: string;
    readonly seed: number;
  };
}

type Entry = Defaults & { prompt: string; out?: string | undefined };

const { prompt: _, guidanceScale, ...DEFAULT_FIELDS } = { ...GENERATE_FIELDS, background: backgroundField() };
const readJobsOptions = z.strictObject({
  ...DEFAULT_FIELDS,
  prompt: z.optional(promptText),
  guidanceScale,
  fileName: z.optional(z.string()),
  onWarning: z.optional(callback<(message: string) => void>()),
});
const DECIMAL = /^\d*[.,]?\d+(e[+-]?\d+)?$/i;
/** "1.000" is a thousand in some countries, and is refused. */
const WHOLE = /^\d+([.,]0{1,2})?$/;
/** No id, but a number gone wrong. A spreadsheet that writes an exponent has dropped digits. */
const SPOILT_NUMBER = /^(-\d{1,4}|-?\d*[.,]\d+|\d{1,3}([.,]\d{3})+|-?[\d.,]+e[+-]\d+)$/i;
/** Other tools take -1 for any seed. Digits beyond the seeds are an id, and stay text so as to lose none. */
const listedSeed = z.pipe(
  z.transform((seed) => {
    if (typeof seed !== "string") return seed === -1 ? undefined : seed;
    const whole = /^(\d+|-1)([.,]0{1,2})?$/.exec(seed)?.[1];
    return whole === "-1" ? undefined : whole !== undefined && isNumericSeed(whole) ? Number(whole) : whole ?? seed;
  }),
  DEFAULT_FIELDS.seed.check(z.refine((seed) => typeof seed !== "string" || !SPOILT_NUMBER.test(seed), {
    error: `must be a whole number from 0 to ${SEEDS - 1}, or an id that looks like no other number`,
  })),
);

function fromJson(cell: unknown): unknown {
  try {
    return typeof cell === "string" ? JSON.parse(cell) : cell;
  } catch {
    return cell;
  }
}

/** The pipeline checks what each layer holds. */
const listedLayers = z.pipe(
  z.transform(fromJson),
  z.custom<GivenLayer[]>((layers) => Array.isArray(layers) && layers.length > 0, {
    error: 'must be a JSON list such as [{"thing":"cat"}]',
  }),
);
const FORM = {
  main: "prompt",
  alternative: "layers",
  fields: {
    prompt: promptText,
    ...DEFAULT_FIELDS,
    seed: z.optional(listedSeed),
    layers: z.optional(listedLayers),
    out: outField,
  },
  numbers: { seed: /^\d{1,9}$/, count: WHOLE, variation: WHOLE, steps: WHOLE, scale: DECIMAL },
  switches: ["round"],
  guarded: { layers: (cell: unknown) => typeof cell === "object" || /^\s*[[{]/.test(String(cell)) },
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
  let nextSeed = seedOf(firstSeed);
  const pictures = rows.flatMap(({ place, fields }) => {
    const { out, count = 1, seed: listed = nextSeed, variation, ...rest } = { ...defaults, ...fields };
    const seed = seedOf(listed);
    const id = isNumericSeed(listed) ? undefined : String(listed);
    if (rest.layers && rest.prompt) throw invalidJobs(place, 'give a "prompt" or "layers", not both.');
    const title = rest.layers?.map((layer) => layer?.thing ?? "").join(" ") ?? rest.prompt;
    nextSeed += variation === undefined ? count : 1;
    return Array.from({ length: count }, (_, index) => {
      const numbers = variation === undefined
        ? { seed: (seed + index) % SEEDS }
        : { seed: seed % SEEDS, variation: (variation + index) % SEEDS };
      const madeUp = id === undefined ? [title] : [title, id].filter(Boolean);
      const base = out === undefined ? madeUp.map(slug).join("-") : chosenStem(out, extension);
      const stem = (out ?? id) !== undefined && count === 1 ? base : `${base}-${numberOf(numbers)}`;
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
  const { fileName = "The list", onWarning, prompt, ...defaults } = validate(readJobsOptions, options, "readJobs()");
  const content = z.union([z.string(), z.instanceof(Uint8Array)], { error: "must be a list's text or bytes" });
  const warn = onWarning ?? ((message: string) => console.warn(`pixloom: ${message}`));
  const fields = { ...FORM.fields, prompt: prompt === undefined ? promptText : z._default(promptText, prompt) };
  const form = { ...FORM, fields, standIn: prompt === undefined ? undefined : "seed", warn };
  return jobsOf(readList(validate(content, list, "readJobs()"), fileName, form), defaults, extension);
}
