// @ts-self-types="./workerd_modules.d.ts"
// Wrangler turns this import into a compiled module. It is JavaScript because no type checker can.
import runtime from "onnxruntime-web/ort-wasm-simd-threaded.wasm";

export const MODULES = { runtime };
