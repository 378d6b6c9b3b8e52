/** The samplers, by name. Of each kind, the first is the default. */
import type { CategoricalOptions } from "../samplers/categorical.ts";
import type { DpmSolverOptions } from "../samplers/dpm_solver.ts";
import type { LanternOptions } from "../samplers/lantern.ts";
import type { LsrsOptions } from "../samplers/lsrs.ts";
import type { MultistepOptions } from "../samplers/multistep.ts";
import type { GridOptions, SamplerOptions } from "../samplers/sampler.ts";
import type { TadaOptions } from "../samplers/tada.ts";
import type { UniPcOptions } from "../samplers/unipc.ts";
import type { SamplerEntry } from "./entry.ts";
import { boolean, choice, integer, number, type OptionSpecs } from "./options.ts";

export const STEP_OPTIONS: OptionSpecs<SamplerOptions> = {
  steps: integer(1, 1000, "model calls for a picture, or with bitdance for each patch"),
  shift: number(0.01, 100, "multiplies the odds of each time; below 1, more calls are made at high noise"),
  flowShift: {
    ...number(0.01, 100, "diffusers' shift, which is 1 / shift"),
    aliasOf: "shift",
    convert: (value) => 1 / value,
  },
};
const GRID_OPTIONS: OptionSpecs<GridOptions> = {
  ...STEP_OPTIONS,
  grid: choice(["uniform", "quadratic"], "quadratic makes more calls near the data"),
};
const ORDER = choice([1, 2, 3], "the order of the solver");
const TOKEN_OPTIONS: OptionSpecs<CategoricalOptions> = {
  temperature: number(0, 10, "divides the logits; 0 always takes the likeliest code"),
  topK: integer(1, 2 ** 24, "keep this many of the likeliest codes"),
  topP: number(0, 1, "then keep the fewest that hold this share of the probability"),
};

const LINEAR = { linear: true, batchable: true };

const tada: SamplerEntry<"continuous", TadaOptions> = {
  summary: "TADA (arXiv 2506.21757) carries position and velocity, and shows the model a mix of them",
  kind: "continuous",
  options: {
    ...GRID_OPTIONS,
    order: ORDER,
    states: choice([1, 2, 3, 4], "how many derivatives are carried, the paper's N"),
    detail: number(0.001, 1000, "how far variations stray, the paper's k"),
  },
  defaults: { grid: "uniform", order: 2, states: 2, detail: 1 },
  traits: ({ states }) => ({ ...LINEAR, varies: states !== 1 }),
  load: async () => (await import("../samplers/tada.ts")).tada,
};

const euler: SamplerEntry<"continuous", GridOptions> = {
  summary: "Plain steps along the flow",
  kind: "continuous",
  options: GRID_OPTIONS,
  defaults: { grid: "uniform" },
  traits: () => LINEAR,
  load: async () => (await import("../samplers/euler.ts")).euler,
};

const multistep: SamplerEntry<"continuous", MultistepOptions> = {
  summary: "Adams–Bashforth on the plain flow, which is TADA with one state",
  kind: "continuous",
  options: { ...GRID_OPTIONS, order: ORDER },
  defaults: { grid: "uniform", order: 2 },
  traits: () => LINEAR,
  load: async () => (await import("../samplers/multistep.ts")).multistep,
};

const sde: SamplerEntry<"continuous", SamplerOptions> = {
  summary: "The stochastic sampler of BitDance's code, with at least 20 steps by default",
  kind: "continuous",
  options: STEP_OPTIONS,
  // Its equation is solved roughly with fewer.
  minDefaultSteps: 20,
  traits: () => LINEAR,
  load: async () => (await import("../samplers/sde.ts")).sde,
};

const dpmSolver: SamplerEntry<"continuous", DpmSolverOptions> = {
  summary: "DPM-Solver++ (arXiv 2211.01095), a multistep solver for few steps",
  kind: "continuous",
  options: { ...GRID_OPTIONS, order: ORDER, threshold: boolean("clamp each estimate to between −1 and 1") },
  defaults: { grid: "uniform", order: 2, threshold: false },
  traits: ({ threshold }) => ({ linear: !threshold, batchable: true }),
  load: async () => (await import("../samplers/dpm_solver.ts")).dpmSolver,
};

const unipc: SamplerEntry<"continuous", UniPcOptions> = {
  summary: "UniPC (arXiv 2302.04867) corrects each step with the next model call",
  kind: "continuous",
  options: { ...GRID_OPTIONS, order: ORDER },
  defaults: { grid: "uniform", order: 2 },
  traits: () => LINEAR,
  load: async () => (await import("../samplers/unipc.ts")).unipc,
};

const lcm: SamplerEntry<"continuous", SamplerOptions> = {
  summary: "For distilled models (LCM, arXiv 2310.04378): each step adds fresh noise to the last estimate",
  kind: "continuous",
  options: STEP_OPTIONS,
  traits: () => LINEAR,
  load: async () => (await import("../samplers/lcm.ts")).lcm,
};

const categorical: SamplerEntry<"tokens", CategoricalOptions> = {
  summary: "Draws each token from the softmax of its logits",
  kind: "tokens",
  options: TOKEN_OPTIONS,
  traits: () => ({ batchable: true }),
  load: async () => (await import("../samplers/categorical.ts")).categorical,
};

// It is not batchable, because its statistics differ from one picture to the next.
const lantern: SamplerEntry<"speculative", LanternOptions> = {
  summary: "LANTERN (arXiv 2410.03355) has a small drafter guess ahead, and verifies all guesses in one call",
  kind: "speculative",
  options: {
    ...TOKEN_OPTIONS,
    delta: number(0, 1, "the probability that a draft may borrow from codes near it; 0 is exact"),
    ratio: number(0, 1000, "in place of delta, as a multiple of the draft's own probability"),
    neighbours: integer(1, 2 ** 24, "among how many nearest codes; a sixteenth of them if left out"),
    draft: choice(["chain", "tree"], "one random guess, or the drafter's likeliest branches"),
    depth: integer(1, 16, "how many tokens ahead to guess"),
    breadth: { ...integer(1, 16, "how many nodes of each level grow how many children"), needs: ["draft", "tree"] },
    nodes: { ...integer(1, 128, "how many of the likeliest nodes are verified"), needs: ["draft", "tree"] },
    drafter: {
      type: "model",
      help: "a smaller generator of the same tokens and prompts, in place of a trained drafter",
    },
  },
  defaults: { breadth: 3, nodes: 12 },
  conflict: ({ delta, ratio }) => delta !== undefined && ratio !== undefined && '"delta" cannot be given with "ratio"',
  helper: () => ({ files: ["step"], shapes: ["history"] }),
  load: async () => (await import("../generators/speculative.ts")).createLantern,
};

const lsrs: SamplerEntry<"selecting", LsrsOptions> = {
  summary: "LSRS (arXiv 2512.03796) draws several maps at each scale, and goes on with a small scorer's favourite",
  kind: "selecting",
  options: {
    ...TOKEN_OPTIONS,
    candidates: { type: "integers", min: 1, max: 1024, help: "how many maps to draw at a scale, or at each scale" },
    firstScale: integer(1, 256, "the first scale that has several, counted from 1"),
  },
  traits: () => ({ batchable: true }),
  helper: () => ({ files: ["scorer"] }),
  load: async () => (await import("../samplers/lsrs.ts")).createLsrs,
};

export const SAMPLERS = {
  tada,
  euler,
  multistep,
  sde,
  "dpm-solver": dpmSolver,
  unipc,
  lcm,
  categorical,
  lantern,
  lsrs,
} as const;
