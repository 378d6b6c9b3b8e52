/** Makes the file that a caller asked for out of a model's picture. */
import { fitted } from "../image/fit.ts";
import { framingOf } from "../image/framing.ts";
import { isOpaque, Picture } from "../image/picture.ts";
import { layingOn, type Size } from "../image/resize.ts";
import { withPauses } from "../image/steps.ts";
import { sleep } from "../tasks.ts";
import type { Drawn } from "./drawing.ts";

export const FORMATS = ["png", "jpeg", "webp"] as const;
export type Format = (typeof FORMATS)[number];

const NO_COLOURS: readonly unknown[] = ["auto", "transparent", "opaque"];

export interface Output {
  readonly size?: Size | undefined;
  readonly format: Format;
  /** From 0 to 1. */
  readonly quality?: number | undefined;
  /** A colour, or one of OpenAI's `auto`, `transparent` and `opaque`. */
  readonly background?: string | undefined;
  readonly round?: boolean | undefined;
}

export interface PictureFile extends Size {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly type: `image/${Format}`;
  readonly isOpaque: boolean;
}

/** For another aspect ratio, an opaque drawing is cropped. An icon or a caller's own picture is padded. */
async function sizedTo(
  picture: Picture,
  size: Size | undefined,
  isEdit: boolean,
  signal?: AbortSignal,
): Promise<Picture> {
  if (!size || size.width === picture.width && size.height === picture.height) return picture;
  return new Picture(
    await fitted(picture, { ...size, fit: !isEdit && isOpaque(picture) ? "cover" : "contain" }, signal),
  );
}

export async function fileOf(
  drawn: Picture,
  output: Output,
  isEdit: boolean = false,
  signal?: AbortSignal,
): Promise<PictureFile> {
  const { size, format, quality, background, round } = output;
  const colour = NO_COLOURS.includes(background) ? undefined : background;
  // Framed at the final size, the rim is sharp and the padding has the colour too.
  const unframed = await sizedTo(drawn, size, isEdit, signal);
  const sized = await withPauses(framingOf(unframed, { background: colour, round }), signal);
  const flattens = (background === "opaque" || format === "jpeg") && !isOpaque(sized);
  const picture = flattens ? new Picture(await withPauses(layingOn(sized, [255, 255, 255]), signal)) : sized;
  const { width, height } = picture;
  const type = `image/${format}` as const;
  return { width, height, type, bytes: await picture.bytes(type, { quality }), isOpaque: isOpaque(picture) };
}

/** One at a time, since an enlarged picture is heavy, with a pause in which others are heard and an abort can come. */
export async function filesOf({ images, method }: Drawn, output: Output, signal?: AbortSignal): Promise<PictureFile[]> {
  const files = [];
  for (const image of images) {
    if (output.size) await sleep(0, signal);
    files.push(await fileOf(image, output, method !== undefined, signal));
  }
  return files;
}
