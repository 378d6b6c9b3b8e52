/** Picks the method of an edit that names none. */
import { drawsLatents } from "../catalog/compatibility.ts";
import { EDITS, editsTaking } from "../catalog/edit_methods.ts";
import { type EditMethodName, editMethodOf } from "../catalog/edits.ts";
import type { EntryOfStage } from "../catalog/entry.ts";
import type { EditMethod } from "../generators/generator.ts";
import type { EditOptions } from "./edit_options.ts";

type Given = { readonly [Name in keyof EditOptions]?: unknown };

/** Those that are given, of the options that only some methods take. */
export function tellingOptions(options: Given): (keyof EditOptions)[] {
  return Object.values(EDITS).flatMap(({ takes }) => takes).filter((name) => options[name] !== undefined);
}

/** The named method, or else the one that the generator and the other options point to. */
export function methodOf(options: Given, generator?: EntryOfStage["generator"]): EditMethod {
  const { method, mask, extend, strength, sourcePrompt } = options;
  if (method !== undefined) return editMethodOf(method as EditMethodName);
  const { edits = [] } = generator ?? {};
  const usual = edits.includes("repaint") ? "repaint" : edits.length > 0 && drawsLatents(generator!) && "vary";
  if (usual) return mask !== undefined || extend !== undefined ? "inpaint" : usual;
  const implied = tellingOptions(options).map(editsTaking).find(({ length }) => length === 1)?.[0];
  return implied ??
    (mask !== undefined && strength === undefined && sourcePrompt === undefined ? "inpaint" : "inversion");
}
