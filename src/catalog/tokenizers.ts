/** The tokenizers, by name. */
import type { ConvShapes } from "../tokenizers/conv.ts";
import type { FaeShapes } from "../tokenizers/fae.ts";
import type { WaveletOptions } from "../tokenizers/wavelet.ts";
import type { TokenizerEntry } from "./entry.ts";
import { boolean, choice, integer, number } from "./options.ts";

const conv: TokenizerEntry<ConvShapes> = {
  summary: "A small convolutional autoencoder",
  files: ["encoder", "decoder", "codebook"],
  shapes: ["stride"],
  load: async () => (await import("../tokenizers/conv.ts")).createConv,
};

// Its modulation is inside the decoder's graph, and its chunks are the quantizer's affair.
const movq: TokenizerEntry<ConvShapes> = {
  ...conv,
  summary: "Four tokens for each 4×4 block, for higher fidelity",
  paper: "2209.09002",
  multichannel: true,
};

const wavelet: TokenizerEntry<unknown, WaveletOptions> = {
  summary: "A fixed wavelet transform that drops its smallest coefficients",
  paper: "2405.18616",
  files: ["projections"],
  options: {
    filter: choice(["haar", "coif1"], "the filter pair"),
    levels: integer(2, 6, "how often the picture is halved"),
    sparsity: number(0, 1, "the share of coefficients to drop"),
    projection: boolean("narrow the finer levels"),
  },
  load: async () => (await import("../tokenizers/wavelet.ts")).createWavelet,
};

const bright: TokenizerEntry<ConvShapes> = {
  summary: "Six numbers for each 4×4 block, which index learnt hash tables",
  paper: "2305.18601",
  files: ["encoder", "decoder"],
  shapes: ["stride"],
  load: async () => (await import("../tokenizers/bright.ts")).createBright,
};

const fae: TokenizerEntry<FaeShapes> = {
  summary: "A pretrained network's features, compressed to 32 numbers for each 8×8 block",
  paper: "2512.07829",
  files: ["encoder", "features", "decoder"],
  shapes: ["features"],
  load: async () => (await import("../tokenizers/fae.ts")).createFae,
};

export const TOKENIZERS = { conv, movq, wavelet, bright, fae } as const;

const janus: TokenizerEntry<ConvShapes & { readonly codes: number }> = {
  files: ["decoder"],
  shapes: ["codes"],
  load: async () => (await import("../tokenizers/pretrained.ts")).createJanusTokenizer,
  loadQuantizer: async ({ codes }) => (await import("../tokenizers/pretrained.ts")).janusQuantizer(codes),
};

const optimum: TokenizerEntry<ConvShapes> = {
  files: ["decoder"],
  shapes: ["stride"],
  load: async () => (await import("../tokenizers/pretrained.ts")).createOptimumTokenizer,
};

/** Graphs that others exported. A manifest's `layout` puts one of these in the place of its tokenizer's entry. */
export const LAYOUTS = { janus, optimum } as const;
