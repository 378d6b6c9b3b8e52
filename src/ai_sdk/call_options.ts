/** Reads what the AI SDK passes to a model. */
import * as z from "zod/mini";
import { EDIT_METHODS } from "../catalog/edits.ts";
import { PixloomError, quote } from "../errors.ts";
import { backgroundField } from "../image/framing.ts";
import type { Size } from "../image/resize.ts";
import type { EditOptions } from "../pipeline/edit_options.ts";
import type { GenerateOptions, GivenLayer } from "../pipeline/generate_options.ts";
import { type Format, FORMATS, type Output } from "../service/output.ts";
import { parseSize, sizeField } from "../service/sizes.ts";
import { fromBase64 } from "../store/bytes.ts";
import { numberBetween, oneOf, trueOrFalse, validate } from "../validation.ts";
import type { CallOptions, ImageFile } from "./specification.ts";

type FromSdk = "prompt" | "seed" | "count" | "size" | "image" | "mask" | "inversion" | "signal" | "onProgress";

/** What `providerOptions.pixloom` may hold: the options of `generate` or `edit`, and those of the file. */
export type PixloomProviderOptions = Omit<GenerateOptions & EditOptions, FromSdk> & {
  outputFormat?: Format;
  /** From 0 to 1, for JPEG and WebP. */
  quality?: number;
  /** An id, since the SDK's own `seed` takes only numbers. */
  seed?: string;
};

export interface Call {
  readonly output: Output;
  /** Width over height, where that is given in place of a size. */
  readonly ratio: number | undefined;
  /** The pipeline checks them. */
  readonly options: Omit<GenerateOptions & EditOptions, FromSdk>;
  readonly seed: GenerateOptions["seed"];
}

const MAX_RATIO = 8;

function parseRatio(text: string): number {
  const [width = NaN, height = NaN] = /^([\d.]+):([\d.]+)$/.exec(text)?.slice(1).map(Number) ?? [];
  return width / height;
}

const error = `must be from "1:${MAX_RATIO}" to "${MAX_RATIO}:1", such as "16:9"`;
const isRatio = (text: string): boolean => parseRatio(text) >= 1 / MAX_RATIO && parseRatio(text) <= MAX_RATIO;
const fromSdk = z.optional(z.never({ error: "must be left out, since generateImage() gives it" }));
const callOptions = z.object({
  size: sizeField,
  aspectRatio: z.optional(z.string({ error }).check(z.refine(isRatio, { error }))),
  providerOptions: z.prefault(
    z.object({
      pixloom: z.prefault(
        z.looseObject({
          outputFormat: z._default(oneOf(FORMATS), "png"),
          quality: z.optional(numberBetween(0, 1)),
          background: backgroundField("auto", "opaque"),
          round: z.optional(trueOrFalse),
          method: z.optional(oneOf(EDIT_METHODS)),
          prompt: fromSdk,
          seed: z.optional(z.string({ error: "must be an id as text, since generateImage() gives a number" })),
          count: fromSdk,
          size: fromSdk,
          image: fromSdk,
          mask: fromSdk,
        }),
        {},
      ),
    }),
    {},
  ),
});

export function readCall(given: CallOptions): Call {
  const { size, aspectRatio, providerOptions } = validate(callOptions, given, "generateImage()");
  const { outputFormat: format, quality, background, round, seed, layers, ...options } = providerOptions.pixloom;
  if (seed !== undefined && given.seed !== undefined) {
    throw new PixloomError(
      "invalid-option",
      'generateImage(): give "seed" or "providerOptions.pixloom.seed", not both.',
    );
  }
  const output = { size: parseSize(size), format, quality, background, round };
  return {
    output,
    seed: seed ?? given.seed,
    ratio: aspectRatio && !output.size ? parseRatio(aspectRatio) : undefined,
    options: { ...options, ...layers !== undefined && { layers: layersOf(layers) } },
  };
}

/** The pipeline checks all else. A picture that is given as text is an address, as the SDK's own are. */
function layersOf(given: unknown): GenerateOptions["layers"] {
  if (!Array.isArray(given)) return given as undefined;
  return given.map((layer: GivenLayer | undefined) =>
    typeof layer?.image === "string" ? { ...layer, image: inputOf({ type: "url", url: layer.image }) } : layer!
  );
}

/** Keeps the shorter side of what was drawn. */
export function sizeWithRatio({ width, height }: Size, ratio: number): Size {
  const side = Math.min(width, height);
  return { width: Math.round(side * Math.max(1, ratio)), height: Math.round(side / Math.min(1, ratio)) };
}

/** Text may come from an app's users, so it is never opened as a path. */
export function inputOf(file: ImageFile): Uint8Array | URL {
  if (file.type === "file") return typeof file.data === "string" ? fromBase64(file.data) : file.data;
  if (/^(https?|data):/i.test(file.url) && URL.canParse(file.url)) return new URL(file.url);
  throw new PixloomError("invalid-image", `${quote(file.url)} is no http(s) URL. Give a file's bytes.`);
}
