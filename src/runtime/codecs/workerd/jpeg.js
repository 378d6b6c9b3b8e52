// `import "pixloom/codecs/jpeg"` lets a Worker write JPEG files.
import module from "@jsquash/jpeg/codec/enc/mozjpeg_enc.wasm";
import { jpegEncoder } from "../jpeg_encoder.ts";
import { ADDED } from "../workerd.ts";

ADDED.jpegEncoder = () => Promise.resolve(jpegEncoder(module));
