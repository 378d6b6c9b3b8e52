import * as z from "zod/mini";
import { PIXEL_LIMIT } from "../image/picture.ts";
import { wholeNumber } from "../validation.ts";

/** Those options of a method that are needed to read what it made. */
export type Settings = Readonly<Record<string, string | number | boolean | undefined>>;

/** The picture that tokens or latents came from, and the model that made them. */
export interface Origin {
  readonly width: number;
  readonly height: number;
  /** Whether every pixel had full alpha. */
  readonly opaque: boolean;
  readonly tokenizer: string;
  readonly tokenizerOptions: Settings;
  /** The id of the quantizer's model if it has its own, and otherwise the tokenizer's. */
  readonly model: string;
  /** Names that model's bytes. */
  readonly fingerprint: string;
}

export const nameField = z.string().check(z.maxLength(200));
export const settingsField = z.record(nameField, z.union([nameField, z.number(), z.boolean()]));
export const shapeField = z.array(wholeNumber(1, 2 ** 32)).check(z.minLength(1), z.maxLength(8));

export const originFields = z.object({
  width: wholeNumber(1, PIXEL_LIMIT),
  height: wholeNumber(1, PIXEL_LIMIT),
  opaque: z.boolean(),
  tokenizer: nameField,
  tokenizerOptions: settingsField,
  model: nameField,
  fingerprint: nameField,
}).check(
  z.refine(({ width, height }) => width * height <= PIXEL_LIMIT, { error: `must be within ${PIXEL_LIMIT} pixels` }),
);

/** Gives `Tokens` and `Latents` their shared fields. */
export abstract class Encoded implements Origin {
  declare readonly width: number;
  declare readonly height: number;
  declare readonly opaque: boolean;
  declare readonly tokenizer: string;
  declare readonly tokenizerOptions: Settings;
  declare readonly model: string;
  declare readonly fingerprint: string;
  declare readonly shape: readonly number[];

  /** As stored in a `.pxl` file, without its header. */
  abstract get bitsPerPixel(): number;
  /** The bytes of a `.pxl` file. */
  abstract pxl(): Uint8Array<ArrayBuffer>;
  /** The bytes of a `.npy` file, for NumPy. It holds the numbers alone, and names no model. */
  abstract npy(): Uint8Array<ArrayBuffer>;
}
