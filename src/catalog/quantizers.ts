/** The quantizers, by name. */
import { SEEDS } from "../math/seed_range.ts";
import type { GroupVqOptions } from "../quantizers/group_vq.ts";
import type { RqOptions } from "../quantizers/rq.ts";
import type { QuantizerEntry } from "./entry.ts";
import { choice, integer } from "./options.ts";

const CODEBOOK = ["codebook"];
const ADAPTED = ["codebook", "project", "restore"];

const groupVq: QuantizerEntry<GroupVqOptions> = {
  summary: "The nearest code of a codebook that can be resized without training",
  paper: "2510.13331",
  files: CODEBOOK,
  options: {
    codebookSize: integer(2, 2 ** 18, "resize the codebook, with no training"),
    resize: choice(["extend", "resample"], "keep the trained codes, or replace them"),
    seed: integer(0, SEEDS - 1, "for the new codes"),
  },
  otherRates: [{ codebookSize: 256 }, { codebookSize: 1024 }, { codebookSize: 16384 }],
  load: async () => (await import("../quantizers/group_vq.ts")).createGroupVq,
};

const rq: QuantizerEntry<RqOptions> = {
  summary: "Residual quantization: each token codes what the last one missed",
  files: CODEBOOK,
  options: { rounds: integer(1, 256, "tokens for each latent") },
  otherRates: [{ rounds: 1 }, { rounds: 3 }, { rounds: 4 }],
  load: async () => (await import("../quantizers/rq.ts")).createRq,
};

const vq: QuantizerEntry = {
  summary: "The nearest code of a learnt codebook",
  files: CODEBOOK,
  load: async () => (await import("../quantizers/vq.ts")).createVq,
};
const pq: QuantizerEntry = {
  summary: "Product quantization: each half of a latent has its own codebook",
  files: CODEBOOK,
  load: async () => (await import("../quantizers/pq.ts")).createPq,
};
const fsq: QuantizerEntry = {
  summary: "Rounds each channel to a few levels",
  paper: "2309.15505",
  files: ADAPTED,
  load: async () => (await import("../quantizers/fsq.ts")).createFsq,
};
const bsq: QuantizerEntry = {
  summary: "One bit for each channel, on the unit sphere",
  paper: "2406.07548",
  files: ADAPTED,
  load: async () => (await import("../quantizers/bsq.ts")).createBsq,
};

const binary: QuantizerEntry = {
  summary: "One bit for each channel",
  paper: "2602.14041",
  files: ADAPTED,
  load: async () => (await import("../quantizers/binary.ts")).createBinary,
};

const multiScale: QuantizerEntry = {
  summary: "Tokens at six rising resolutions",
  paper: "2404.02905",
  files: CODEBOOK,
  load: async () => (await import("../quantizers/multi_scale.ts")).createMultiScale,
};

export const QUANTIZERS = { "group-vq": groupVq, vq, pq, rq, fsq, binary, bsq, "multi-scale": multiScale } as const;
