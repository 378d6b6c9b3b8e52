// Written by `deno task zoo:index`. Bundlers copy a file only if its URL is spelt out.
import type { ModelId } from "./catalog.ts";
import type { FileEntry } from "./manifest.ts";

export const BUNDLED: Record<ModelId, { manifest: FileEntry; urls(): Record<string, URL> }> = {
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
  "conv-vq-1": {
    manifest: {
      name: "model.json",
      bytes: 1523,
      sha256: "43838ad48712bae946c9fcbd79f6e63373316ae5b970b359de66c463fd19f2fb",
    },
    urls: () => ({
      "model.json": new URL("./models/conv-vq-1/model.json", import.meta.url),
      "codebook.json": new URL("./models/conv-vq-1/codebook.json", import.meta.url),
    }),
  },
  "conv-pq-1": {
    manifest: {
      name: "model.json",
      bytes: 1520,
      sha256: "40d08688f2aacb656ff57c57a7d07ba91aa1159c2e6eef7d0ab8033b05320579",
    },
    urls: () => ({
      "model.json": new URL("./models/conv-pq-1/model.json", import.meta.url),
      "codebook.json": new URL("./models/conv-pq-1/codebook.json", import.meta.url),
    }),
  },
  "conv-rq-1": {
    manifest: {
      name: "model.json",
      bytes: 1529,
      sha256: "fac4b3c7b68f7ee0a53660aa99328a7ff7d94d9bd86b4edfccbf78625ab6dfba",
    },
    urls: () => ({
      "model.json": new URL("./models/conv-rq-1/model.json", import.meta.url),
      "codebook.json": new URL("./models/conv-rq-1/codebook.json", import.meta.url),
    }),
  },
  "conv-fsq-1": {
    manifest: {
      name: "model.json",
      bytes: 1834,
      sha256: "0c2ba3d7cc5c1e35f83434134c6b0bdd97eb924a84bb0664292684cb1f208208",
    },
    urls: () => ({
      "model.json": new URL("./models/conv-fsq-1/model.json", import.meta.url),
      "project.onnx": new URL("./models/conv-fsq-1/project.onnx", import.meta.url),
      "restore.onnx": new URL("./models/conv-fsq-1/restore.onnx", import.meta.url),
      "codebook.json": new URL("./models/conv-fsq-1/codebook.json", import.meta.url),
    }),
  },
  "conv-binary-1": {
    manifest: {
      name: "model.json",
      bytes: 1830,
      sha256: "aafaecb3eab7eb7243e7c75de6c3dce5cb8723bd592747d79e88d83737455a7c",
    },
    urls: () => ({
      "model.json": new URL("./models/conv-binary-1/model.json", import.meta.url),
      "project.onnx": new URL("./models/conv-binary-1/project.onnx", import.meta.url),
      "restore.onnx": new URL("./models/conv-binary-1/restore.onnx", import.meta.url),
      "codebook.json": new URL("./models/conv-binary-1/codebook.json", import.meta.url),
    }),
  },
  "conv-binary32-1": {
    manifest: {
      name: "model.json",
      bytes: 1832,
      sha256: "7095b326d50a8933824f8931c1e71493273c1304fe607d96d5b9102e2411e692",
    },
    urls: () => ({
      "model.json": new URL("./models/conv-binary32-1/model.json", import.meta.url),
      "project.onnx": new URL("./models/conv-binary32-1/project.onnx", import.meta.url),
      "restore.onnx": new URL("./models/conv-binary32-1/restore.onnx", import.meta.url),
      "codebook.json": new URL("./models/conv-binary32-1/codebook.json", import.meta.url),
    }),
  },
  "conv-bsq-1": {
    manifest: {
      name: "model.json",
      bytes: 1836,
      sha256: "3efd2575f4d074d38e9487fe461cdee0dbbc0e1e1a31cb3515a820a6a6740099",
    },
    urls: () => ({
      "model.json": new URL("./models/conv-bsq-1/model.json", import.meta.url),
      "project.onnx": new URL("./models/conv-bsq-1/project.onnx", import.meta.url),
      "restore.onnx": new URL("./models/conv-bsq-1/restore.onnx", import.meta.url),
      "codebook.json": new URL("./models/conv-bsq-1/codebook.json", import.meta.url),
    }),
  },
  "conv-multi-scale-1": {
    manifest: {
      name: "model.json",
      bytes: 1538,
      sha256: "87ceebea1081fdbc6f80b7548ea82ad1b63d8900fc3a115730881a6e8de04b43",
    },
    urls: () => ({
      "model.json": new URL("./models/conv-multi-scale-1/model.json", import.meta.url),
      "codebook.json": new URL("./models/conv-multi-scale-1/codebook.json", import.meta.url),
    }),
  },
  "movq-vq-1": {
    manifest: {
      name: "model.json",
      bytes: 2173,
      sha256: "a1e4710296ebd4d8628ebb7a835531814278380784946a2097be07f03b3ace96",
    },
    urls: () => ({
      "model.json": new URL("./models/movq-vq-1/model.json", import.meta.url),
      "encoder.onnx": new URL("./models/movq-vq-1/encoder.onnx", import.meta.url),
      "decoder.onnx": new URL("./models/movq-vq-1/decoder.onnx", import.meta.url),
      "search.onnx": new URL("./models/movq-vq-1/search.onnx", import.meta.url),
      "feedback.onnx": new URL("./models/movq-vq-1/feedback.onnx", import.meta.url),
      "codebook.json": new URL("./models/movq-vq-1/codebook.json", import.meta.url),
    }),
  },
  "wavelet-1": {
    manifest: {
      name: "model.json",
      bytes: 1450,
      sha256: "2950cda1c033d34c7e974cc64f1bb3b04880358dbdfd9b0ee46cf6195c34eae7",
    },
    urls: () => ({
      "model.json": new URL("./models/wavelet-1/model.json", import.meta.url),
      "projections.json": new URL("./models/wavelet-1/projections.json", import.meta.url),
    }),
  },
  "bright-1": {
    manifest: {
      name: "model.json",
      bytes: 1666,
      sha256: "637649c7916730a799e9e397e420d1b238d7992d6c72873d2c08708d33bd1314",
    },
    urls: () => ({
      "model.json": new URL("./models/bright-1/model.json", import.meta.url),
      "encoder.onnx": new URL("./models/bright-1/encoder.onnx", import.meta.url),
      "decoder.onnx": new URL("./models/bright-1/decoder.onnx", import.meta.url),
    }),
  },
  "fae-1": {
    manifest: {
      name: "model.json",
      bytes: 2143,
      sha256: "88d9d085408b6fe9fe31f349bc0d11bad3e3379b0416fb6e15bfb057c8c5d7e9",
    },
    urls: () => ({
      "model.json": new URL("./models/fae-1/model.json", import.meta.url),
      "encoder.onnx": new URL("./models/fae-1/encoder.onnx", import.meta.url),
      "decoder.onnx": new URL("./models/fae-1/decoder.onnx", import.meta.url),
      "features.onnx": new URL("./models/fae-1/features.onnx", import.meta.url),
    }),
  },
  "bitdance-group-vq-1": {
    manifest: {
      name: "model.json",
      bytes: 2134,
      sha256: "f485695532b42df3727bed1d957f829295364e03339c2000ecef09bed3578cfe",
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
