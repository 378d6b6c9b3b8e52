/** What each method of editing takes and does. Checks, flags and the server's fields derive from this. */
import type { EditMethod, EditSource } from "../generators/generator.ts";
import type { ReadOptions } from "../text/prompt_encoder.ts";
import { choice, integer, number, type OptionValues } from "./options.ts";

/** The options that are plain values, and that only some methods take. */
export const EDIT_OPTIONS = {
  strength: number(0, 1, "from 0, which changes nothing, to 1"),
  level: integer(1, 64, "with imagebart, how many levels up to go"),
  form: choice(["masked", "multinomial"], "how tokens are corrupted"),
  masks: choice(["nested", "fresh"], "whether each step hides all that the last one hid"),
  firmness: number(1, 1000, "how many nats the picture's own tokens stand above others"),
  start: number(0, 1, "the share of the steps that is retraced"),
  anchor: number(0, 1, "the weight of the recorded gaps"),
  noise: number(0, 10, "the weight of fresh noise"),
} as const;

export type EditOptionName = keyof typeof EDIT_OPTIONS;

export interface EditEntry {
  /** Of the options that only some methods take. One that no other method takes implies this one. */
  readonly takes: readonly (EditOptionName | "extend" | "style" | "sourcePrompt" | "inversion")[];
  /** Says what a call lacks. */
  readonly lack?: (options: OptionValues) => string | false;
  /** The default, for generators of each kind. */
  readonly strength?: Readonly<Record<"tokens" | "latents", number>>;
  /** For the prompt encoder, and for the generator. The pipeline only hands them on. */
  readonly reading?: ReadOptions;
  readonly source?: Pick<EditSource, "repaints" | "inpaints">;
  /** Whether it retraces a recording of the picture, in place of running the generator. */
  readonly retraces?: boolean;
  /** What it changes of a picture whose layout and fine detail stay. Otherwise the drawing takes their place. */
  readonly changes?: "content" | "colours";
}

const inpaint: EditEntry = {
  takes: ["extend", "style"],
  lack: ({ mask, extend = {} }) =>
    mask === undefined && !(typeof extend === "number" ? [extend] : Object.values(extend as object)).some(Boolean) &&
    '"inpaint" needs a "mask", or pixels to "extend" the picture by.',
  source: { inpaints: true },
};

const inversion: EditEntry = {
  takes: ["sourcePrompt", "strength", "inversion", "form", "masks", "firmness", "start", "anchor", "noise"],
  lack: ({ prompt }) =>
    prompt === undefined && 'give a "prompt" to change the picture to, or a "mask" to redraw, or the method "vary".',
  retraces: true,
  changes: "content",
};

const vary: EditEntry = {
  takes: ["strength", "level"],
  // The second is diffusers' own.
  strength: { tokens: 0.3, latents: 0.8 },
};

const repaint: EditEntry = {
  takes: ["sourcePrompt"],
  lack: ({ prompt }) =>
    prompt === undefined && 'give a "prompt" with the colour to paint the picture, or a "mask" to redraw.',
  reading: { colourOnly: true },
  source: { repaints: true },
  changes: "colours",
};

export const EDITS: Readonly<Record<EditMethod, EditEntry>> = { inpaint, inversion, vary, repaint };

/** Empty for an option that every method takes. */
export function editsTaking(option: string): EditMethod[] {
  return (Object.keys(EDITS) as EditMethod[]).filter((method) => EDITS[method].takes.some((name) => name === option));
}
