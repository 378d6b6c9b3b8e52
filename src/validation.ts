/** Checks what callers pass in, and words the complaint. */
import { en } from "zod/locales";
import * as z from "zod/mini";
import { alternatives, type ErrorCode, PixloomError, quote } from "./errors.ts";
import { nearestName } from "./misspelling.ts";

export function wholeNumber(least: number, most: number): z.ZodMiniNumber {
  const error = `must be a whole number from ${least} to ${most}`;
  return z.number({ error }).check(
    z.refine((value) => Number.isInteger(value) && value >= least && value <= most, { error }),
  );
}

export function numberBetween(least: number, most: number): z.ZodMiniNumber {
  const error = `must be a number from ${least} to ${most}`;
  return z.number({ error }).check(z.gte(least, { error }), z.lte(most, { error }));
}

export const trueOrFalse: z.ZodMiniBoolean = z.boolean({ error: "must be true or false" });

export function oneOf<const Name extends string>(names: readonly Name[]): z.ZodMiniType<Name> {
  return z.custom<Name>((value) => names.includes(value as Name), { error: `must be ${alternatives(names)}` });
}

export function callback<T>(): z.ZodMiniType<T> {
  return z.custom<T>((value) => typeof value === "function", { error: "must be a function" });
}

export const matrix: z.ZodMiniType<number[][]> = z.array(z.array(z.number()).check(z.minLength(1))).check(
  z.minLength(1),
)
  .check(
    z.refine((rows) => rows.every((row) => row.length === rows[0]!.length), { error: "must have rows of one length" }),
  );

/** The fields of `TaskOptions`. */
export const taskFields = {
  signal: z.optional(z.instanceof(AbortSignal, { error: "must be an AbortSignal" })),
  onProgress: z.optional(callback<(progress: never) => void>()),
};

export function describeValue(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === "function") return "a function";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

function describeIssue(issue: z.core.$ZodIssue, schema: z.ZodMiniType): string {
  const path = issue.path.map(String).join(".");
  if (issue.code === "unrecognized_keys") {
    const known = path === "" && schema instanceof z.ZodMiniObject ? Object.keys(schema.shape) : [];
    const meant = nearestName(issue.keys[0]!, known);
    return `there is no option ${quote(issue.keys[0]!)}${meant ? ` (did you mean ${quote(meant)}?)` : ""}${
      known.length > 0 ? `; use ${alternatives(known)}` : ""
    }`;
  }
  const rule = issue.message.startsWith("must") ? issue.message : `is not valid (${issue.message})`;
  return `${path === "" ? "the value" : quote(path)} ${rule}, but is ${
    issue.input === undefined ? "missing" : describeValue(issue.input)
  }`;
}

/** Gives `value` as the schema reads it, or throws an error that begins with `context`. */
export function validate<T>(schema: z.ZodMiniType<T>, value: unknown, context: string, code?: ErrorCode): T {
  // Without `jitless`, zod tries `new Function`, which content security policies report. The language is given
  // here because its global setting belongs to the app.
  const result = schema.safeParse(value, { reportInput: true, jitless: true, error: en().localeError });
  if (result.success) return result.data;
  const message = `${context}: ${describeIssue(result.error.issues[0]!, schema)}.`;
  throw new PixloomError(code ?? "invalid-option", message, { cause: result.error });
}
