/** The quantizers, by name. */
import { SEEDS } from "../math/seed_range.ts";
import type { GroupVqOptions } from "../quantizers/group_vq.ts";
import type { RqOptions } from "../quantizers/rq.ts";
import type { QuantizerEntry } from "./entry.ts";
import { choice, integer } from "./options.ts";

const CODEBOOK = ["codebook"];
const ADAPTED = ["codebook", "project", "restore"];

const groupVq: QuantizerEntry<GroupVqOptions> = {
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
  files: CODEBOOK,
  options: { rounds: integer(1, 256, "tokens for each latent") },
  otherRates: [{ rounds: 1 }, { rounds: 3 }, { rounds: 4 }],
  load: async () => (await import("../quantizers/rq.ts")).createRq,
};

const vq: QuantizerEntry = { files: CODEBOOK, load: async () => (await import("../quantizers/vq.ts")).createVq };
const pq: QuantizerEntry = { files: CODEBOOK, load: async () => (await import("../quantizers/pq.ts")).createPq };
const fsq: QuantizerEntry = { files: ADAPTED, load: async () => (await import("../quantizers/fsq.ts")).createFsq };
const bsq: QuantizerEntry = { files: ADAPTED, load: async () => (await import("../quantizers/bsq.ts")).createBsq };

const binary: QuantizerEntry = {
  files: ADAPTED,
  load: async () => (await import("../quantizers/binary.ts")).createBinary,
};

const multiScale: QuantizerEntry = {
  files: CODEBOOK,
  load: async () => (await import("../quantizers/multi_scale.ts")).createMultiScale,
};

export const QUANTIZERS = { "group-vq": groupVq, vq, pq, rq, fsq, binary, bsq, "multi-scale": multiScale } as const;
