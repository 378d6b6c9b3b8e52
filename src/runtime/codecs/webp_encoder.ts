// The build without vector instructions runs everywhere, so every host writes the same bytes.
import libwebp from "@jsquash/webp/codec/enc/webp_enc.js";
import { defaultOptions } from "@jsquash/webp/meta.js";
import { initEmscriptenModule } from "@jsquash/webp/utils.js";
import type { Encoder } from "../../image/codec_registry.ts";
import type { Elsewhere } from "./encoding.ts";

const path = "@jsquash/webp/codec/enc/webp_enc.js";

export function webpEncoder(module: WebAssembly.Module, elsewhere?: Elsewhere): Encoder {
  return async (pixels, quality) => {
    const choice = quality === 100 ? { lossless: 1, exact: 1 } : { quality, use_sharp_yuv: 1 };
    const options = { ...defaultOptions, ...choice };
    const written = await elsewhere?.({ path, module, pixels, options }).catch(() => undefined);
    if (written) return written;
    const codec = await initEmscriptenModule(libwebp, module);
    const file = codec.encode(pixels.data, pixels.width, pixels.height, options);
    if (!file) throw new Error("the encoder ran out of memory");
    return new Uint8Array(file);
  };
}
