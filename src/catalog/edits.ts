/** The methods of editing. A generator's entry says which of them it has. */
import { FAMILIES, type FamilyName } from "../../zoo/starters.ts";
import type { EditMethod } from "../generators/generator.ts";
import { CATALOG, type GeneratorName, generatorsNamed } from "./catalog.ts";
import type { EntryOfStage } from "./entry.ts";

const DEFAULT_EDITORS: Record<EditMethod, GeneratorName> = {
  inpaint: "imagebart",
  inversion: "maskgit",
  vary: "maskgit",
  repaint: "maskgit",
};
const ALIASES = { "image-to-image": "vary" } as const;

export type EditMethodName = EditMethod | keyof typeof ALIASES;

export const EDIT_METHODS = Object.keys({ ...DEFAULT_EDITORS, ...ALIASES }) as readonly EditMethodName[];

export function editMethodOf(name: EditMethodName): EditMethod {
  return Object.hasOwn(ALIASES, name) ? ALIASES[name as keyof typeof ALIASES] : name as EditMethod;
}

export function generatorsWhere(test: (entry: EntryOfStage["generator"]) => unknown): GeneratorName[] {
  return Object.keys(CATALOG.generator).filter((name) => generatorsNamed(name).some(test)) as GeneratorName[];
}

/** The generators that can edit by a method, the default first. A family has a default of its own. */
export function editorsFor(
  name: EditMethodName,
  { family }: { family?: FamilyName | undefined } = {},
): GeneratorName[] {
  const method = editMethodOf(name);
  const able = generatorsWhere(({ edits }) => edits?.includes(method));
  const usual = able.find((each) => each === FAMILIES[family!]?.editor) ?? DEFAULT_EDITORS[method];
  return able.length === 0 ? [] : [...new Set([usual, ...able])];
}
