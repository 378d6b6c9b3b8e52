// @ts-self-types="./decoders.d.ts"
// Wrangler turns each of these imports into a compiled module. They are JavaScript because no type checker can.
import cmyk from "@cwasm/jpeg-turbo/jpeg-turbo.wasm";
import jpeg from "@jsquash/jpeg/codec/dec/mozjpeg_dec.wasm";
import png from "@jsquash/png/codec/pkg/squoosh_png_bg.wasm";
import webp from "@jsquash/webp/codec/dec/webp_dec.wasm";

export const DECODERS = { cmyk, jpeg, png, webp };
