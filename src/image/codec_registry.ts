/** Where the code that reads and writes pictures finds the codecs of its host. */
import { messageOf, PixloomError } from "../errors.ts";
import type { Pixels } from "./pixels.ts";
import type { Size } from "./resize.ts";

/** `quality` runs from 0 to 100. */
export type Encoder = (pixels: Pixels, quality: number) => Promise<Uint8Array<ArrayBuffer>>;
/** `memoryLimit` is in bytes. */
export type Decoder = (file: Uint8Array, memoryLimit: number) => Promise<Pixels>;
/** The file must state that size. The colours come multiplied by their alpha. */
export type SvgDrawer = (svg: string, size: Size) => Pixels | Promise<Pixels>;

/** Those that a bundle may leave out come with their JavaScript, so that it is left out too. */
export interface Codecs {
  png: WebAssembly.Module;
  jpeg: WebAssembly.Module;
  /** For JPEG files with four channels. */
  cmyk: WebAssembly.Module;
  webp: WebAssembly.Module;
  avif: Decoder;
  svg: SvgDrawer;
  jpegEncoder: Encoder;
  webpEncoder: Encoder;
}

export type CodecTable = { readonly [Name in keyof Codecs]: () => Promise<Codecs[Name]> };
export type CodecLoader = <Name extends keyof Codecs>(name: Name) => Promise<Codecs[Name]>;

export function codecFailure(cause: unknown): PixloomError {
  if (cause instanceof PixloomError) return cause;
  const message = `A picture codec could not be loaded (${messageOf(cause)}). Check that it is there, and try again.`;
  return new PixloomError("download-failed", message, { cause });
}

/** Code that is fetched when a file needs it may fail to come, which is no fault of the file. */
export function arriving<Code>(code: Promise<Code>): Promise<Code> {
  return code.catch((cause: unknown) => Promise.reject(codecFailure(cause)));
}

let ofHost: CodecLoader | undefined;

/** A `Picture` belongs to no pipeline, so it uses the codecs of the first host that is imported. */
export function registerCodecs(table: () => Promise<CodecTable>): CodecLoader {
  const load: CodecLoader = (name) => arriving(table().then((codecs) => codecs[name]()));
  ofHost ??= load;
  return load;
}

export function hostCodecs(): CodecLoader | undefined {
  return ofHost;
}
