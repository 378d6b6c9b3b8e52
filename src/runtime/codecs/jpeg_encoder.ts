import mozjpeg from "@jsquash/jpeg/codec/enc/mozjpeg_enc.js";
import { defaultOptions } from "@jsquash/jpeg/meta.js";
import { initEmscriptenModule } from "@jsquash/jpeg/utils.js";
import type { Encoder } from "../../image/codec_registry.ts";

/** Starts a new instance for each file, because WebAssembly memory never shrinks. */
export function jpegEncoder(module: WebAssembly.Module): Encoder {
  return async ({ data, width, height }, quality) => {
    // MozJPEG prints a caution at low qualities.
    const codec = await initEmscriptenModule(mozjpeg, module, { printErr: () => {} });
    return new Uint8Array(codec.encode(data, width, height, { ...defaultOptions, quality }));
  };
}
