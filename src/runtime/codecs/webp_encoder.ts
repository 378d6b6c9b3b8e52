// The build without vector instructions runs everywhere, so every host writes the same bytes.
import libwebp from "@jsquash/webp/codec/enc/webp_enc.js";
import { defaultOptions } from "@jsquash/webp/meta.js";
import { initEmscriptenModule } from "@jsquash/webp/utils.js";
import type { Encoder } from "../../image/codec_registry.ts";

export function webpEncoder(module: WebAssembly.Module): Encoder {
  return async ({ data, width, height }, quality) => {
    const codec = await initEmscriptenModule(libwebp, module);
    const choice = quality === 100 ? { lossless: 1, exact: 1 } : { quality, use_sharp_yuv: 1 };
    const file = codec.encode(data, width, height, { ...defaultOptions, ...choice });
    if (!file) throw new Error("the encoder ran out of memory");
    return new Uint8Array(file);
  };
}
