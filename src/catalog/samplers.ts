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
  steps: integer(1, 1000, "denoising steps for a picture, or with bitdance for each patch"),
  shift: number(0.01, 100, "below 1, more steps are spent at high noise; above 1, at low noise"),
  flowShift: {
    ...number(0.01, 100, "diffusers' shift, which is 1 / shift"),
    aliasOf: "shift",
    convert: (value) => 1 / value,
  },
  noiseScale: number(0, 2, "multiplies the noise; below 1 is tidier and less varied"),
};
const GRID_OPTIONS: OptionSpecs<GridOptions> = {
  ...STEP_OPTIONS,
  grid: choice(["uniform", "quadratic"], "the spacing of the steps; quadratic spends more at low noise"),
};
const ORDER = choice([1, 2, 3], "the order of the solver");
const TOKEN_OPTIONS: OptionSpecs<CategoricalOptions> = {
  temperature: number(0, 10, "higher is more random; 0 always takes the likeliest token"),
  topK: integer(1, 2 ** 24, "pick among this many of the likeliest tokens"),
  topP: number(0, 1, "pick among the likeliest tokens that hold this share of the probability"),
};

const LINEAR = { linear: true, batchable: true };

const tada: SamplerEntry<"continuous", TadaOptions> = {
  summary: "Denoises with momentum, and can draw variations of a picture",
  paper: "2506.21757",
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
  summary: "Plain first-order denoising steps",
  kind: "continuous",
  options: GRID_OPTIONS,
  defaults: { grid: "uniform" },
  traits: () => LINEAR,
  load: async () => (await import("../samplers/euler.ts")).euler,
};

const multistep: SamplerEntry<"continuous", MultistepOptions> = {
  summary: "Uses the last steps to aim the next one (Adams–Bashforth)",
  kind: "continuous",
  options: { ...GRID_OPTIONS, order: ORDER },
  defaults: { grid: "uniform", order: 2 },
  traits: () => LINEAR,
  load: async () => (await import("../samplers/multistep.ts")).multistep,
};

const sde: SamplerEntry<"continuous", SamplerOptions> = {
  summary: "Adds fresh noise at each step, as BitDance's own code does. It defaults to 20 steps",
  kind: "continuous",
  options: STEP_OPTIONS,
  // Its equation is solved roughly with fewer.
  minDefaultSteps: 20,
  traits: () => LINEAR,
  load: async () => (await import("../samplers/sde.ts")).sde,
};

const dpmSolver: SamplerEntry<"continuous", DpmSolverOptions> = {
  summary: "DPM-Solver++, a multistep solver for few steps",
  paper: "2211.01095",
  kind: "continuous",
  options: { ...GRID_OPTIONS, order: ORDER, threshold: boolean("clamp each estimate to between −1 and 1") },
  defaults: { grid: "uniform", order: 2, threshold: false },
  traits: ({ threshold }) => ({ linear: !threshold, batchable: true }),
  load: async () => (await import("../samplers/dpm_solver.ts")).dpmSolver,
};

const unipc: SamplerEntry<"continuous", UniPcOptions> = {
  summary: "UniPC, which corrects each step with the next model call",
  paper: "2302.04867",
  kind: "continuous",
  options: { ...GRID_OPTIONS, order: ORDER },
  defaults: { grid: "uniform", order: 2 },
  traits: () => LINEAR,
  load: async () => (await import("../samplers/unipc.ts")).unipc,
};

const lcm: SamplerEntry<"continuous", SamplerOptions> = {
  summary: "For latent consistency models: each step adds fresh noise to the last estimate",
  paper: "2310.04378",
  kind: "continuous",
  options: STEP_OPTIONS,
  traits: () => LINEAR,
  load: async () => (await import("../samplers/lcm.ts")).lcm,
};

const categorical: SamplerEntry<"tokens", CategoricalOptions> = {
  summary: "Picks each token at random, by the model's probabilities",
  kind: "tokens",
  options: TOKEN_OPTIONS,
  traits: () => ({ batchable: true }),
  load: async () => (await import("../samplers/categorical.ts")).categorical,
};

// It is not batchable, because its statistics differ from one picture to the next.
const lantern: SamplerEntry<"speculative", LanternOptions> = {
  summary: "Speculative decoding: a small model guesses tokens, and one call checks them all",
  paper: "2410.03355",
  kind: "speculative",
  options: {
    ...TOKEN_OPTIONS,
    delta: number(0, 1, "how much probability a guess may borrow from similar tokens; 0 is exact"),
    ratio: number(0, 1000, "in place of delta, as a multiple of the guess's own probability"),
    neighbours: integer(1, 2 ** 24, "how many tokens count as similar; a sixteenth of all if left out"),
    draft: choice(["chain", "tree"], "guess one run of tokens, or a tree of the likeliest ones"),
    depth: integer(1, 16, "how many tokens ahead to guess"),
    breadth: { ...integer(1, 16, "how many branches the tree has at each level"), needs: ["draft", "tree"] },
    nodes: { ...integer(1, 128, "how many of the tree's guesses are checked"), needs: ["draft", "tree"] },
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
  summary: "Draws several candidates at each resolution, and keeps the best-scored one",
  paper: "2512.03796",
  kind: "selecting",
  options: {
    ...TOKEN_OPTIONS,
    candidates: {
      type: "integers",
      min: 1,
      max: 1024,
      help: "how many candidates to draw; a list gives a number for each resolution",
    },
    firstScale: integer(1, 256, "the first resolution that has several candidates, counted from 1"),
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
