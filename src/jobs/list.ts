/** Reads a list of jobs as people save one: a job to a line, JSON, JSON Lines, or a spreadsheet's CSV. */
import Papa from "papaparse";
import * as z from "zod/mini";
import { alternatives, messageOf, PixloomError, quote } from "../errors.ts";
import { decodeText } from "../decode_text.ts";
import { validate } from "../validation.ts";

export interface Row<Fields> {
  /** Such as `prompts.txt, line 3`. */
  readonly place: string;
  readonly fields: Fields;
}

interface Form<Shape extends z.core.$ZodShape = z.core.$ZodShape> {
  /** The field that a plain line gives. */
  readonly main: string;
  readonly fields: Shape;
  /** How a cell of a table spells each field that is a number. */
  readonly numbers?: Readonly<Record<string, RegExp>>;
}

const LINE_END = /\r*\n|[\r\f\u0085\u2028\u2029]/;
const DELIMITER = /[,;\t|]/;

const firstLine = (text: string): string => text.trimStart().split(LINE_END, 1)[0]!;

export function invalidJobs(place: string, fault: string, cause?: unknown): PixloomError {
  return new PixloomError("invalid-jobs", `${place}: ${fault}`, { cause });
}

function textOf(list: Uint8Array | string, fileName: string): string {
  // Old Windows tools end a file with Ctrl-Z.
  const text = (typeof list === "string" ? list : decodeText(list)).replace(/^\ufeff+|\cZ\s*$/g, "");
  if (text.startsWith("{\\rtf")) throw invalidJobs(fileName, "it is rich text. Save it as plain text.");
  const line = text.split(LINE_END).findIndex((each) => /\ufffd|(?![\t\v])\p{Cc}/u.test(each));
  if (line < 0) return text;
  throw invalidJobs(
    `${fileName}, line ${line + 1}`,
    "this is not UTF-8 or UTF-16 text, or holds control codes. Save the list as UTF-8.",
  );
}

function linesOf(text: string, fileName: string): Row<string>[] {
  return text.split(LINE_END).map((line, index) => ({ place: `${fileName}, line ${index + 1}`, fields: line.trim() }))
    .filter(({ fields }) => /[^\s\u200b]/.test(fields));
}

function parsed(text: string, place: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw invalidJobs(place, `this is not valid JSON (${messageOf(cause)}).`, cause);
  }
}

function jsonRows(text: string, fileName: string): Row<unknown>[] {
  const lines = linesOf(text, fileName);
  if (/^(\{.+|".*")$/s.test(lines[0]?.fields ?? "{}") && !/\.json$/i.test(fileName)) {
    return lines.map(({ place, fields }) => ({ place, fields: parsed(fields, place) }));
  }
  return [parsed(text, fileName)].flat().map((fields, index) => ({ place: `${fileName}, item ${index + 1}`, fields }));
}

function fieldNamed(heading: string, { fields }: Form): string | undefined {
  const fold = (name: string): string => name.toLowerCase().replace(/[\s_"-]/g, "");
  return Object.keys(fields).find((name) => fold(name) === fold(heading));
}

function tableRows(text: string, fileName: string, form: Form): Row<unknown>[] {
  const { main, fields, numbers = {} } = form;
  const [declaration = "", declared] = /^sep=(.)\r?\n/i.exec(text) ?? [];
  const body = text.slice(declaration.length).replace(/\r*\n|\r/g, "\n");
  const delimiter = declared ?? DELIMITER.exec(firstLine(body))?.[0];
  // With one column, no mark divides a row.
  const { data, errors: [error] } = Papa.parse<string[]>(body, { delimiter: delimiter ?? "\0", newline: "\n" });
  const placeOf = (index: number): string => `${fileName}, row ${index + 1}`;
  if (error) throw invalidJobs(placeOf(error.row ?? 0), "a quoted cell does not end where it should.");
  const [header, ...rows] = data.map((cells, index) => ({
    place: placeOf(index),
    cells: cells.map((cell) => cell.trim()),
  }))
    .filter(({ cells }) => cells.some(Boolean));
  if (!header) return [];
  const columns = header.cells.map((cell) => fieldNamed(cell, form));
  if (!columns.includes(main)) {
    throw invalidJobs(header.place, `the first row must name the columns, with ${quote(main)} among them.`);
  }
  const stray = header.cells.find((cell, index) =>
    cell !== "" && columns.indexOf(columns[index]) !== (columns[index] && index)
  );
  if (stray) {
    throw invalidJobs(
      header.place,
      `${quote(stray)} is unknown, or there twice. Use ${alternatives(Object.keys(fields))}.`,
    );
  }
  return rows.map(({ place, cells }) => {
    const filled = cells.flatMap((cell, index) => {
      const name = columns[index];
      if (cell === "") return [];
      if (!name) {
        throw invalidJobs(
          place,
          `${quote(cell)} is in no column. Put quotes around a cell that holds ${quote(delimiter!)}.`,
        );
      }
      return [[name, numbers[name]?.test(cell) ? Number(cell.replace(",", ".")) : cell]];
    });
    return { place, fields: Object.fromEntries(filled) };
  });
}

function rowsOf(text: string, fileName: string, form: Form): Row<unknown>[] {
  // A spreadsheet's "Unicode text" ends in .txt, and a pipe has no name.
  const headings = firstLine(text).split(DELIMITER).map((heading) => fieldNamed(heading, form));
  if (/\.[ct]sv$/i.test(fileName) || headings.includes(form.main) && headings.every(Boolean)) {
    return tableRows(text, fileName, form);
  }
  const isJson = /\.(jsonl?|ndjson)$/i.test(fileName) || /^\s*(\{\s*"|\[\s*["{])/.test(text);
  return (isJson ? jsonRows : linesOf)(text, fileName);
}

/** Throws `invalid-jobs` at the first fault, so that no work starts on a list that was misread. */
export function readList<Shape extends z.core.$ZodShape>(
  list: Uint8Array | string,
  fileName: string,
  form: Form<Shape>,
): Row<z.output<z.ZodMiniObject<Shape>>>[] {
  const rows = rowsOf(textOf(list, fileName), fileName, form);
  if (rows.length === 0) throw invalidJobs(fileName, "it holds no jobs.");
  const schema = z.strictObject(form.fields, { error: `must be text, or an object with ${quote(form.main)}` });
  return rows.map(({ place, fields }) => {
    const named = typeof fields === "string" ? { [form.main]: fields } : fields;
    return { place, fields: validate(schema, withoutNulls(named), place, "invalid-jobs") };
  });
}

/** Tables that are exported as JSON have a null for each empty cell. */
function withoutNulls(fields: unknown): unknown {
  if (fields?.constructor !== Object) return fields;
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== null));
}
