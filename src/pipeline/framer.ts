import * as z from "zod/mini";
import type { Framing } from "../image/framing.ts";
import type { Picture } from "../image/picture.ts";
import { validate } from "../validation.ts";

export type Framer = <Result extends { readonly images: readonly Picture[] }>(result: Result) => Result;

/** Checks a call's colour before any work starts. The names of colours are fetched only by a call that frames. */
export async function framerOf({ background, round }: Framing, context: string): Promise<Framer> {
  if (background === undefined && !round) return (result) => result;
  const { backgroundField, framed } = await import("../image/framing.ts");
  validate(z.object({ background: backgroundField() }), { background }, context);
  return (result) => ({ ...result, images: result.images.map((image) => framed(image, { background, round })) });
}
