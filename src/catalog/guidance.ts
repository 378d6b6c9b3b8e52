/** The guidance methods, by name. */
import type { CfgOptions } from "../guidance/cfg.ts";
import type { Core2Options } from "../guidance/core2.ts";
import type { SsgOptions } from "../guidance/ssg.ts";
import type { GuidanceEntry } from "./entry.ts";
import { alias, boolean, choice, integer, number, type OptionSpecs } from "./options.ts";

const SCALE = number(0, 50, "how strongly to follow the prompt; 1 turns guidance off, and halves the work");

/** A call may set these too. */
export const SCALE_OPTIONS: OptionSpecs<Pick<CfgOptions, "scale" | "guidanceScale">> = {
  scale: SCALE,
  guidanceScale: alias("scale", SCALE),
};
const CFG_OPTIONS: OptionSpecs<CfgOptions> = {
  ...SCALE_OPTIONS,
  ramp: choice(["constant", "linear", "power-cosine"], "how the scale rises from 1 while a picture is drawn"),
  power: { ...number(0.01, 20, "larger values keep the scale low for longer"), needs: ["ramp", "power-cosine"] },
  interval: {
    type: "interval",
    help: "the part of the drawing in which to guide, from 0 (start) to 1 (end)",
  },
  cutoff: number(0, 1, "never favour a code that is less likely than this share of the likeliest; for logits"),
};

const cfg: GuidanceEntry<"plain", CfgOptions> = {
  summary: "Classifier-free guidance: pushes away from what the model draws with no prompt",
  paper: "2207.12598",
  kind: "plain",
  options: CFG_OPTIONS,
  traits: () => ({ linear: true, batchable: true }),
  load: async () => (await import("../guidance/cfg.ts")).cfg,
};

const ssg: GuidanceEntry<"scales", SsgOptions> = {
  summary: "Adds detail by pushing away from the last resolution's prediction",
  paper: "2602.05534",
  kind: "scales",
  options: {
    ...CFG_OPTIONS,
    strength: number(0, 20, "how far to push, the paper's β; 0 is plain cfg"),
    prior: choice(["interpolated", "zero-padded"], "how the last resolution's prediction is enlarged"),
    keepAmplitude: boolean("keep that prediction's contrast when it is enlarged"),
  },
  traits: () => ({ batchable: true }),
  load: async () => (await import("../guidance/ssg.ts")).createSsg,
};

const core2: GuidanceEntry<"weak-model", Core2Options> = {
  summary: "A small network imitates guidance, to save work or to guide further",
  paper: "2503.09662",
  kind: "weak-model",
  options: {
    ...SCALE_OPTIONS,
    strength: number(0, 20, "how far a slow step pushes beyond the imitation; 1 is plain cfg"),
    mode: choice(
      ["slow", "fast", "mixed", "zigzag"],
      "fast uses the imitation alone, slow pushes beyond it, mixed does both; zigzag is for flow",
    ),
    slowSteps: { ...integer(0, 2 ** 20, "how many steps are slow; half if left out"), needs: ["mode", "mixed"] },
  },
  conflict: ({ mode, strength }) =>
    mode === "fast" && strength !== undefined && '"strength" has no effect in the mode "fast"',
  traits: ({ mode }) => ({
    batchable: true,
    fixedScale: mode === "fast" && 'the mode "fast" has the scale that its weak network learnt, and takes no other.',
    latentsOnly: mode === "zigzag" && 'The mode "zigzag" takes steps back, which only the generator "flow" can do.',
  }),
  helper: ({ drawsLatents }) => ({ files: ["weak"], shapes: drawsLatents ? [] : ["layers"] }),
  load: async () => (await import("../generators/weak_models.ts")).createCore2,
};

export const GUIDANCE = { cfg, ssg, core2 } as const;
