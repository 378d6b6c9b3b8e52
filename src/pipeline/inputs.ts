/** Reads the many forms in which callers hold pictures and files. */
import { PixloomError } from "../errors.ts";
import { checkPixelLimit, type Pixels } from "../image/picture.ts";
import { type RawPixels, toRgba } from "../image/raw.ts";
import type { Host } from "../runtime/host.ts";
import { collect } from "../store/bytes.ts";
import { toUrl } from "../store/source.ts";
import type { Store } from "../store/store.ts";
import { isA } from "../typed_arrays.ts";
import { describeValue } from "../validation.ts";

/** A file's bytes, or where to get them. A string is a URL, or a path in Node and Deno. */
export type FileInput = Uint8Array | ArrayBuffer | Blob | URL | string;
/** A PNG, JPEG, WebP, GIF, BMP, TIFF, AVIF or ICO file, or pixels. */
export type ImageInput = FileInput | RawPixels;

export interface Reader {
  readonly host: Host;
  readonly store: Store;
}

const FILE_LIMIT = 2 ** 30;

export function isFile(input: unknown): input is FileInput {
  return typeof input === "string" || [Uint8Array, ArrayBuffer, Blob, URL].some((type) => input instanceof type);
}

export async function readFile(input: FileInput, { host, store }: Reader, signal: AbortSignal): Promise<Uint8Array> {
  if (isA(input, Uint8Array)) return input;
  if (isA(input, ArrayBuffer)) return new Uint8Array(input);
  if (input instanceof Blob) return new Uint8Array(await input.arrayBuffer());
  return collect(store.stream(toUrl(input, host), { signal }), FILE_LIMIT);
}

export async function readImage(input: ImageInput, reader: Reader, signal: AbortSignal): Promise<Pixels> {
  if (isFile(input)) {
    const bytes = await readFile(input, reader, signal);
    return (await import("../image/codecs.ts")).decodeImage(bytes, reader.host.loadCodec);
  }
  if (typeof input === "object" && input !== null && "data" in input) {
    checkPixelLimit(input.width, input.height);
    return toRgba(input);
  }
  const forms = "a file's bytes, a Blob, a URL, a path, ImageData or { data, width, height }";
  throw new PixloomError("invalid-image", `A picture must be ${forms}, but got ${describeValue(input)}.`);
}
