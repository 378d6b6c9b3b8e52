// `import "pixloom/codecs/webp"` lets a Worker write WebP files.
import module from "@jsquash/webp/codec/enc/webp_enc.wasm";
import { webpEncoder } from "../webp_encoder.js";
import { ADDED } from "../workerd.js";

ADDED.webpEncoder = () => Promise.resolve(webpEncoder(module));
