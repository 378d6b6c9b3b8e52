import type { EncodeOptions, ImageType } from "./encode.ts";
import type { ResizeOptions } from "./fit.ts";
import type { Pixels } from "./pixels.ts";

export { checkPixelLimit, checkSameSize, isOpaque, PIXEL_LIMIT, type Pixels } from "./pixels.ts";

export class Picture implements Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8ClampedArray<ArrayBuffer>;

  constructor({ width, height, data }: Pixels) {
    this.width = width;
    this.height = height;
    this.data = data;
  }

  /** The bytes of a PNG, JPEG or WebP file. A bare number in place of the options is the quality. */
  async bytes(type: ImageType = "image/png", options?: EncodeOptions | number): Promise<Uint8Array<ArrayBuffer>> {
    return (await import("./encode.ts")).encodeImage(this, type, options);
  }

  /** The bytes of a PNG file. */
  png(options?: Pick<EncodeOptions, "metadata">): Promise<Uint8Array<ArrayBuffer>> {
    return this.bytes("image/png", options);
  }

  /** A file for `URL.createObjectURL`, a `Response` or an upload. */
  async blob(type: ImageType = "image/png", options?: EncodeOptions | number): Promise<Blob> {
    return new Blob([await this.bytes(type, options)], { type });
  }

  /** A file as a `data:` URL, for the `src` of an image element. */
  async dataUrl(type: ImageType = "image/png", options?: EncodeOptions | number): Promise<string> {
    return (await import("./encode.ts")).toDataUrl(await this.bytes(type, options), type);
  }

  /** A copy at another size. One side alone keeps the aspect ratio. */
  async resize(options: ResizeOptions): Promise<Picture> {
    return new Picture(await (await import("./fit.ts")).fitted(this, options));
  }
}
