/** Picks the chain of `edit`, as far as its flags leave that open. */
import type { EditOptions } from "../../mod.ts";
import { type SamplingOptions, STAGES } from "../../src/catalog/catalog.ts";
import { generatorEntry, namesFor, sizesFor } from "../../src/catalog/compatibility.ts";
import { EDIT_OPTIONS, type EditOptionName } from "../../src/catalog/edit_methods.ts";
import { editorsFor } from "../../src/catalog/edits.ts";
import { sizeOfImage } from "../../src/image/codecs.ts";
import { parametersIn } from "../../src/image/png_text.ts";
import { methodOf } from "../../src/pipeline/edit_method.ts";
import { bestSide } from "../../src/service/sizes.ts";
import { familyOf, isFamily } from "../../zoo/starters.ts";
import { type ChainFlags, familyIn } from "./chain_flags.ts";
import { givenOptions, optionNames, takes } from "./method_flags.ts";

type Flags = ChainFlags & SamplingOptions & Omit<EditOptions, "mask">;

const OF_THE_CHAIN = [...STAGES, "model", "size"] as const;
const OF_SMALL_EDITORS = Object.keys(EDIT_OPTIONS) as EditOptionName[];

const hasAny = (flags: Flags, names: readonly (keyof Flags)[]): boolean =>
  names.some((name) => flags[name] !== undefined);

/** The first generator that has the method and fits the other flags. A named model brings its own. */
export function editorFor(flags: Flags): string | undefined {
  if (flags.generator || flags.model?.some((model) => !isFamily(model))) return flags.generator;
  const family = familyIn(flags);
  const editors = editorsFor(methodOf(flags), { family }).filter((name) =>
    (flags.level === undefined || generatorEntry(name).levels) &&
    optionNames("generator").every((option) =>
      option === "steps" || flags[option as keyof Flags] === undefined || takes("generator", name, option)
    )
  );
  return editors.find((name) => namesFor("generator", { ...flags, family }).includes(name)) ??
    editors[0] ??
    editorsFor(methodOf(flags))[0];
}

/** Where no flag names a chain, a picture that a family drew is edited by that family. */
export function withFamilyOf<Given extends Flags>(image: Uint8Array, flags: Given): Given {
  const { models } = Object(parametersIn(image)) as { models?: unknown };
  const family = Array.isArray(models) && familyOf(models.at(-1));
  return family && !hasAny(flags, OF_THE_CHAIN) ? { ...flags, model: [family] } : flags;
}

/** The size that suits the picture better than the usual one, if no flag names a chain or needs the usual one. */
export function betterSize(image: Uint8Array, flags: Flags): number | undefined {
  const isOpen = !hasAny(flags, [...OF_THE_CHAIN, ...OF_SMALL_EDITORS]) &&
    [undefined, "inpaint", "repaint"].includes(flags.method) &&
    givenOptions(flags, ["generator", "sampler"]).every((name) => name === "steps");
  if (!isOpen) return undefined;
  const { width, height } = sizeOfImage(image);
  const side = Math.max(width, height);
  const size = bestSide(sizesFor(), { width: side, height: side });
  return size === sizesFor()[0] ? undefined : size;
}
