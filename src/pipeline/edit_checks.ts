/** Checks a call of `edit` or `invert` against the methods' entries and the chain. */
import * as z from "zod/mini";
import { drawsLatents, sizesFor } from "../catalog/compatibility.ts";
import { EDIT_OPTIONS, EDITS, editsTaking } from "../catalog/edit_methods.ts";
import { EDIT_METHODS, editorsFor, generatorsWhere } from "../catalog/edits.ts";
import { SCALE_OPTIONS } from "../catalog/guidance.ts";
import { optionFields, withoutAliases } from "../catalog/options.ts";
import { alternatives, invalidChain, quote, refuseOption } from "../errors.ts";
import type { EditMethod } from "../generators/generator.ts";
import { oneOf, taskFields, trueOrFalse, validate, wholeNumber } from "../validation.ts";
import type { LoadedGenerator } from "./components.ts";
import { methodOf, tellingOptions } from "./edit_method.ts";
import type { EditOptions, InvertOptions } from "./edit_options.ts";
import { checkGenerateOptions, GENERATE_FIELDS, promptText, scaleField } from "./generate_options.ts";

const { form, masks, firmness, ...OF_EACH_EDIT } = optionFields(EDIT_OPTIONS);
const margin = wholeNumber(0, 16_384);
const INVERT_FIELDS = {
  image: z.optional(z.unknown()),
  sourcePrompt: z.optional(promptText),
  form,
  masks,
  firmness,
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
  inversion: z.optional(z.unknown()),
  ...OF_EACH_EDIT,
});

function checkEditor(method: EditMethod, chain: LoadedGenerator): void {
  const { name, entry: { edits = [] }, manifests: [{ id }] } = chain;
  if (edits.includes(method)) return;
  if (edits.length > 0 && editorsFor(method).some((editor) => editor === name)) {
    const others = sizesFor({ generator: name }).filter((size) => size !== chain.size.width).join(" or ");
    throw invalidChain(
      `The model ${quote(id)} cannot edit by "${method}". Use ${alternatives(edits)}, or the size ${others}.`,
    );
  }
  throw invalidChain(
    `The generator ${quote(name)} cannot edit by "${method}". Use ${alternatives(editorsFor(method))}.`,
  );
}

function checkSource({ image, form, masks }: Partial<InvertOptions>, context: string): void {
  if (image === undefined) refuseOption(context, '"image" is missing.');
  if (form === "multinomial" && masks) refuseOption(context, '"masks" is for the form "masked".');
}

export function checkInvertOptions(options: InvertOptions, chain: LoadedGenerator): InvertOptions {
  validate(invertOptions, options, "invert()");
  checkEditor("inversion", chain);
  checkSource(options, "invert()");
  return withoutAliases(SCALE_OPTIONS, options, "invert()");
}

/** Gives the options without aliases. */
export function checkEditOptions(options: EditOptions, chain: LoadedGenerator): EditOptions {
  const { prompt, style, count, steps, mask } = validate(editOptions, options, "edit()");
  const { level, strength } = options;
  const method = methodOf(options, chain.entry);
  const given = (name: string): boolean => options[name as keyof EditOptions] !== undefined;
  checkEditor(method, chain);
  const stray = tellingOptions(options).find((name) =>
    !editsTaking(name).includes(method) && !(name === "strength" && drawsLatents(chain.entry))
  );
  if (stray) {
    refuseOption("edit()", `"${stray}" is for the method ${alternatives(editsTaking(stray))}, not "${method}".`);
  }
  const recorded = given("inversion") && Object.keys(INVERT_FIELDS).find(given);
  if (recorded) refuseOption("edit()", `"${recorded}" goes to invert(), and not beside its result.`);
  if (!given("inversion")) checkSource(options, "edit()");
  const lack = EDITS[method].lack?.({ ...options });
  if (lack) refuseOption("edit()", lack);
  if (options.invertMask && mask === undefined) refuseOption("edit()", '"invertMask" needs a "mask".');
  if (level !== undefined) {
    const levels = chain.entry.levels?.(chain.manifests[0].shapes);
    if (levels === undefined || strength !== undefined) {
      refuseOption(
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
