import * as z from "zod/mini";
import { drawsLatents, sizesFor } from "../catalog/compatibility.ts";
import { EDIT_METHODS, type EditMethodName, editMethodOf, editorsFor, generatorsWhere } from "../catalog/edits.ts";
import { SCALE_OPTIONS } from "../catalog/guidance.ts";
import { withoutAliases } from "../catalog/options.ts";
import { alternatives, invalidChain, PixloomError, quote } from "../errors.ts";
import type { EditMethod } from "../generators/generator.ts";
import type { TaskOptions } from "../tasks.ts";
import type { UnknownWord } from "../text/prompt_encoder.ts";
import type { Tokens } from "../tokens/tokens.ts";
import { numberBetween, oneOf, taskFields, trueOrFalse, validate, wholeNumber } from "../validation.ts";
import type { LoadedGenerator } from "./components.ts";
import {
  checkGenerateOptions,
  GENERATE_FIELDS,
  type GenerateOptions,
  promptText,
  scaleField,
} from "./generate_options.ts";
import type { ImageInput } from "./inputs.ts";

/** What an inversion records, and so what all its edits share. */
export interface InvertOptions extends TaskOptions {
  image: ImageInput;
  /** What the picture shows now. Edits are gentler and more exact with it. */
  sourcePrompt?: string | undefined;
  /** Defaults to `masked`. */
  form?: "masked" | "multinomial" | undefined;
  /** Of the masked form: whether each step hides all that the one before it hid. Defaults to `nested`. */
  masks?: "nested" | "fresh" | undefined;
  /** How many nats the picture's own tokens stand above others. */
  firmness?: number | undefined;
  steps?: number | undefined;
  /** Of guidance. */
  scale?: number | undefined;
  /** Another name for `scale`. */
  guidanceScale?: number | undefined;
}

/** A picture made ready for edits by prompt. It belongs to the pipeline that made it. */
export interface Inversion {
  /** Of the picture at the model's size. */
  readonly tokens: Tokens;
  /** Of the source prompt. */
  readonly unknownWords: readonly UnknownWord[];
}

export type Margins = Partial<Record<"top" | "right" | "bottom" | "left", number | undefined>>;

export interface EditOptions
  extends
    Partial<InvertOptions>,
    Pick<GenerateOptions, "seed" | "count" | "style" | "negativePrompt" | "background" | "round"> {
  /**
   * Defaults to `inpaint` with `mask` or `extend`, and otherwise to `inversion`, with 128 px icons to `repaint`, and with
   * `diffusion` to `vary`. `image-to-image` is `vary`.
   */
  method?: EditMethodName | undefined;
  /** What the result should show. A list gives `count` pictures of each. `inversion` and `repaint` need one. */
  prompt?: string | readonly string[] | undefined;
  /** As large as the picture. White is redrawn, and grey in part; or if it has any transparency, that is redrawn. */
  mask?: ImageInput | undefined;
  invertMask?: boolean | undefined;
  /** For `inpaint`: pixels to add and draw, on every side or on some. */
  extend?: number | Margins | undefined;
  /** For `inversion` and `vary`, and with `diffusion` for `inpaint` too: from 0, which changes nothing, to 1. */
  strength?: number | undefined;
  /** For `vary` with `imagebart`, in place of `strength`: how many levels up the chain to go. */
  level?: number | undefined;
  /** From `invert()`, in place of `image` and the options that it took. */
  inversion?: Inversion | undefined;
  /** The paper's τ, λ1 and λ2 for `inversion`. Each overrides what `strength` gives it. */
  start?: number | undefined;
  anchor?: number | undefined;
  noise?: number | undefined;
}

const share = z.optional(numberBetween(0, 1));
const margin = wholeNumber(0, 16_384);
const INVERT_FIELDS = {
  image: z.optional(z.unknown()),
  sourcePrompt: z.optional(promptText),
  form: z.optional(oneOf(["masked", "multinomial"])),
  masks: z.optional(oneOf(["nested", "fresh"])),
  firmness: z.optional(numberBetween(1, 1000)),
  steps: GENERATE_FIELDS.steps,
  scale: scaleField,
  guidanceScale: scaleField,
};
const error = 'must be an object such as { image, prompt: "blue heart" }';
const invertOptions = z.strictObject({ ...INVERT_FIELDS, ...taskFields }, { error });
const editOptions = z.extend(invertOptions, {
  method: z.optional(oneOf(EDIT_METHODS)),
  prompt: z.optional(GENERATE_FIELDS.prompt),
  negativePrompt: GENERATE_FIELDS.negativePrompt,
  style: GENERATE_FIELDS.style,
  seed: GENERATE_FIELDS.seed,
  count: GENERATE_FIELDS.count,
  background: GENERATE_FIELDS.background,
  round: GENERATE_FIELDS.round,
  mask: z.optional(z.unknown()),
  invertMask: z.optional(trueOrFalse),
  extend: z.optional(
    z.union([margin, z.partialRecord(z.enum(["top", "right", "bottom", "left"]), z.optional(margin))], {
      error: "must be a whole number of pixels up to 16384, or { top, right, bottom, left }",
    }),
  ),
  strength: share,
  level: z.optional(wholeNumber(1, 64)),
  inversion: z.optional(z.unknown()),
  start: share,
  anchor: share,
  noise: z.optional(numberBetween(0, 10)),
});

/** The options that only some methods take. */
const METHODS_OF: Partial<Record<keyof EditOptions, readonly EditMethod[]>> = {
  extend: ["inpaint"],
  style: ["inpaint"],
  sourcePrompt: ["inversion", "repaint"],
  strength: ["inversion", "vary"],
  level: ["vary"],
  ...Object.fromEntries(
    ["inversion", "form", "masks", "firmness", "start", "anchor", "noise"].map((
      name,
    ) => [name, ["inversion"]]),
  ),
};

function editsOf({ generator, entry }: LoadedGenerator): readonly EditMethod[] {
  return generator.edits ?? entry.edits ?? [];
}

/** The named method, or else the one that the other options point to. */
export function methodOf(
  options: { readonly [Name in keyof EditOptions]?: unknown },
  chain?: LoadedGenerator,
): EditMethod {
  if (options.method !== undefined) return editMethodOf(options.method as EditMethodName);
  const given = (name: string): boolean => options[name as keyof EditOptions] !== undefined;
  const edits = chain ? editsOf(chain) : [];
  const usual = edits.includes("repaint")
    ? "repaint"
    : chain && edits.length > 0 && drawsLatents(chain.entry) && "vary";
  if (usual) return given("mask") || given("extend") ? "inpaint" : usual;
  const implied = Object.entries(METHODS_OF).find(([name, methods]) => given(name) && methods.length === 1)?.[1][0];
  return implied ?? (given("mask") && !given("strength") && !given("sourcePrompt") ? "inpaint" : "inversion");
}

function refuse(context: string, fault: string): never {
  throw new PixloomError("invalid-option", `${context}: ${fault}`);
}

function checkEditor(method: EditMethod, chain: LoadedGenerator): void {
  const { name, entry, manifests: [{ id }] } = chain;
  if (editsOf(chain).includes(method)) return;
  if (entry.edits?.includes(method)) {
    const others = sizesFor({ generator: name }).filter((size) => size !== chain.size.width).join(" or ");
    throw invalidChain(
      `The model ${quote(id)} cannot edit by "${method}". Use ${alternatives(editsOf(chain))}, or the size ${others}.`,
    );
  }
  throw invalidChain(
    `The generator ${quote(name)} cannot edit by "${method}". Use ${alternatives(editorsFor(method))}.`,
  );
}

function checkSource({ image, form, masks }: Partial<InvertOptions>, context: string): void {
  if (image === undefined) refuse(context, '"image" is missing.');
  if (form === "multinomial" && masks) refuse(context, '"masks" is for the form "masked".');
}

export function checkInvertOptions(options: InvertOptions, chain: LoadedGenerator): InvertOptions {
  validate(invertOptions, options, "invert()");
  checkEditor("inversion", chain);
  checkSource(options, "invert()");
  return withoutAliases(SCALE_OPTIONS, options, "invert()");
}

/** Gives the options without aliases. */
export function checkEditOptions(options: EditOptions, chain: LoadedGenerator): EditOptions {
  const { prompt, style, count, steps, mask, extend, level, strength } = validate(editOptions, options, "edit()");
  const method = methodOf(options, chain);
  const given = (name: string): boolean => options[name as keyof EditOptions] !== undefined;
  checkEditor(method, chain);
  const stray = Object.entries(METHODS_OF).find(([name, methods]) =>
    given(name) && !methods.includes(method) && !(name === "strength" && drawsLatents(chain.entry))
  );
  if (stray) refuse("edit()", `"${stray[0]}" is for the method ${alternatives(stray[1])}, not "${method}".`);
  const recorded = given("inversion") && Object.keys(INVERT_FIELDS).find(given);
  if (recorded) refuse("edit()", `"${recorded}" goes to invert(), and not beside its result.`);
  if (!given("inversion")) checkSource(options, "edit()");
  if (
    method === "inpaint" && mask === undefined &&
    !Object.values(typeof extend === "number" ? [extend] : extend ?? {}).some(Boolean)
  ) {
    refuse("edit()", '"inpaint" needs a "mask", or pixels to "extend" the picture by.');
  }
  if (method === "inversion" && prompt === undefined) {
    refuse("edit()", 'give a "prompt" to change the picture to, or a "mask" to redraw, or the method "vary".');
  }
  if (method === "repaint" && prompt === undefined) {
    refuse("edit()", 'give a "prompt" with the colour to paint the picture, or a "mask" to redraw.');
  }
  if (options.invertMask && mask === undefined) refuse("edit()", '"invertMask" needs a "mask".');
  if (level !== undefined) {
    const levels = chain.entry.levels?.(chain.manifests[0].shapes);
    if (levels === undefined || strength !== undefined) {
      refuse(
        "edit()",
        `"level" is for ${alternatives(generatorsWhere((entry) => entry.levels))}, in place of "strength".`,
      );
    }
    validate(z.object({ level: wholeNumber(1, levels) }), options, "edit()");
  }
  const plain = withoutAliases(SCALE_OPTIONS, options, "edit()");
  const guided = plain.negativePrompt ? { negativePrompt: plain.negativePrompt, scale: plain.scale } : {};
  checkGenerateOptions({ prompt: prompt ?? "", style, count, steps, ...guided }, chain, "edit()");
  return plain;
}
