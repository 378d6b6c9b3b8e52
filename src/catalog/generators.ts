/** The generators, by name. `files` leaves out those of the prompt encoder. */
import type { BitDanceShapes } from "../generators/bitdance.ts";
import type { DiffusionOptions, DiffusionShapes } from "../generators/diffusion.ts";
import type { FlowShapes } from "../generators/flow.ts";
import type { ImageBartOptions } from "../generators/imagebart.ts";
import type { CacheShape } from "../generators/cache_slots.ts";
import type { MaskGitOptions } from "../generators/maskgit.ts";
import type { NextTokenShapes, NoisyShapes } from "../generators/next_token.ts";
import type { TensorArOptions } from "../generators/tensor_ar.ts";
import type { VarShapes } from "../generators/var.ts";
import type { GeneratorEntry } from "./entry.ts";
import { alias, boolean, integer, number } from "./options.ts";

const CACHE = ["layers", "heads", "headWidth"] as const;
const CODEBOOKS = ["group-vq", "vq"];

const bitdance: GeneratorEntry<"continuous", "plain", BitDanceShapes> = {
  summary: "Draws patch by patch, each with a small diffusion head",
  paper: "2602.14041",
  samplers: ["continuous"],
  guidance: ["plain"],
  quantizers: [...CODEBOOKS, "binary"],
  // The converter gives a head of one step in place of the solver.
  files: ["backbone", ["solver", "head"]],
  shapes: ["patch", ...CACHE],
  batchable: true,
  load: async () => (await import("../generators/bitdance.ts")).createBitDance,
};

const ar: GeneratorEntry<"tokens" | "speculative", "plain" | "weak-model", NextTokenShapes> = {
  summary: "Draws token by token (autoregressive)",
  samplers: ["tokens", "speculative"],
  guidance: ["plain", "weak-model"],
  quantizers: CODEBOOKS,
  files: ["step"],
  shapes: ["patch", "history", ...CACHE],
  batchable: true,
  load: async () => (await import("../generators/ar.ts")).createAr,
};

const rear: typeof ar = {
  ...ar,
  summary: "Like ar, but trained to recover from its own mistakes",
  paper: "2510.04450",
};

const tensorAr: GeneratorEntry<"tokens", "plain", NoisyShapes, TensorArOptions> = {
  summary: "Like ar, but also guesses the next tokens and revises those guesses",
  paper: "2505.16324",
  samplers: ["tokens"],
  guidance: ["plain"],
  quantizers: CODEBOOKS,
  files: ["step"],
  shapes: ["patch", "history", "noise", ...CACHE],
  options: { renoise: boolean("corrupt the guesses as training did, before the next step sees them") },
  batchable: true,
  load: async () => (await import("../generators/tensor_ar.ts")).createTensorAr,
};

const nextScale: GeneratorEntry<"tokens" | "selecting", "plain" | "scales", VarShapes> = {
  summary: "Draws the whole picture at rising resolutions",
  paper: "2404.02905",
  samplers: ["tokens", "selecting"],
  guidance: ["plain", "scales"],
  quantizers: ["multi-scale"],
  files: ["step"],
  shapes: ["patch", ...CACHE],
  batchable: true,
  load: async () => (await import("../generators/var.ts")).createVar,
};

const RANDOMNESS = number(0, 100, "how much chance decides which tokens are kept");

const maskgit: GeneratorEntry<"tokens", "plain", unknown, MaskGitOptions> = {
  summary: "Predicts all tokens at once, keeps the surest, and repeats",
  paper: "2202.04200",
  samplers: ["tokens"],
  guidance: ["plain"],
  quantizers: CODEBOOKS,
  multichannel: true,
  files: ["denoiser"],
  options: {
    steps: integer(1, 1000, "passes of the model"),
    randomness: RANDOMNESS,
    choiceTemperature: alias("randomness", RANDOMNESS),
  },
  edits: ["inpaint", "inversion", "vary"],
  batchable: true,
  load: async () => (await import("../generators/maskgit.ts")).createMaskGit,
};

const painter: typeof maskgit = {
  ...maskgit,
  summary: "Paints all blocks of a remembered drawing at once, keeps the surest, and repeats",
  files: ["painter"],
  edits: ["repaint", "inpaint"],
  load: async () => (await import("../generators/painter.ts")).createPainter,
};

const imagebart: GeneratorEntry<"tokens", "plain", NoisyShapes, ImageBartOptions> = {
  summary: "Draws token by token, several times over, with less noise each time",
  paper: "2108.08827",
  samplers: ["tokens"],
  guidance: ["plain"],
  quantizers: CODEBOOKS,
  files: ["step0"],
  shapes: ["patch", "history", "noise", ...CACHE],
  options: { refinements: integer(0, 64, "how often each level below the top is corrupted and undone again") },
  edits: ["inpaint", "vary"],
  levels: ({ noise }) => noise.length,
  batchable: true,
  load: async () => (await import("../generators/imagebart.ts")).createImageBart,
};

const flow: GeneratorEntry<"continuous", "plain" | "weak-model", FlowShapes> = {
  summary: "Denoises the whole picture at once (flow matching)",
  samplers: ["continuous"],
  guidance: ["plain", "weak-model"],
  files: ["denoiser"],
  shapes: ["mean", "deviation"],
  batchable: true,
  load: async () => (await import("../generators/flow.ts")).createFlow,
};

const janus: GeneratorEntry<"tokens", "plain", CacheShape> = {
  summary: "Janus, a language model that draws token by token",
  samplers: ["tokens"],
  guidance: ["plain"],
  quantizers: ["vq"],
  promptEncoder: "janus",
  files: ["step", "head", "embedder"],
  shapes: CACHE,
  batchable: true,
  exportedByOthers: true,
  load: async () => (await import("../generators/janus.ts")).createJanus,
};

const diffusion: GeneratorEntry<"continuous", "plain", DiffusionShapes, DiffusionOptions> = {
  summary: "Stable Diffusion, and the models distilled from it",
  samplers: ["continuous"],
  guidance: ["plain"],
  promptEncoder: "clip",
  files: ["denoiser"],
  shapes: ["patch", "mean", "deviation"],
  options: { width: integer(8, 2048, "in pixels"), height: integer(8, 2048, "in pixels") },
  edits: ["inpaint", "vary"],
  negativePrompt: true,
  batchable: true,
  exportedByOthers: true,
  load: async () => (await import("../generators/diffusion.ts")).createDiffusion,
};

export const GENERATORS = {
  bitdance,
  ar,
  rear,
  "tensor-ar": tensorAr,
  var: nextScale,
  maskgit,
  imagebart,
  flow,
  janus,
  diffusion,
} as const;

/** Algorithms that were released under another's name. They take its options, and run the models that have their files. */
export const VARIANTS = { maskgit: painter } as const;
