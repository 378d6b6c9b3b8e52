// `import "pixloom/codecs/jpeg"` lets a Worker write JPEG files.
import module from "@jsquash/jpeg/codec/enc/mozjpeg_enc.wasm";
import { jpegEncoder } from "../jpeg_encoder.js";
import { ADDED } from "../workerd.js";

ADDED.jpegEncoder = () => Promise.resolve(jpegEncoder(module));
