/** The schema of `model.json`. `docs/formats.md` explains its fields. */
import * as z from "zod/mini";
import type { HelperName } from "../../zoo/starters.ts";
import type { EnlargerShapes } from "../enlarging/enlarger.ts";
import { PixloomError } from "../errors.ts";
import type { GeneratorShapes } from "../generators/factory.ts";
import type { CacheShape } from "../generators/cache_slots.ts";
import type { Fits, ManifestParser, StoredManifest } from "../store/manifest.ts";
import { oneOf, validate, wholeNumber } from "../validation.ts";
import {
  CATALOG,
  entryOf,
  type GeneratorName,
  type QuantizerName,
  type SamplerName,
  SAMPLING_STAGES,
  type SamplingOptions,
  tokenizerEntry,
  type TokenizerName,
} from "./catalog.ts";
import { canDraw, type CustomMethods, drawsLatents, entryForModel, generatorEntry, hasSteps } from "./compatibility.ts";
import type { AnyEntry, Needs } from "./entry.ts";
import { GENERATORS } from "./generators.ts";
import { type OptionSpec, optionsSchema } from "./options.ts";
import { PROMPT_ENCODERS, promptEncoderEntry, type PromptEncoderName } from "./prompt_encoders.ts";
import { QUANTIZERS } from "./quantizers.ts";
import { SAMPLERS } from "./samplers.ts";
import { LAYOUTS, TOKENIZERS } from "./tokenizers.ts";

const FORMAT = 1;

interface ChainManifest extends StoredManifest {
  readonly tokenizer: TokenizerName;
  /** Absent where the latents stay continuous. */
  readonly quantizer?: QuantizerName | undefined;
}

export interface TokenizerManifest extends ChainManifest {
  readonly kind: "tokenizer";
  /** Of one whose graphs others exported. */
  readonly layout?: keyof typeof LAYOUTS | undefined;
  /** Absent for `wavelet`, which has no network. */
  readonly shapes?:
    | Readonly<
      & Record<"stride" | "alignment" | "halo" | "dimensions", number>
      & SomeOf<Record<"features" | "tile" | "size" | "codes" | "latentScale", number>>
    >
    | undefined;
}

export interface QuantizerManifest extends ChainManifest {
  readonly kind: "quantizer";
  readonly quantizer: QuantizerName;
  readonly fits: Fits;
}

type SomeOf<Fields> = { readonly [Name in keyof Fields]?: Fields[Name] | undefined };

export interface GeneratorManifest extends ChainManifest {
  readonly kind: "generator";
  readonly generator: GeneratorName;
  readonly fits: Fits;
  /** Each generator has those that it needs. */
  readonly shapes: GeneratorShapes;
  /** Defaults to the one that the generator's entry names. */
  readonly promptEncoder?: PromptEncoderName | undefined;
  /** The generator that holds the prompt encoder's files, where this one does not. */
  readonly promptsFrom?: Fits | undefined;
  /** The one for a chain that names none, where the generator's usual one would not suit these weights. */
  readonly sampler?: SamplerName | undefined;
  /** Whether it learnt pictures with transparent backdrops. Defaults to true. */
  readonly transparent?: boolean | undefined;
  readonly defaults: Readonly<SamplingOptions>;
  readonly examples: readonly string[];
}

/** A network that a sampler or a guidance method needs beside the generator that it `fits`. */
export interface HelperManifest extends ChainManifest {
  readonly kind: "helper";
  readonly helper: HelperName;
  readonly generator: GeneratorName;
  readonly fits: Fits;
  /** Of one that has a key/value cache. */
  readonly shapes?: (CacheShape & SomeOf<{ history: number }>) | undefined;
  readonly defaults: Readonly<SamplingOptions>;
}

export interface JudgeManifest extends StoredManifest {
  readonly kind: "judge";
  readonly shapes: Readonly<Record<"size" | "features", number>>;
}

/** Words that a prompt encoder fetches as it needs them. */
export interface LexiconManifest extends StoredManifest {
  readonly kind: "lexicon";
}

/** Makes flat pictures larger. */
export interface EnlargerManifest extends StoredManifest {
  readonly kind: "enlarger";
  readonly shapes: EnlargerShapes;
}

/** Says where the eyes, heads, seats and openings of the icon model's drawings are. */
export interface AnchorsManifest extends StoredManifest {
  readonly kind: "anchors";
}

export type Manifest =
  | TokenizerManifest
  | QuantizerManifest
  | GeneratorManifest
  | HelperManifest
  | JudgeManifest
  | LexiconManifest
  | EnlargerManifest
  | AnchorsManifest;

const id = z.string().check(
  z.regex(/^[a-z0-9][a-z0-9._-]{0,63}$/, { error: "must be made of a-z, 0-9, '.', '_' and '-'" }),
);
const size = wholeNumber(1, 2 ** 16);
const file = z.object({
  name: z.string().check(z.regex(/^\w[\w.-]*(\/\w[\w.-]*)*$/, { error: "must name a file inside the model's folder" })),
  bytes: wholeNumber(1, 2 ** 40),
  sha256: z.string().check(z.regex(/^[0-9a-f]{64}$/, { error: "must be 64 hexadecimal digits" })),
});
const fits = z.object({ id, fingerprint: z.string() });
const quantizer = oneOf(keysOf(QUANTIZERS));
const base = {
  format: z.literal(FORMAT),
  id,
  description: z.string(),
  files: z.record(z.string(), file),
  memory: z.optional(z.number().check(z.gte(0))),
  licence: z.string(),
  credits: z.array(z.object({ name: z.string(), by: z.string(), licence: z.string(), url: z.optional(z.string()) })),
};
const inChain = {
  ...base,
  tokenizer: oneOf(keysOf(TOKENIZERS)),
  quantizer: z.optional(quantizer),
};
const cacheShapes = z.object({ layers: size, heads: size, headWidth: size, history: z.optional(size) });
const numbers = z.optional(z.array(z.number()).check(z.minLength(1)));
const tileShapes = z.object({
  stride: size,
  alignment: size,
  halo: wholeNumber(0, 256),
  dimensions: size,
  features: z.optional(size),
  tile: z.optional(size),
  size: z.optional(size),
  codes: z.optional(wholeNumber(2, 2 ** 24)),
  latentScale: z.optional(z.number().check(z.positive())),
})
  .check(
    z.refine(
      ({ stride, alignment, halo, size }) => (size ?? alignment) % (2 * stride) === 0 && halo % alignment === 0,
      {
        error:
          "must have a size or else an alignment of whole 2×2 blocks of tokens, and a halo that is a multiple of the alignment",
      },
    ),
  );

const generatorShapes = {
  ...z.partial(cacheShapes).shape,
  size: wholeNumber(1, 4096),
  patch: z.optional(size),
  prefix: z.optional(size),
  noise: numbers,
  mean: numbers,
  deviation: numbers,
};

function keysOf<Table extends object>(table: Table): (keyof Table & string)[] {
  return Object.keys(table) as (keyof Table & string)[];
}

/** Any method's option may have a default. Files know no aliases, so that each default has one name. */
function defaultsSchema(custom: CustomMethods): z.ZodMiniType<SamplingOptions> {
  const entries = SAMPLING_STAGES.flatMap((stage) => [...Object.values(CATALOG[stage]), custom[stage]]);
  const specs = entries.flatMap((entry) => Object.entries<OptionSpec>(entry?.options ?? {}));
  return optionsSchema(Object.fromEntries(specs.filter(([, { aliasOf }]) => !aliasOf)));
}

function manifestSchema(custom: CustomMethods): z.ZodMiniType<Manifest> {
  const generators = [...keysOf(GENERATORS), ...custom.generator ? [custom.generator.name as GeneratorName] : []];
  const generating = { ...inChain, generator: oneOf(generators), fits, defaults: defaultsSchema(custom) };
  const helpers = SAMPLING_STAGES.flatMap((stage) => Object.entries<AnyEntry>(CATALOG[stage]))
    .filter(([, entry]) => "helper" in entry).map(([name]) => name as HelperName);
  return z.discriminatedUnion("kind", [
    z.object({
      ...inChain,
      kind: z.literal("tokenizer"),
      layout: z.optional(oneOf(keysOf(LAYOUTS))),
      shapes: z.optional(tileShapes),
    }),
    z.object({ ...inChain, kind: z.literal("quantizer"), quantizer, fits }),
    z.object({
      ...generating,
      kind: z.literal("generator"),
      // A user's generator may have shapes of its own.
      shapes: custom.generator ? z.looseObject(generatorShapes) : z.object(generatorShapes),
      promptEncoder: z.optional(oneOf(keysOf(PROMPT_ENCODERS))),
      promptsFrom: z.optional(fits),
      sampler: z.optional(oneOf(keysOf(SAMPLERS))),
      transparent: z.optional(z.boolean()),
      examples: z.array(z.string()),
    }).check(z.refine((model) => canDraw(generatorEntry(model.generator, custom), model), {
      path: ["quantizer"],
      error: "must be one that its generator can draw",
    })),
    z.object({ ...generating, kind: z.literal("helper"), helper: oneOf(helpers), shapes: z.optional(cacheShapes) }),
    z.object({ ...base, kind: z.literal("judge"), shapes: z.object({ size, features: size }) }),
    z.object({ ...base, kind: z.literal("lexicon") }),
    z.object({
      ...base,
      kind: z.literal("enlarger"),
      shapes: z.object({
        factor: wholeNumber(3, 8),
        alignment: wholeNumber(1, 32),
        halo: z.optional(wholeNumber(0, 64)),
      }),
    }),
    z.object({ ...base, kind: z.literal("anchors") }),
  ]);
}

const JUDGE_FILES = ["pictures", "prompt", "vocabulary", "references"];

function lackOf(
  { files = [], shapes = [] }: Pick<Needs<never>, "files"> & { shapes?: readonly string[] },
  model: Manifest,
): string | undefined {
  const roles = files.map((role) => [role].flat()).find((choices) => !choices.some((role) => model.files[role]));
  if (roles) return `files.${roles[0]}`;
  const given: Readonly<Record<string, unknown>> | undefined = "shapes" in model ? { ...model.shapes } : undefined;
  const shape = shapes.find((name) => given?.[name] === undefined);
  return shape && (given ? `shapes.${shape}` : "shapes");
}

/** The first field that the model's methods need, and that its manifest lacks. */
function omissionOf(model: Manifest, custom: CustomMethods): string | undefined {
  switch (model.kind) {
    case "tokenizer": {
      const entry = tokenizerEntry(model);
      return lackOf(entry, model) ?? (entry.files?.includes("codebook") && !model.quantizer ? "quantizer" : undefined);
    }
    case "quantizer":
      return lackOf(CATALOG.quantizer[model.quantizer]!, model);
    case "generator": {
      const entry = entryForModel(model, custom);
      const stepless = hasSteps(entry) && !(model.defaults.steps ?? entry.defaults?.steps);
      return lackOf(model.promptsFrom ? {} : promptEncoderEntry(model, entry), model) ?? lackOf(entry, model) ??
        (stepless ? "defaults.steps" : undefined);
    }
    case "helper": {
      const { helper } = entryOf("sampler", model.helper) ?? entryOf("guidance", model.helper)!;
      return lackOf(helper!({ drawsLatents: drawsLatents(generatorEntry(model.generator, custom)) }), model);
    }
    case "judge":
      return lackOf({ files: JUDGE_FILES }, model);
    case "enlarger":
    case "anchors":
      return lackOf({ files: [model.kind] }, model);
    case "lexicon":
      return undefined;
  }
}

/** Reads manifests against the catalog, and against the entries of a chain's own. */
export function manifestParser(custom: CustomMethods = {}): ManifestParser<Manifest> {
  const schema = manifestSchema(custom);
  return (json, label) => {
    const format = (json as { format?: unknown } | null)?.format;
    if (typeof format === "number" && format > FORMAT) {
      const message =
        `${label} has format version ${format}, and this Pixloom reads version ${FORMAT}. Upgrade Pixloom.`;
      throw new PixloomError("invalid-model", message);
    }
    const model = validate(schema, json, `${label} is not a valid manifest`, "invalid-model");
    const omission = omissionOf(model, custom);
    if (!omission) return model;
    throw new PixloomError("invalid-model", `${label} is not a valid manifest: "${omission}" is missing.`);
  };
}

export const parseManifest: ManifestParser<Manifest> = manifestParser();
