import { PixloomError } from "../errors.ts";

/** Rows of RGBA bytes, top first, not premultiplied: the layout of `ImageData`. */
export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8ClampedArray<ArrayBuffer>;
}

/** The most pixels that a picture may have. */
export const PIXEL_LIMIT = 64_000_000;

export function checkPixelLimit(width: number, height: number): void {
  if (width * height <= PIXEL_LIMIT) return;
  const limit = `${PIXEL_LIMIT / 1e6} megapixels`;
  throw new PixloomError(
    "invalid-image",
    `The picture is ${width}×${height}, over the limit of ${limit}. Scale it down.`,
  );
}

export function checkSameSize(first: Pixels, second: Pixels): void {
  const one = `${first.width}×${first.height}`;
  const other = `${second.width}×${second.height}`;
  if (one !== other) {
    throw new PixloomError("invalid-image", `The pictures must have one size, but are ${one} and ${other}.`);
  }
}

export function isOpaque({ data }: Pixels): boolean {
  for (let index = 3; index < data.length; index += 4) if (data[index] !== 255) return false;
  return true;
}
