/** Checks a user's own methods, and gives them the form of catalog entries. */
import * as z from "zod/mini";
import { CATALOG, entryOf, type GeneratorName, type Stage } from "../catalog/catalog.ts";
import type { CustomMethods } from "../catalog/compatibility.ts";
import type { EntryOfStage, GeneratorEntry, GuidanceEntry, SamplerEntry } from "../catalog/entry.ts";
import { SCALE_OPTIONS } from "../catalog/guidance.ts";
import { checkOptions, type NoOptions } from "../catalog/options.ts";
import { STEP_OPTIONS } from "../catalog/samplers.ts";
import type { GeneratorShapes } from "../generators/factory.ts";
import type { Quantizer } from "../quantizers/quantizer.ts";
import type { TokenSampler } from "../samplers/categorical.ts";
import type { Sampler } from "../samplers/sampler.ts";
import { MAX_BITS } from "../tokens/bits.ts";
import { callback, oneOf, validate, wholeNumber } from "../validation.ts";

type PublicKind = "continuous" | "tokens";

interface HasName {
  /** For messages. A manifest of a generator's own weights gives it as `generator`. */
  readonly name: string;
}

/** A generator of your own, for `.generator()`. */
export interface CustomGenerator<Kind extends PublicKind, Options = NoOptions, Shapes = GeneratorShapes>
  extends
    HasName,
    Omit<
      GeneratorEntry<Kind, "plain", Shapes, Options>,
      "guidance" | "edits" | "levels" | "negativePrompt" | "promptEncoder"
    > {
  /** The built-in generator whose models it runs. Without it, `.model()` must name weights that were made for it. */
  readonly weights?: GeneratorName;
}

/** A sampler of your own that has options or traits, for `.sampler()`. */
export interface CustomSampler<Kind extends PublicKind, Options = NoOptions>
  extends HasName, Omit<SamplerEntry<Kind, Options>, "helper"> {}

/** A guidance method of your own, for `.guidance()`. It fits every generator. */
export interface CustomGuidance<Options = NoOptions>
  extends HasName, Omit<GuidanceEntry<"plain", Options>, "kind" | "helper" | "load"> {
  /** Its factory gets `scale` beside its own options. */
  readonly load: GuidanceEntry<"plain", Options & { scale?: number }>["load"];
}

const name = z.string({ error: "must be text" }).check(z.minLength(1), z.maxLength(100));
const kind = oneOf<PublicKind>(["continuous", "tokens"]);
const names = z.optional(z.array(z.string()));
const optionSpec = z.discriminatedUnion("type", [
  z.object({ type: z.literal(["number", "integer", "integers"]), min: z.number(), max: z.number() }),
  z.object({ type: z.literal("choice"), choices: z.array(z.union([z.string(), z.number()])).check(z.minLength(1)) }),
  z.object({ type: z.literal(["boolean", "interval", "model"]) }),
], { error: 'must be "number", "integer", "integers", "choice", "boolean", "interval" or "model"' });
const entryFields = {
  name,
  load: callback(),
  options: z.optional(z.record(z.string(), optionSpec)),
  conflict: z.optional(callback()),
  traits: z.optional(callback()),
};

function check(stage: Stage, fields: z.core.$ZodLooseShape, given: object): void {
  validate(z.object(fields), given, `Your own ${stage}`, "invalid-chain");
}

function checkEntry<Name extends Stage>(
  stage: Name,
  fields: z.core.$ZodLooseShape,
  given: object,
): EntryOfStage[Name] & HasName {
  // A copy, so that later changes to the object leave the chain alone.
  const entry = { ...given } as EntryOfStage[Name] & HasName;
  check(stage, { ...entryFields, ...fields }, entry);
  checkOptions(entry, entry.defaults, `The defaults of your own ${stage}`);
  return entry;
}

export function customQuantizer(given: object): Quantizer {
  const methods = { quantize: callback(), dequantize: callback(), idShape: z.optional(callback()) };
  check("quantizer", { name, codebookId: z.optional(name), bits: wholeNumber(1, MAX_BITS), ...methods }, given);
  return given as Quantizer;
}

export function customGenerator(given: object): NonNullable<CustomMethods["generator"]> {
  const entry = checkEntry("generator", {
    samplers: z.array(kind, { error: "must be a list of kinds of sampler" }).check(z.minLength(1)),
    weights: z.optional(oneOf(Object.keys(CATALOG.generator))),
    quantizers: z.optional(z.array(oneOf(Object.keys(CATALOG.quantizer)))),
    files: z.optional(z.array(z.union([z.string(), z.array(z.string())]))),
    shapes: names,
  }, given);
  const { weights = entry.name } = given as { weights?: string };
  const { quantizers = [], multichannel = false, promptEncoder = "vocabulary", shapes = [] } =
    entryOf("generator", weights) ?? {};
  return { quantizers, multichannel, promptEncoder, shapes, ...entry, weights, guidance: ["plain"], edits: [] };
}

/** Takes an entry, or a bare sampler. Nothing is assumed of the latter, so it runs step by step and alone. */
export function customSampler(given: object): NonNullable<CustomMethods["sampler"]> {
  if ("probabilities" in given) {
    check("sampler", { name, probabilities: callback() }, given);
    const sampler = given as TokenSampler;
    return { name: sampler.name, kind: "tokens", load: () => () => sampler };
  }
  if ("load" in given && !("sample" in given)) {
    const entry = checkEntry("sampler", { kind }, given);
    return { ...entry, options: { ...entry.kind === "continuous" && STEP_OPTIONS, ...entry.options } };
  }
  check("sampler", { name, sample: callback() }, given);
  const sampler = given as Sampler;
  return {
    name: sampler.name,
    kind: "continuous",
    options: STEP_OPTIONS,
    traits: () => ({ varies: true }),
    load: () => () => sampler,
  };
}

export function customGuidance(given: object): NonNullable<CustomMethods["guidance"]> {
  const entry = checkEntry("guidance", {}, given);
  return { ...entry, kind: "plain", options: { ...SCALE_OPTIONS, ...entry.options } };
}
