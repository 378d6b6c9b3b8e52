import * as codec from "@jsquash/avif/decode.js";
import type { Decoder } from "../../image/codec_registry.ts";
import { decodeAfresh } from "../../image/formats/emscripten.ts";

export function avifDecoder(module: WebAssembly.Module): Decoder {
  return async (file, memoryLimit) => (await decodeAfresh(codec, module, file, memoryLimit)).pixels;
}
