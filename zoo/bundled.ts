// Written by `deno task zoo:index`. Bundlers copy a file only if its URL is spelt out.
import type { ModelId } from "./catalog.ts";
import type { FileEntry } from "./manifest.ts";

export const BUNDLED: Record<ModelId, { manifest: FileEntry; urls(): Record<string, URL> }> = {
  "conv-group-vq-1": {
    manifest: {
      name: "model.json",
      bytes: 2189,
      sha256: "7d5d9f3faaabe9db92a209d68be80e6d74861348c99157cc4d7e9f49713af12f",
    },
    urls: () => ({
      "model.json": new URL("./models/conv-group-vq-1/model.json", import.meta.url),
      "encoder.onnx": new URL("./models/conv-group-vq-1/encoder.onnx", import.meta.url),
      "decoder.onnx": new URL("./models/conv-group-vq-1/decoder.onnx", import.meta.url),
      "search.onnx": new URL("./models/conv-group-vq-1/search.onnx", import.meta.url),
      "feedback.onnx": new URL("./models/conv-group-vq-1/feedback.onnx", import.meta.url),
      "codebook.json": new URL("./models/conv-group-vq-1/codebook.json", import.meta.url),
    }),
  },
  "bitdance-group-vq-1": {
    manifest: {
      name: "model.json",
      bytes: 2132,
      sha256: "e93f0e8ef272ed6a33863d90a292fce591b5a7501b9a80c025f3c1b68f34b23d",
    },
    urls: () => ({
      "model.json": new URL("./models/bitdance-group-vq-1/model.json", import.meta.url),
      "prompt.onnx": new URL("./models/bitdance-group-vq-1/prompt.onnx", import.meta.url),
      "backbone.onnx": new URL("./models/bitdance-group-vq-1/backbone.onnx", import.meta.url),
      "head.onnx": new URL("./models/bitdance-group-vq-1/head.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/bitdance-group-vq-1/vocabulary.json", import.meta.url),
    }),
  },
};
