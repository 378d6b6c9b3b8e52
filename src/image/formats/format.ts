/** What the readers of all formats share. A reader throws a plain `Error` for damage, and `codecs.ts` words it. */
import { PixloomError } from "../../errors.ts";
import type { CodecLoader } from "../codec_registry.ts";
import type { StatedColour } from "../colour/stated.ts";
import type { Pixels } from "../pixels.ts";
import type { Size } from "../resize.ts";

/** Pixels as a file holds them. */
export interface Stored {
  readonly pixels: Pixels;
  /** The four bytes of a pixel are amounts of cyan, magenta, yellow and black. */
  readonly inks?: boolean;
  /** As EXIF numbers them. */
  readonly orientation?: number | undefined;
  /** An ICC profile, or what the file says in its place. */
  readonly profile?: Uint8Array | StatedColour | undefined;
}

/** A file whose header has been read. Nothing as large as the picture exists before `decode`. */
export interface OpenFile extends Size {
  decode(loadCodec: CodecLoader): Stored | Promise<Stored>;
}

export const CUT_SHORT = "it ends before the picture does";
export const TOO_MUCH = "it holds a larger picture than its header says";
/** How much a file may unpack to beyond its picture. */
export const SURPLUS_BYTES = 2 ** 25;

export function unsupported(what: string, example = "ImageMagick: magick INPUT picture.png"): PixloomError {
  const message = `${what} is not supported. Convert the file to PNG or JPEG, for example with ${example}`;
  return new PixloomError("invalid-image", message);
}

/** Broken metadata does not spoil the pixels. */
export function ifReadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
