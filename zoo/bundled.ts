// Written by `deno task zoo:index`. Bundlers copy a file only if its URL is spelt out.
import type { FileEntry } from "../src/store/manifest.ts";
import type { ModelId } from "./starters.ts";

export const BUNDLED: { [Id in ModelId]?: { manifest: FileEntry; urls(): Record<string, URL> } } = {
  "conv-group-vq-1": {
    manifest: {
      name: "model.json",
      bytes: 2189,
      sha256: "3edd105179d23e8387ac3b818c318b6c2b3b18afec5b249ce8bb756fbfd8e296",
    },
    urls: () => ({
      "model.json": new URL("./models/conv-group-vq-1/model.json", import.meta.url),
      "encoder.onnx": new URL("./models/conv-group-vq-1/encoder.onnx", import.meta.url),
      "decoder.onnx": new URL("./models/conv-group-vq-1/decoder.onnx", import.meta.url),
      "feedback.onnx": new URL("./models/conv-group-vq-1/feedback.onnx", import.meta.url),
      "search.onnx": new URL("./models/conv-group-vq-1/search.onnx", import.meta.url),
      "codebook.json": new URL("./models/conv-group-vq-1/codebook.json", import.meta.url),
    }),
  },
  "conv-group-vq-icons-1": {
    manifest: {
      name: "model.json",
      bytes: 1477,
      sha256: "63d181969799bbb89a366b69434fd5a5bd9b1243bc00a80f24a575ac630e8cce",
    },
    urls: () => ({
      "model.json": new URL("./models/conv-group-vq-icons-1/model.json", import.meta.url),
      "encoder.onnx": new URL("./models/conv-group-vq-icons-1/encoder.onnx", import.meta.url),
      "decoder.onnx": new URL("./models/conv-group-vq-icons-1/decoder.onnx", import.meta.url),
      "search.onnx": new URL("./models/conv-group-vq-icons-1/search.onnx", import.meta.url),
      "codebook.json": new URL("./models/conv-group-vq-icons-1/codebook.json", import.meta.url),
    }),
  },
  "bitdance-group-vq-1": {
    manifest: {
      name: "model.json",
      bytes: 2138,
      sha256: "afc99aa55cc32d1ad4b6c92c747e9b57508b2ccea10c29fd2a2329249e9380f2",
    },
    urls: () => ({
      "model.json": new URL("./models/bitdance-group-vq-1/model.json", import.meta.url),
      "prompt.onnx": new URL("./models/bitdance-group-vq-1/prompt.onnx", import.meta.url),
      "backbone.onnx": new URL("./models/bitdance-group-vq-1/backbone.onnx", import.meta.url),
      "solver.onnx": new URL("./models/bitdance-group-vq-1/solver.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/bitdance-group-vq-1/vocabulary.json", import.meta.url),
    }),
  },
  "bitdance-group-vq-128-1": {
    manifest: {
      name: "model.json",
      bytes: 2822,
      sha256: "4ef7b686264741a8b9071a5963b39b979b1d22c2ce0c72cec1708c18ac32d9b4",
    },
    urls: () => ({
      "model.json": new URL("./models/bitdance-group-vq-128-1/model.json", import.meta.url),
      "backbone.onnx": new URL("./models/bitdance-group-vq-128-1/backbone.onnx", import.meta.url),
      "head.onnx": new URL("./models/bitdance-group-vq-128-1/head.onnx", import.meta.url),
      "prompt.onnx": new URL("./models/bitdance-group-vq-128-1/prompt.onnx", import.meta.url),
      "text.onnx": new URL("./models/bitdance-group-vq-128-1/text.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/bitdance-group-vq-128-1/vocabulary.json", import.meta.url),
      "drawings.json": new URL("./models/bitdance-group-vq-128-1/drawings.json", import.meta.url),
    }),
  },
};
