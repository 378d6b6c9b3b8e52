import type { Pixels } from "../../image/pixels.ts";

export interface Encoding {
  /** Of the encoder's JavaScript, in `node_modules`. */
  readonly path: string;
  readonly module: WebAssembly.Module;
  readonly pixels: Pixels;
  readonly options: object;
}

/** Writes a file off the caller's thread. If it fails or gives nothing, the caller does the work. */
export type Elsewhere = (encoding: Encoding) => Promise<Uint8Array<ArrayBuffer> | undefined>;
