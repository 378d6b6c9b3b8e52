// `import "pixloom/codecs/avif"` lets a Worker read AVIF files.
import module from "@jsquash/avif/codec/dec/avif_dec.wasm";
import { avifDecoder } from "../avif_decoder.js";
import { ADDED } from "../workerd.js";

ADDED.avif = () => Promise.resolve(avifDecoder(module));
