/** Writes PNG, JPEG and WebP files. */
import * as z from "zod/mini";
import { messageOf, PixloomError } from "../errors.ts";
import { numberBetween, oneOf, trueOrFalse, validate } from "../validation.ts";
import { arriving, hostCodecs } from "./codec_registry.ts";
import { checkPixelLimit, type Pixels } from "./pixels.ts";
import { toRgba } from "./raw.ts";
import { layingOn } from "./resize.ts";
import { withPauses } from "./steps.ts";

export const IMAGE_TYPES = ["image/png", "image/jpeg", "image/webp"] as const;
export type ImageType = typeof IMAGE_TYPES[number];

export interface EncodeOptions {
  /** From 0 to 1, as for a canvas: by default 0.92 for JPEG and 0.8 for WebP, which is lossless at 1. PNG ignores it. */
  quality?: number | undefined;
  /** Whether a generated picture's PNG holds its `parameters` as text. Defaults to true. */
  metadata?: boolean | undefined;
}

const LOSSY = {
  "image/jpeg": { name: "JPEG", codec: "jpegEncoder", quality: 0.92, longestSide: 65_500 },
  "image/webp": { name: "WebP", codec: "webpEncoder", quality: 0.8, longestSide: 16_383 },
} as const;

/** A PNG of more pixels keeps its thread for too long. */
const AT_ONCE = 2 ** 20;

const REQUEST = z.object({ type: oneOf(IMAGE_TYPES) });
const OPTIONS = z.strictObject({ quality: z.optional(numberBetween(0, 1)), metadata: z.optional(trueOrFalse) });

async function encodeLossy(
  pixels: Pixels,
  type: keyof typeof LOSSY,
  quality: number = LOSSY[type].quality,
): Promise<Uint8Array<ArrayBuffer>> {
  const { name, codec, longestSide } = LOSSY[type];
  const size = `${pixels.width}×${pixels.height}`;
  if (Math.max(pixels.width, pixels.height) > longestSide) {
    const message = `A ${name} file has at most ${longestSide} pixels a side, but the picture is ${size}. Use PNG.`;
    throw new PixloomError("invalid-image", message);
  }
  checkPixelLimit(pixels.width, pixels.height);
  const loadCodec = hostCodecs();
  if (!loadCodec) {
    throw new PixloomError("not-found", `The bundler dropped the ${name} encoder. Add \`import "pixloom";\`.`);
  }
  const encode = await loadCodec(codec);
  const flat = type === "image/jpeg" ? await withPauses(layingOn(pixels, [255, 255, 255])) : pixels;
  return encode(flat, Math.round(100 * quality)).catch((cause: unknown) => {
    const message = `A picture of ${size} could not be written as ${name} (${messageOf(cause)}). Scale it down.`;
    throw new PixloomError("invalid-image", message, { cause });
  });
}

export async function encodeImage(
  picture: Pixels & { readonly parameters?: object },
  type: ImageType,
  options: EncodeOptions | number = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const context = "Cannot write the picture";
  validate(REQUEST, { type }, context);
  const { quality, metadata = true } = validate(
    OPTIONS,
    typeof options === "number" ? { quality: options } : options,
    context,
  );
  const pixels = toRgba(picture);
  if (type !== "image/png") return encodeLossy(pixels, type, quality);
  const png = pixels.width * pixels.height <= AT_ONCE
    ? (await arriving(import("fast-png"))).encode(pixels)
    : await withPauses((await arriving(import("./png_writer.ts"))).writingPng(pixels));
  if (!metadata || !picture.parameters) return png.slice();
  return (await arriving(import("./png_text.ts"))).withParameters(png, picture.parameters);
}

export function toBase64(bytes: Uint8Array): string {
  let binary = "";
  for (let start = 0; start < bytes.length; start += 8192) {
    // Several times quicker than spreading.
    binary += Reflect.apply(String.fromCharCode, null, bytes.subarray(start, start + 8192));
  }
  return btoa(binary);
}

export function toDataUrl(file: Uint8Array, type: ImageType): string {
  return `data:${type};base64,${toBase64(file)}`;
}
