import mozjpeg from "@jsquash/jpeg/codec/enc/mozjpeg_enc.js";
import { defaultOptions } from "@jsquash/jpeg/meta.js";
import { initEmscriptenModule } from "@jsquash/jpeg/utils.js";
import type { Encoder } from "../../image/codec_registry.ts";
import type { Elsewhere } from "./encoding.ts";

const path = "@jsquash/jpeg/codec/enc/mozjpeg_enc.js";

/** Starts a new instance for each file, because WebAssembly memory never shrinks. */
export function jpegEncoder(module: WebAssembly.Module, elsewhere?: Elsewhere): Encoder {
  return async (pixels, quality) => {
    const options = { ...defaultOptions, quality };
    const written = await elsewhere?.({ path, module, pixels, options }).catch(() => undefined);
    if (written) return written;
    // MozJPEG prints a caution at low qualities.
    const codec = await initEmscriptenModule(mozjpeg, module, { printErr: () => {} });
    return new Uint8Array(codec.encode(pixels.data, pixels.width, pixels.height, options));
  };
}
