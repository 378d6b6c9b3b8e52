/** The codecs of the hosts that compile WebAssembly as they run. */
import type { CodecTable } from "../../image/codec_registry.ts";
import { once } from "../../tasks.ts";
import type { Elsewhere } from "./encoding.ts";

export interface WasmFile {
  /** Where a bundler put its copy. Without one, nothing is there. */
  readonly bundled: () => URL;
  /** Where the file lies in `node_modules`. */
  readonly path: string;
}

// Bundlers copy a file only if its URL is spelt out.
export const FILES = {
  png: {
    bundled: () => new URL("@jsquash/png/codec/pkg/squoosh_png_bg.wasm", import.meta.url),
    path: "@jsquash/png/codec/pkg/squoosh_png_bg.wasm",
  },
  jpeg: {
    bundled: () => new URL("@jsquash/jpeg/codec/dec/mozjpeg_dec.wasm", import.meta.url),
    path: "@jsquash/jpeg/codec/dec/mozjpeg_dec.wasm",
  },
  webp: {
    bundled: () => new URL("@jsquash/webp/codec/dec/webp_dec.wasm", import.meta.url),
    path: "@jsquash/webp/codec/dec/webp_dec.wasm",
  },
  cmyk: {
    bundled: () => new URL("@cwasm/jpeg-turbo/jpeg-turbo.wasm", import.meta.url),
    path: "@cwasm/jpeg-turbo/jpeg-turbo.wasm",
  },
  avif: {
    bundled: () => new URL("@jsquash/avif/codec/dec/avif_dec.wasm", import.meta.url),
    path: "@jsquash/avif/codec/dec/avif_dec.wasm",
  },
  svg: {
    bundled: () => new URL("@resvg/resvg-wasm/index_bg.wasm", import.meta.url),
    path: "@resvg/resvg-wasm/index_bg.wasm",
  },
  jpegEncoder: {
    bundled: () => new URL("@jsquash/jpeg/codec/enc/mozjpeg_enc.wasm", import.meta.url),
    path: "@jsquash/jpeg/codec/enc/mozjpeg_enc.wasm",
  },
  webpEncoder: {
    bundled: () => new URL("@jsquash/webp/codec/enc/webp_enc.wasm", import.meta.url),
    path: "@jsquash/webp/codec/enc/webp_enc.wasm",
  },
};

export function codecTable(
  read: (file: WasmFile) => Promise<Uint8Array<ArrayBuffer>>,
  elsewhere?: Elsewhere,
): CodecTable {
  const compile = async (file: WasmFile): Promise<WebAssembly.Module> => WebAssembly.compile(await read(file));
  return {
    png: once(() => compile(FILES.png)),
    jpeg: once(() => compile(FILES.jpeg)),
    webp: once(() => compile(FILES.webp)),
    cmyk: once(() => compile(FILES.cmyk)),
    avif: once(async () => (await import("./avif_decoder.ts")).avifDecoder(await compile(FILES.avif))),
    svg: once(async () => (await import("./svg_drawer.ts")).svgDrawer(await compile(FILES.svg))),
    jpegEncoder: once(async () =>
      (await import("./jpeg_encoder.ts")).jpegEncoder(await compile(FILES.jpegEncoder), elsewhere)
    ),
    webpEncoder: once(async () =>
      (await import("./webp_encoder.ts")).webpEncoder(await compile(FILES.webpEncoder), elsewhere)
    ),
  };
}
