/** What a kind of list holds, and how people's columns and cells map onto that. */
import type * as z from "zod/mini";
import { alternatives, PixloomError, quote } from "../errors.ts";
import { nearestName } from "../misspelling.ts";

export interface Row<Fields> {
  /** Such as `prompts.txt, line 3`. */
  readonly place: string;
  readonly fields: Fields;
}

export interface Form<Shape extends z.core.$ZodShape = z.core.$ZodShape> {
  /** The field that a plain line gives. */
  readonly main: string;
  /** A field that makes a table of its own, where entries may lack the main one. */
  readonly standIn?: string | undefined;
  /** A field beside which the main one is empty, unless it is given. */
  readonly alternative?: string;
  readonly fields: Shape;
  /** How a cell of a table spells each field that is a number. */
  readonly numbers?: Readonly<Record<string, RegExp>>;
  /** The fields that are true or false. */
  readonly switches?: readonly string[];
  /**
   * Fields whose names lists also use for notes, each with what its cells look like. Other cells are left out, and so are
   * columns of like names.
   */
  readonly guarded?: Readonly<Record<string, (cell: unknown) => boolean>>;
  /** Whether a plain line means just what it says, though it may look like a comment or a list's item. */
  readonly isLiteral?: (line: string) => boolean;
  /** Hears of what is left out. */
  readonly warn: (message: string) => void;
}

/** An empty cell, as pandas, R and databases write it. */
const MISSING = /^(nan|<?na>?|n\/a|#n\/a|null|none|-)$/i;

/** As spreadsheets and people write them. */
const ON = /^(true|yes|y|1|1\.0)$/i;
const OFF = /^(false|no|n|0|0\.0)$/i;

/** Of the columns that are left out, and of the warnings about one list. */
export const MAX_NAMED = 10;

export function invalidJobs(place: string, fault: string, cause?: unknown): PixloomError {
  return new PixloomError("invalid-jobs", `${place}: ${fault}`, { cause });
}

const fold = (name: string): string => name.toLowerCase().replace(/[\s_"#*\u200b-]/g, "");

export function fieldNamed(heading: string, { fields }: Form): string | undefined {
  const folded = fold(heading);
  return Object.keys(fields).find((name) => name.toLowerCase() === folded);
}

/** Whether a table with this heading holds jobs. */
export function isKey(heading: string, form: Form): boolean {
  const field = fieldNamed(heading, form);
  return field !== undefined && [form.main, form.standIn].includes(field);
}

/** Tells, of the fields that no heading names, the one that a heading was probably meant for. */
export function meanings(headings: readonly string[], form: Form): (heading: string) => string | undefined {
  const named = new Set(headings.map((each) => fieldNamed(each, form)));
  const absent = Object.keys(form.fields).filter((name) => !named.has(name) && !form.guarded?.[name]);
  return (heading) => {
    const words = heading.split(/[\W_]+|(?=[A-Z][a-z])/).map(fold);
    return nearestName(fold(heading), absent) ?? absent.find((name) => words.includes(name));
  };
}

function leftOutWarning(others: readonly string[], form: Form): string {
  const more = others.length > MAX_NAMED ? ` and ${others.length - MAX_NAMED} more` : "";
  const known = alternatives(Object.keys(form.fields));
  return `Left out ${others.slice(0, MAX_NAMED).map(quote).join(", ")}${more}: a list's columns are ${known}.`;
}

/** Each heading's field. Other columns are left out with a warning, unless they seem to be meant for a field. */
export function columnsOf(headings: readonly string[], place: string, form: Form): (string | undefined)[] {
  const columns = headings.map((heading) => fieldNamed(heading, form));
  const twice = headings.find((_, index) => columns[index] && columns.indexOf(columns[index]) < index);
  if (twice) throw invalidJobs(place, `the column ${quote(twice)} is there twice.`);
  const others = headings.filter((heading, index) => !columns[index] && !/^(Unnamed: \d+|index|#)?$/.test(heading));
  const fieldMeant = meanings(headings, form);
  for (const heading of others) {
    const meant = fieldMeant(heading);
    if (!meant) continue;
    const advice = `Did you mean ${quote(meant)}? If not, remove it or give it another name.`;
    throw invalidJobs(place, `the column ${quote(heading)} is unknown. ${advice}`);
  }
  if (others.length > 0) form.warn(leftOutWarning(others, form));
  return columns;
}

/** One row's fields, without the empty ones. */
export function fieldsOf(columns: readonly (string | undefined)[], cells: readonly unknown[], form: Form): object {
  return Object.fromEntries(cells.flatMap((cell, index) => {
    const name = columns[index];
    if (!name || cell === null || cell === "" && name !== form.main) return [];
    if (form.guarded?.[name]?.(cell) === false) {
      if (!MISSING.test(String(cell))) form.warn(`Left out the cells of ${quote(name)} that hold no ${name} to draw.`);
      return [];
    }
    if (form.switches?.includes(name)) {
      const text = String(cell);
      return MISSING.test(text) ? [] : [[name, ON.test(text) || (OFF.test(text) ? false : cell)]];
    }
    const spelling = form.numbers?.[name];
    if (!spelling || typeof cell !== "string") return [[name, cell]];
    return MISSING.test(cell) ? [] : [[name, spelling.test(cell) ? Number(cell.replace(",", ".")) : cell]];
  }));
}
