/** The file beside a stacked `.npy`, which says what each row came from, and which chain made them. */
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import * as z from "zod/mini";
import { decodeText } from "../../src/decode_text.ts";
import { refuse } from "../../src/tokens/pxl.ts";
import { validate } from "../../src/validation.ts";
import { readInput } from "./input.ts";
import { stemOf } from "./output.ts";

const schema = z.object({
  /** Of the array's file. */
  sha256: z.string(),
  /** The fields that the rows' `.pxl` files would share. */
  chain: z.record(z.string(), z.unknown()),
  files: z.array(z.string().check(z.minLength(1))),
  frames: z.array(z.object({ width: z.number(), height: z.number(), opaque: z.boolean() })),
}).check(z.refine(({ files, frames }) => files.length === frames.length, { error: "must have a frame for each file" }));

export type StackIndex = z.infer<typeof schema>;

export const indexPathOf = (array: string): string => `${stemOf(array)}.index.json`;
export const checksumOf = (array: Uint8Array): string => createHash("sha256").update(array).digest("hex");

/** `fault` begins the message for a file that does not fit. */
export function jsonAs<T>(form: z.ZodMiniType<T>, file: Uint8Array, fault: string): T {
  let content: unknown;
  try {
    content = JSON.parse(decodeText(file));
  } catch {
    refuse(`${fault}: it is not valid JSON.`);
  }
  return validate(form, content, fault, "invalid-tokens");
}

/** Nothing, if there is none or the array has been changed since. */
export async function readIndex(arrayPath: string, array: Uint8Array): Promise<StackIndex | undefined> {
  const path = indexPathOf(arrayPath);
  if (!existsSync(path)) return undefined;
  const index = jsonAs(schema, await readInput(path), `${path} is damaged`);
  return index.sha256 === checksumOf(array) ? index : undefined;
}
