/** The guidance methods, by name. */
import type { CfgOptions } from "../guidance/cfg.ts";
import type { Core2Options } from "../guidance/core2.ts";
import type { SsgOptions } from "../guidance/ssg.ts";
import type { GuidanceEntry } from "./entry.ts";
import { alias, boolean, choice, integer, number, type OptionSpecs } from "./options.ts";

const SCALE = number(0, 50, "the weight of the prompt; 1 is no guidance, and halves the work");

/** A call may set these too. */
export const SCALE_OPTIONS: OptionSpecs<Pick<CfgOptions, "scale" | "guidanceScale">> = {
  scale: SCALE,
  guidanceScale: alias("scale", SCALE),
};
const CFG_OPTIONS: OptionSpecs<CfgOptions> = {
  ...SCALE_OPTIONS,
  ramp: choice(["constant", "linear", "power-cosine"], "how the weight rises from 1 over a picture"),
  power: { ...number(0.01, 20, "larger values keep the weight low for longer"), needs: ["ramp", "power-cosine"] },
  interval: {
    type: "interval",
    help: "the share of the steps, or of a flow's time, outside which there is no guidance",
  },
};

const cfg: GuidanceEntry<"plain", CfgOptions> = {
  summary: "Classifier-free guidance: null + scale × (prompted − null)",
  kind: "plain",
  options: CFG_OPTIONS,
  traits: () => ({ linear: true, batchable: true }),
  load: async () => (await import("../guidance/cfg.ts")).cfg,
};

const ssg: GuidanceEntry<"scales", SsgOptions> = {
  summary: "SSG (arXiv 2602.05534) pushes a scale's logits away from the last scale's",
  kind: "scales",
  options: {
    ...CFG_OPTIONS,
    strength: number(0, 20, "the paper's β; 0 is plain cfg"),
    prior: choice(["interpolated", "zero-padded"], "what fills the frequencies that the smaller map lacks"),
    keepAmplitude: boolean("undo the shrinking of the smaller map's frequencies"),
  },
  traits: () => ({ batchable: true }),
  load: async () => (await import("../guidance/ssg.ts")).createSsg,
};

const core2: GuidanceEntry<"weak-model", Core2Options> = {
  summary: "CoRe² (arXiv 2503.09662) has a weak network guess the guided output from the prompted one",
  kind: "weak-model",
  options: {
    ...SCALE_OPTIONS,
    strength: number(0, 20, "how far a slow step goes from the weak output through the guided one; 1 is plain cfg"),
    mode: choice(["slow", "fast", "mixed", "zigzag"], "mixed is slow and then fast; zigzag is for flow"),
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
