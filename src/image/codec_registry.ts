/** Where the code that reads and writes pictures finds the codecs of its host. */
import type { Pixels } from "./pixels.ts";

/** `quality` runs from 0 to 100. */
export type Encoder = (pixels: Pixels, quality: number) => Promise<Uint8Array<ArrayBuffer>>;
export type Decoder = (file: Uint8Array) => Promise<Pixels>;

/** Those that a bundle may leave out come with their JavaScript, so that it is left out too. */
export interface Codecs {
  png: WebAssembly.Module;
  jpeg: WebAssembly.Module;
  /** For JPEG files with four channels. */
  cmyk: WebAssembly.Module;
  webp: WebAssembly.Module;
  avif: Decoder;
  jpegEncoder: Encoder;
  webpEncoder: Encoder;
}

export type CodecTable = { readonly [Name in keyof Codecs]: () => Promise<Codecs[Name]> };
export type CodecLoader = <Name extends keyof Codecs>(name: Name) => Promise<Codecs[Name]>;

let ofHost: CodecLoader | undefined;

/** A `Picture` belongs to no pipeline, so it uses the codecs of the first host that is imported. */
export function registerCodecs(table: () => Promise<CodecTable>): CodecLoader {
  const load: CodecLoader = async (name) => (await table())[name]();
  ofHost ??= load;
  return load;
}

export function hostCodecs(): CodecLoader | undefined {
  return ofHost;
}
