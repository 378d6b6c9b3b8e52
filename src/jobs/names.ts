/** Names the files that jobs make, so that no two are one file on any system. */
import * as z from "zod/mini";
import { quote } from "../errors.ts";
import { invalidJobs } from "./form.ts";

/** Letters and digits of any script, joined by hyphens: safe as a file's name on every system. */
export function slug(text: string): string {
  const words = text.normalize().toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["picture"];
  return [...words.join("-")].slice(0, 50).join("");
}

/** What file systems that ignore case and the form of accents make of a name. */
export const folded = (name: string): string => name.normalize().toLowerCase().replaceAll("\\", "/");

const HERE = /^(\.[/\\])+/;
const PART = /^[^.<>:"|?*\p{Cc}][^<>:"|?*\p{Cc}]*$/u;

export const outField: z.ZodMiniOptional<z.ZodMiniString<string>> = z.optional(
  z.string({ error: "must be text" }).check(
    z.refine((name) => name.replace(HERE, "").split(/[/\\]/).every((part) => PART.test(part)), {
      error: "must name a file inside the output folder",
    }),
  ),
);

export interface Naming {
  readonly place: string;
  /** With no extension. */
  readonly stem: string;
  /** By the user. A name that was made up gets a number if it is taken. */
  readonly chosen: boolean;
}

/** Takes a job's `out` with or without its extension. */
export function chosenStem(out: string, extension: string): string {
  return (folded(out).endsWith(extension) ? out.slice(0, -extension.length) : out).replace(HERE, "").replaceAll(
    "\\",
    "/",
  );
}

export function distinctNames(namings: readonly Naming[], extension: string): string[] {
  const taken = new Map<string, string>();
  for (const { place, stem } of namings.filter(({ chosen }) => chosen)) {
    const other = taken.get(folded(stem));
    if (other) throw invalidJobs(place, `${quote(stem + extension)} is also the file of ${other}.`);
    taken.set(folded(stem), place);
  }
  const copies = new Map<string, number>();
  return namings.map(({ place, stem, chosen }) => {
    let name = stem;
    let copy = copies.get(stem) ?? 1;
    while (!chosen && taken.has(folded(name))) name = `${stem}-${++copy}`;
    copies.set(stem, copy);
    taken.set(folded(name), place);
    return name + extension;
  });
}
