/** Apart from the method, so that a builder can check them without loading it. */
import * as z from "zod/mini";
import { SEEDS } from "../math/random.ts";
import { oneOf, wholeNumber } from "../validation.ts";

export interface GroupVqOptions {
  /** Resizes the trained codebook, with no training. */
  codebookSize?: number | undefined;
  /** `"extend"` keeps the trained codes and their ids, and is the default where they fit. `"resample"` replaces all. */
  resize?: "extend" | "resample" | undefined;
  /** For the new codes. Defaults to 0. */
  seed?: number | undefined;
}

export const groupVqOptions: z.ZodMiniType<GroupVqOptions> = z.strictObject({
  codebookSize: z.optional(wholeNumber(2, 2 ** 18)),
  resize: z.optional(oneOf(["extend", "resample"])),
  seed: z.optional(wholeNumber(0, SEEDS - 1)),
});
