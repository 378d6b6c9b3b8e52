/** Reads the many forms in which callers hold pictures and files. */
import { PixloomError, quote } from "../errors.ts";
import { arriving } from "../image/codec_registry.ts";
import { checkPixelLimit, type Pixels } from "../image/picture.ts";
import { type RawPixels, toRgba } from "../image/raw.ts";
import type { Host } from "../runtime/host.ts";
import { collect, FILE_LIMIT, fileTooLarge } from "../store/bytes.ts";
import { describeUrl } from "../store/describe_url.ts";
import { toUrl } from "../store/source.ts";
import type { Store } from "../store/store.ts";
import { isA } from "../typed_arrays.ts";
import { describeValue } from "../validation.ts";

/** A file's bytes, or where to get them. A string is a URL, or a path in Node and Deno. */
export type FileInput = Uint8Array | ArrayBuffer | Blob | URL | string;
/** A PNG, JPEG, WebP, GIF, BMP, TIFF, AVIF, ICO or SVG file, or pixels. */
export type ImageInput = FileInput | RawPixels;

export interface Reader {
  readonly host: Host;
  readonly store: Store;
}

export function isFile(input: unknown): input is FileInput {
  return typeof input === "string" || [Uint8Array, ArrayBuffer, Blob, URL].some((type) => input instanceof type);
}

export async function readFile(input: FileInput, { host, store }: Reader, signal: AbortSignal): Promise<Uint8Array> {
  if (isA(input, Uint8Array)) return input;
  if (isA(input, ArrayBuffer)) return new Uint8Array(input);
  if (input instanceof Blob) {
    if (input.size > FILE_LIMIT) throw fileTooLarge("name" in input ? quote(String(input.name)) : "the Blob");
    return new Uint8Array(await input.arrayBuffer());
  }
  const url = toUrl(input, host);
  const tooLarge = (): Error => fileTooLarge(describeUrl(url));
  return collect(store.stream(url, { signal, limit: FILE_LIMIT }), FILE_LIMIT, tooLarge);
}

export async function readImage(input: ImageInput, reader: Reader, signal: AbortSignal): Promise<Pixels> {
  if (isFile(input)) {
    const bytes = await readFile(input, reader, signal);
    return (await arriving(import("../image/codecs.ts"))).decodeImage(bytes, reader.host.loadCodec);
  }
  if (typeof input === "object" && input !== null && "data" in input) {
    checkPixelLimit(input.width, input.height);
    return toRgba(input);
  }
  const forms = "a file's bytes, a Blob, a URL, a path, ImageData or { data, width, height }";
  throw new PixloomError("invalid-image", `A picture must be ${forms}, but got ${describeValue(input)}.`);
}
