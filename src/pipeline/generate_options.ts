import * as z from "zod";
import { PixloomError } from "../errors.ts";
import { SEEDS } from "../math/random.ts";
import type { TaskOptions } from "../tasks.ts";
import { taskFields, validate, wholeNumber } from "../validation.ts";
import { scaleOption, stepsOption } from "./methods.ts";

export interface GenerateOptions extends TaskOptions {
  /** What to draw. A list gives `count` pictures of each. */
  prompt: string | readonly string[];
  /** 0 to 2³² − 1; random if left out. Picture `i` is the one that `seed + i` gives alone. */
  seed?: number | undefined;
  /** Pictures for each prompt. Defaults to 1. */
  count?: number | undefined;
  /** Overrides the sampler's number of model calls for each patch. */
  steps?: number | undefined;
  /** Overrides the guidance scale. */
  scale?: number | undefined;
}

const MOST_PICTURES = 10_000;
const text = z.string().max(10_000, { error: "must have at most 10,000 characters" });

const generateOptions = z.strictObject({
  prompt: z.union([text, z.array(text).min(1, { error: "must hold a prompt" })], {
    error: "must be text, or a list of texts",
  }),
  seed: wholeNumber(0, SEEDS - 1).optional(),
  count: wholeNumber(1, MOST_PICTURES).optional(),
  steps: stepsOption,
  scale: scaleOption,
  ...taskFields,
}, { error: 'must be an object such as { prompt: "cat face" }' });

export function checkGenerateOptions(options: GenerateOptions, context: string): void {
  const { prompt, count = 1 } = validate(generateOptions, options, context);
  if ([prompt].flat().length * count <= MOST_PICTURES) return;
  throw new PixloomError("invalid-option", `${context}: one call makes at most ${MOST_PICTURES} pictures.`);
}
