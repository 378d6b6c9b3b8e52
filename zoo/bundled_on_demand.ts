// Written by `deno task zoo:index`. Bundlers copy a file only if its URL is spelt out.
import type { FileEntry } from "../src/store/manifest.ts";
import type { ModelId } from "./starters.ts";

export const BUNDLED: { [Id in ModelId]?: { manifest: FileEntry; urls(): Record<string, URL> } } = {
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
  "bitdance-binary-1": {
    manifest: {
      name: "model.json",
      bytes: 2132,
      sha256: "86ddc82ffeacd2563da083191adac57c363ae86221d805a793748d1316facc3b",
    },
    urls: () => ({
      "model.json": new URL("./models/bitdance-binary-1/model.json", import.meta.url),
      "prompt.onnx": new URL("./models/bitdance-binary-1/prompt.onnx", import.meta.url),
      "backbone.onnx": new URL("./models/bitdance-binary-1/backbone.onnx", import.meta.url),
      "solver.onnx": new URL("./models/bitdance-binary-1/solver.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/bitdance-binary-1/vocabulary.json", import.meta.url),
    }),
  },
  "rear-group-vq-1": {
    manifest: {
      name: "model.json",
      bytes: 1990,
      sha256: "a01d4e41ac1c0181bf741f91a377fc4f38cacead4beafa92cd12fade994a8bb4",
    },
    urls: () => ({
      "model.json": new URL("./models/rear-group-vq-1/model.json", import.meta.url),
      "prompt.onnx": new URL("./models/rear-group-vq-1/prompt.onnx", import.meta.url),
      "step.onnx": new URL("./models/rear-group-vq-1/step.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/rear-group-vq-1/vocabulary.json", import.meta.url),
    }),
  },
  "ar-group-vq-1": {
    manifest: {
      name: "model.json",
      bytes: 1986,
      sha256: "372af6a31eedfc362f35ea3284a0120f4377b846210c02c88b06eb400895f785",
    },
    urls: () => ({
      "model.json": new URL("./models/ar-group-vq-1/model.json", import.meta.url),
      "prompt.onnx": new URL("./models/ar-group-vq-1/prompt.onnx", import.meta.url),
      "step.onnx": new URL("./models/ar-group-vq-1/step.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/ar-group-vq-1/vocabulary.json", import.meta.url),
    }),
  },
  "tensor-ar-group-vq-1": {
    manifest: {
      name: "model.json",
      bytes: 2074,
      sha256: "747c72a980adbbb3ee06d326f7df7cc30c7c8480b6904ac1b56390fb2dea44e0",
    },
    urls: () => ({
      "model.json": new URL("./models/tensor-ar-group-vq-1/model.json", import.meta.url),
      "prompt.onnx": new URL("./models/tensor-ar-group-vq-1/prompt.onnx", import.meta.url),
      "step.onnx": new URL("./models/tensor-ar-group-vq-1/step.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/tensor-ar-group-vq-1/vocabulary.json", import.meta.url),
    }),
  },
  "var-multi-scale-1": {
    manifest: {
      name: "model.json",
      bytes: 1998,
      sha256: "52727628c7175493a5b5013c64c5c01f174c0f883bc19037a1c71281fc1636e9",
    },
    urls: () => ({
      "model.json": new URL("./models/var-multi-scale-1/model.json", import.meta.url),
      "prompt.onnx": new URL("./models/var-multi-scale-1/prompt.onnx", import.meta.url),
      "step.onnx": new URL("./models/var-multi-scale-1/step.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/var-multi-scale-1/vocabulary.json", import.meta.url),
    }),
  },
  "maskgit-movq-1": {
    manifest: {
      name: "model.json",
      bytes: 1937,
      sha256: "9ff8ea13236630e1b1513865f2380148369a9f185f0b50948ea03de44ec01e09",
    },
    urls: () => ({
      "model.json": new URL("./models/maskgit-movq-1/model.json", import.meta.url),
      "prompt.onnx": new URL("./models/maskgit-movq-1/prompt.onnx", import.meta.url),
      "denoiser.onnx": new URL("./models/maskgit-movq-1/denoiser.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/maskgit-movq-1/vocabulary.json", import.meta.url),
    }),
  },
  "imagebart-group-vq-1": {
    manifest: {
      name: "model.json",
      bytes: 2696,
      sha256: "207a93d5123eb6b6e703a4287eeea28a169cc216df8ed5d8360a14524be014a5",
    },
    urls: () => ({
      "model.json": new URL("./models/imagebart-group-vq-1/model.json", import.meta.url),
      "prompt.onnx": new URL("./models/imagebart-group-vq-1/prompt.onnx", import.meta.url),
      "step0.onnx": new URL("./models/imagebart-group-vq-1/step0.onnx", import.meta.url),
      "step1.onnx": new URL("./models/imagebart-group-vq-1/step1.onnx", import.meta.url),
      "step2.onnx": new URL("./models/imagebart-group-vq-1/step2.onnx", import.meta.url),
      "encoder0.onnx": new URL("./models/imagebart-group-vq-1/encoder0.onnx", import.meta.url),
      "encoder1.onnx": new URL("./models/imagebart-group-vq-1/encoder1.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/imagebart-group-vq-1/vocabulary.json", import.meta.url),
    }),
  },
  "flow-bright-1": {
    manifest: {
      name: "model.json",
      bytes: 2123,
      sha256: "f4e090260990f049e4dd8157e04c324c6cc884baccf808423865e68eb748c433",
    },
    urls: () => ({
      "model.json": new URL("./models/flow-bright-1/model.json", import.meta.url),
      "prompt.onnx": new URL("./models/flow-bright-1/prompt.onnx", import.meta.url),
      "denoiser.onnx": new URL("./models/flow-bright-1/denoiser.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/flow-bright-1/vocabulary.json", import.meta.url),
    }),
  },
  "flow-fae-1": {
    manifest: {
      name: "model.json",
      bytes: 2948,
      sha256: "13322e9ca5c6814388036abed2662662c87d2780f0433822398cdeccd8a43486",
    },
    urls: () => ({
      "model.json": new URL("./models/flow-fae-1/model.json", import.meta.url),
      "prompt.onnx": new URL("./models/flow-fae-1/prompt.onnx", import.meta.url),
      "denoiser.onnx": new URL("./models/flow-fae-1/denoiser.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/flow-fae-1/vocabulary.json", import.meta.url),
    }),
  },
  "maskgit-group-vq-128-1": {
    manifest: {
      name: "model.json",
      bytes: 1339,
      sha256: "0b94127c8f9865cf1cbe12a2ab5f33540cc8c4532cb8e1638429280d5616683f",
    },
    urls: () => ({
      "model.json": new URL("./models/maskgit-group-vq-128-1/model.json", import.meta.url),
      "painter.onnx": new URL("./models/maskgit-group-vq-128-1/painter.onnx", import.meta.url),
    }),
  },
  "conv-group-vq-avatars-1": {
    manifest: {
      name: "model.json",
      bytes: 1645,
      sha256: "32c358f8f0ab417c81c307bf7efa6984cbdcd7564f1d88d7e3850fe13fd59f9d",
    },
    urls: () => ({
      "model.json": new URL("./models/conv-group-vq-avatars-1/model.json", import.meta.url),
      "encoder.onnx": new URL("./models/conv-group-vq-avatars-1/encoder.onnx", import.meta.url),
      "decoder.onnx": new URL("./models/conv-group-vq-avatars-1/decoder.onnx", import.meta.url),
      "search.onnx": new URL("./models/conv-group-vq-avatars-1/search.onnx", import.meta.url),
      "codebook.json": new URL("./models/conv-group-vq-avatars-1/codebook.json", import.meta.url),
    }),
  },
  "conv-binary-avatars-1": {
    manifest: {
      name: "model.json",
      bytes: 1430,
      sha256: "458daddeee5baef6ccfb11a79c986c5712ce2f731e1f0af5a33947278434c80c",
    },
    urls: () => ({
      "model.json": new URL("./models/conv-binary-avatars-1/model.json", import.meta.url),
      "project.onnx": new URL("./models/conv-binary-avatars-1/project.onnx", import.meta.url),
      "restore.onnx": new URL("./models/conv-binary-avatars-1/restore.onnx", import.meta.url),
      "codebook.json": new URL("./models/conv-binary-avatars-1/codebook.json", import.meta.url),
    }),
  },
  "conv-multi-scale-avatars-1": {
    manifest: {
      name: "model.json",
      bytes: 1138,
      sha256: "fe41c684fb29706ff24c4b96dc0b57a87758aa79781e497fc5447044f716f8d2",
    },
    urls: () => ({
      "model.json": new URL("./models/conv-multi-scale-avatars-1/model.json", import.meta.url),
      "codebook.json": new URL("./models/conv-multi-scale-avatars-1/codebook.json", import.meta.url),
    }),
  },
  "bitdance-group-vq-avatars-1": {
    manifest: {
      name: "model.json",
      bytes: 2023,
      sha256: "3566a7635068647f9b07b879d5d62622481a07cfac9a379c92355e8f48a6faa5",
    },
    urls: () => ({
      "model.json": new URL("./models/bitdance-group-vq-avatars-1/model.json", import.meta.url),
      "prompt.onnx": new URL("./models/bitdance-group-vq-avatars-1/prompt.onnx", import.meta.url),
      "backbone.onnx": new URL("./models/bitdance-group-vq-avatars-1/backbone.onnx", import.meta.url),
      "solver.onnx": new URL("./models/bitdance-group-vq-avatars-1/solver.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/bitdance-group-vq-avatars-1/vocabulary.json", import.meta.url),
    }),
  },
  "bitdance-binary-avatars-1": {
    manifest: {
      name: "model.json",
      bytes: 2042,
      sha256: "d714473845c22cf34f63724a234b18b379b9ba81206622f8eb3ede6177125a97",
    },
    urls: () => ({
      "model.json": new URL("./models/bitdance-binary-avatars-1/model.json", import.meta.url),
      "prompt.onnx": new URL("./models/bitdance-binary-avatars-1/prompt.onnx", import.meta.url),
      "backbone.onnx": new URL("./models/bitdance-binary-avatars-1/backbone.onnx", import.meta.url),
      "solver.onnx": new URL("./models/bitdance-binary-avatars-1/solver.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/bitdance-binary-avatars-1/vocabulary.json", import.meta.url),
    }),
  },
  "rear-group-vq-avatars-1": {
    manifest: {
      name: "model.json",
      bytes: 1893,
      sha256: "ba14bd6f683b1f7e15aa6248b130a68117850dffe5b45b7970047e03550d5840",
    },
    urls: () => ({
      "model.json": new URL("./models/rear-group-vq-avatars-1/model.json", import.meta.url),
      "prompt.onnx": new URL("./models/rear-group-vq-avatars-1/prompt.onnx", import.meta.url),
      "step.onnx": new URL("./models/rear-group-vq-avatars-1/step.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/rear-group-vq-avatars-1/vocabulary.json", import.meta.url),
    }),
  },
  "ar-group-vq-avatars-1": {
    manifest: {
      name: "model.json",
      bytes: 1889,
      sha256: "4cee333370c3782fbf08ea5c529785c79fe1d615dd23d210bc3e485f51dce98d",
    },
    urls: () => ({
      "model.json": new URL("./models/ar-group-vq-avatars-1/model.json", import.meta.url),
      "prompt.onnx": new URL("./models/ar-group-vq-avatars-1/prompt.onnx", import.meta.url),
      "step.onnx": new URL("./models/ar-group-vq-avatars-1/step.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/ar-group-vq-avatars-1/vocabulary.json", import.meta.url),
    }),
  },
  "tensor-ar-group-vq-avatars-1": {
    manifest: {
      name: "model.json",
      bytes: 2001,
      sha256: "6ea5c57088f3ef6faeda7982cf6ea76abcf29ed2e78cb155b2e27a4051020efd",
    },
    urls: () => ({
      "model.json": new URL("./models/tensor-ar-group-vq-avatars-1/model.json", import.meta.url),
      "prompt.onnx": new URL("./models/tensor-ar-group-vq-avatars-1/prompt.onnx", import.meta.url),
      "step.onnx": new URL("./models/tensor-ar-group-vq-avatars-1/step.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/tensor-ar-group-vq-avatars-1/vocabulary.json", import.meta.url),
    }),
  },
  "var-multi-scale-avatars-1": {
    manifest: {
      name: "model.json",
      bytes: 1942,
      sha256: "007df0ca9bfc10ba54d3d31054447d65e688a022d3646d12dc4839e9efb20122",
    },
    urls: () => ({
      "model.json": new URL("./models/var-multi-scale-avatars-1/model.json", import.meta.url),
      "prompt.onnx": new URL("./models/var-multi-scale-avatars-1/prompt.onnx", import.meta.url),
      "step.onnx": new URL("./models/var-multi-scale-avatars-1/step.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/var-multi-scale-avatars-1/vocabulary.json", import.meta.url),
    }),
  },
  "maskgit-group-vq-avatars-1": {
    manifest: {
      name: "model.json",
      bytes: 1862,
      sha256: "1539bbfd711e577d49e34723ee0a8d06db50a9895848211f37e8b500bae6af3d",
    },
    urls: () => ({
      "model.json": new URL("./models/maskgit-group-vq-avatars-1/model.json", import.meta.url),
      "prompt.onnx": new URL("./models/maskgit-group-vq-avatars-1/prompt.onnx", import.meta.url),
      "denoiser.onnx": new URL("./models/maskgit-group-vq-avatars-1/denoiser.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/maskgit-group-vq-avatars-1/vocabulary.json", import.meta.url),
    }),
  },
  "imagebart-group-vq-avatars-1": {
    manifest: {
      name: "model.json",
      bytes: 2619,
      sha256: "dd7773c32b2bbddebcb3b42767959c9494fb96fb6fc38bf9857c0d492c26ad54",
    },
    urls: () => ({
      "model.json": new URL("./models/imagebart-group-vq-avatars-1/model.json", import.meta.url),
      "prompt.onnx": new URL("./models/imagebart-group-vq-avatars-1/prompt.onnx", import.meta.url),
      "step0.onnx": new URL("./models/imagebart-group-vq-avatars-1/step0.onnx", import.meta.url),
      "step1.onnx": new URL("./models/imagebart-group-vq-avatars-1/step1.onnx", import.meta.url),
      "step2.onnx": new URL("./models/imagebart-group-vq-avatars-1/step2.onnx", import.meta.url),
      "encoder0.onnx": new URL("./models/imagebart-group-vq-avatars-1/encoder0.onnx", import.meta.url),
      "encoder1.onnx": new URL("./models/imagebart-group-vq-avatars-1/encoder1.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/imagebart-group-vq-avatars-1/vocabulary.json", import.meta.url),
    }),
  },
  "flow-avatars-1": {
    manifest: {
      name: "model.json",
      bytes: 2009,
      sha256: "7c84e2d7ee5657f4c7d61331e27c7f89de438ca2ca8ffc45ff0eaaeb482a7649",
    },
    urls: () => ({
      "model.json": new URL("./models/flow-avatars-1/model.json", import.meta.url),
      "prompt.onnx": new URL("./models/flow-avatars-1/prompt.onnx", import.meta.url),
      "denoiser.onnx": new URL("./models/flow-avatars-1/denoiser.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/flow-avatars-1/vocabulary.json", import.meta.url),
    }),
  },
  "lantern-ar-1": {
    manifest: {
      name: "model.json",
      bytes: 1495,
      sha256: "261d536079da2f10c7d79c391ea8a63af899aa7913f0844188d1d2dd924b8418",
    },
    urls: () => ({
      "model.json": new URL("./models/lantern-ar-1/model.json", import.meta.url),
      "step.onnx": new URL("./models/lantern-ar-1/step.onnx", import.meta.url),
    }),
  },
  "lantern-rear-1": {
    manifest: {
      name: "model.json",
      bytes: 1501,
      sha256: "fef94895af7817c7aac3ffc0be2c148e1f672a73255684ffd0d176e8240f5907",
    },
    urls: () => ({
      "model.json": new URL("./models/lantern-rear-1/model.json", import.meta.url),
      "step.onnx": new URL("./models/lantern-rear-1/step.onnx", import.meta.url),
    }),
  },
  "core2-ar-1": {
    manifest: {
      name: "model.json",
      bytes: 1488,
      sha256: "04da6b0355d7373b7e914a3cece24300cf9af0600cf067c843070201cfe70a98",
    },
    urls: () => ({
      "model.json": new URL("./models/core2-ar-1/model.json", import.meta.url),
      "weak.onnx": new URL("./models/core2-ar-1/weak.onnx", import.meta.url),
    }),
  },
  "core2-rear-1": {
    manifest: {
      name: "model.json",
      bytes: 1494,
      sha256: "9c4c49dfd3068ba9c9510e24a69de9679ef43ee318a5267ec64ae1f33e31d446",
    },
    urls: () => ({
      "model.json": new URL("./models/core2-rear-1/model.json", import.meta.url),
      "weak.onnx": new URL("./models/core2-rear-1/weak.onnx", import.meta.url),
    }),
  },
  "core2-flow-bright-1": {
    manifest: {
      name: "model.json",
      bytes: 1401,
      sha256: "2ab3fa33bc2910dad0a77cb32309fa9c022fbfab33b37eb419ce4981a48a36e8",
    },
    urls: () => ({
      "model.json": new URL("./models/core2-flow-bright-1/model.json", import.meta.url),
      "weak.onnx": new URL("./models/core2-flow-bright-1/weak.onnx", import.meta.url),
    }),
  },
  "core2-flow-fae-1": {
    manifest: {
      name: "model.json",
      bytes: 1390,
      sha256: "a469752f0cc80df0ad928696c6b129d73275d846a6a7f224750031047b5941a2",
    },
    urls: () => ({
      "model.json": new URL("./models/core2-flow-fae-1/model.json", import.meta.url),
      "weak.onnx": new URL("./models/core2-flow-fae-1/weak.onnx", import.meta.url),
    }),
  },
  "lsrs-var-1": {
    manifest: {
      name: "model.json",
      bytes: 1371,
      sha256: "8b87fc6403a1a7a75d75b63d86ae256718396ef3c7c02f2ab761d914f5ecd8f6",
    },
    urls: () => ({
      "model.json": new URL("./models/lsrs-var-1/model.json", import.meta.url),
      "scorer.onnx": new URL("./models/lsrs-var-1/scorer.onnx", import.meta.url),
    }),
  },
  "lantern-ar-avatars-1": {
    manifest: {
      name: "model.json",
      bytes: 1311,
      sha256: "e6f45b658b363462de5ecaa6c046355dae70f4ea9b041c22d78ecd1c177f5064",
    },
    urls: () => ({
      "model.json": new URL("./models/lantern-ar-avatars-1/model.json", import.meta.url),
      "step.onnx": new URL("./models/lantern-ar-avatars-1/step.onnx", import.meta.url),
    }),
  },
  "lantern-rear-avatars-1": {
    manifest: {
      name: "model.json",
      bytes: 1317,
      sha256: "407664b09863c9655b296ebf60de14f1f4c39ff02a99598aab7c80751972fbd1",
    },
    urls: () => ({
      "model.json": new URL("./models/lantern-rear-avatars-1/model.json", import.meta.url),
      "step.onnx": new URL("./models/lantern-rear-avatars-1/step.onnx", import.meta.url),
    }),
  },
  "core2-ar-avatars-1": {
    manifest: {
      name: "model.json",
      bytes: 1302,
      sha256: "e243bde207720fedfeb7d9efbc2d0482756115384b4f636d0f7d8bbccc74d63b",
    },
    urls: () => ({
      "model.json": new URL("./models/core2-ar-avatars-1/model.json", import.meta.url),
      "weak.onnx": new URL("./models/core2-ar-avatars-1/weak.onnx", import.meta.url),
    }),
  },
  "core2-rear-avatars-1": {
    manifest: {
      name: "model.json",
      bytes: 1308,
      sha256: "48e70397d2024b7d05a018f103bc6a891d434eca89172ba41d645d761d1653ca",
    },
    urls: () => ({
      "model.json": new URL("./models/core2-rear-avatars-1/model.json", import.meta.url),
      "weak.onnx": new URL("./models/core2-rear-avatars-1/weak.onnx", import.meta.url),
    }),
  },
  "core2-flow-avatars-1": {
    manifest: {
      name: "model.json",
      bytes: 1201,
      sha256: "15ea86b28e7edf159e34c07dc934a819a09caeacf9e79e948061d3a751b65929",
    },
    urls: () => ({
      "model.json": new URL("./models/core2-flow-avatars-1/model.json", import.meta.url),
      "weak.onnx": new URL("./models/core2-flow-avatars-1/weak.onnx", import.meta.url),
    }),
  },
  "lsrs-var-avatars-1": {
    manifest: {
      name: "model.json",
      bytes: 1187,
      sha256: "7e0a20ebf412297f9ff406ba17722bf7140de4e1b1d528dee0398c37421adca7",
    },
    urls: () => ({
      "model.json": new URL("./models/lsrs-var-avatars-1/model.json", import.meta.url),
      "scorer.onnx": new URL("./models/lsrs-var-avatars-1/scorer.onnx", import.meta.url),
    }),
  },
  "icon-words-1": {
    manifest: {
      name: "model.json",
      bytes: 2961,
      sha256: "44f30a5275dbd4509a51f297ee6ecb9eb098ed1238859c44e062f87620380c7f",
    },
    urls: () => ({
      "model.json": new URL("./models/icon-words-1/model.json", import.meta.url),
      "shortcodes.json": new URL("./models/icon-words-1/shortcodes.json", import.meta.url),
      "de.json": new URL("./models/icon-words-1/de.json", import.meta.url),
      "es.json": new URL("./models/icon-words-1/es.json", import.meta.url),
      "fr.json": new URL("./models/icon-words-1/fr.json", import.meta.url),
      "pt.json": new URL("./models/icon-words-1/pt.json", import.meta.url),
      "it.json": new URL("./models/icon-words-1/it.json", import.meta.url),
      "ru.json": new URL("./models/icon-words-1/ru.json", import.meta.url),
      "ja.json": new URL("./models/icon-words-1/ja.json", import.meta.url),
      "zh.json": new URL("./models/icon-words-1/zh.json", import.meta.url),
      "ko.json": new URL("./models/icon-words-1/ko.json", import.meta.url),
      "hi.json": new URL("./models/icon-words-1/hi.json", import.meta.url),
      "ar.json": new URL("./models/icon-words-1/ar.json", import.meta.url),
      "sieves.json": new URL("./models/icon-words-1/sieves.json", import.meta.url),
    }),
  },
  "enlarger-1": {
    manifest: {
      name: "model.json",
      bytes: 1503,
      sha256: "5281878265181fdedcecb6c63387c511fb9e9d1effaa54dc2e7d5b3d7399f061",
    },
    urls: () => ({
      "model.json": new URL("./models/enlarger-1/model.json", import.meta.url),
      "enlarger.onnx": new URL("./models/enlarger-1/enlarger.onnx", import.meta.url),
    }),
  },
  "sticker-anchors-1": {
    manifest: {
      name: "model.json",
      bytes: 844,
      sha256: "3703ab99ba4064955bc04423236224ce45ba6333780520eba7b9f80c1fa2e1bb",
    },
    urls: () => ({
      "model.json": new URL("./models/sticker-anchors-1/model.json", import.meta.url),
      "anchors.json": new URL("./models/sticker-anchors-1/anchors.json", import.meta.url),
    }),
  },
  "judge-1": {
    manifest: {
      name: "model.json",
      bytes: 1716,
      sha256: "b63aafdf2db28c41ed4db8d327b5ca0e578451eac7244a6b4d897c6ed7fe5bee",
    },
    urls: () => ({
      "model.json": new URL("./models/judge-1/model.json", import.meta.url),
      "pictures.onnx": new URL("./models/judge-1/pictures.onnx", import.meta.url),
      "prompt.onnx": new URL("./models/judge-1/prompt.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/judge-1/vocabulary.json", import.meta.url),
      "references.json": new URL("./models/judge-1/references.json", import.meta.url),
    }),
  },
  "judge-avatars-1": {
    manifest: {
      name: "model.json",
      bytes: 1523,
      sha256: "79369977f93797d40a51badd078abfce4220a9507e5a4e75fbb437673545d6b1",
    },
    urls: () => ({
      "model.json": new URL("./models/judge-avatars-1/model.json", import.meta.url),
      "pictures.onnx": new URL("./models/judge-avatars-1/pictures.onnx", import.meta.url),
      "prompt.onnx": new URL("./models/judge-avatars-1/prompt.onnx", import.meta.url),
      "vocabulary.json": new URL("./models/judge-avatars-1/vocabulary.json", import.meta.url),
      "references.json": new URL("./models/judge-avatars-1/references.json", import.meta.url),
    }),
  },
};
