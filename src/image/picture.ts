import { PixloomError } from "../errors.ts";

/** Rows of RGBA bytes, top first, not premultiplied: the layout of `ImageData`. */
export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8ClampedArray<ArrayBuffer>;
}

/** The most pixels that a picture may have. */
export const PIXEL_LIMIT = 64_000_000;

export class Picture implements Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8ClampedArray<ArrayBuffer>;

  constructor({ width, height, data }: Pixels) {
    this.width = width;
    this.height = height;
    this.data = data;
  }

  /** The bytes of a PNG file. */
  async png(): Promise<Uint8Array<ArrayBuffer>> {
    const { encode } = await import("fast-png");
    return encode({ width: this.width, height: this.height, data: this.data }).slice();
  }

  /** A PNG, for `URL.createObjectURL`, a `Response` or an upload. */
  async blob(): Promise<Blob> {
    return new Blob([await this.png()], { type: "image/png" });
  }

  /** A PNG as a `data:` URL, for the `src` of an image element. */
  async dataUrl(): Promise<string> {
    const png = await this.png();
    let binary = "";
    for (let start = 0; start < png.length; start += 8192) {
      binary += String.fromCharCode(...png.subarray(start, start + 8192));
    }
    return `data:image/png;base64,${btoa(binary)}`;
  }
}

export function checkPixelLimit(width: number, height: number): void {
  if (width * height <= PIXEL_LIMIT) return;
  const limit = `${PIXEL_LIMIT / 1e6} megapixels`;
  throw new PixloomError(
    "invalid-image",
    `The picture is ${width}×${height}, over the limit of ${limit}. Scale it down.`,
  );
}

export function checkSameSize(first: Pixels, second: Pixels): void {
  const [one, other] = [first, second].map(({ width, height }) => `${width}×${height}`);
  if (one !== other) {
    throw new PixloomError("invalid-image", `The pictures must have one size, but are ${one} and ${other}.`);
  }
}

export function isOpaque({ data }: Pixels): boolean {
  for (let index = 3; index < data.length; index += 4) if (data[index] !== 255) return false;
  return true;
}
