/** Reads a table of jobs as spreadsheets, pandas and Markdown save one. */
import Papa from "papaparse";
import { quote } from "../errors.ts";
import { columnsOf, fieldNamed, fieldsOf, type Form, invalidJobs, isKey, meanings, type Row } from "./form.ts";

export interface Table {
  /** From the header on. */
  readonly body: string;
  readonly delimiter: string | undefined;
  readonly rowsAbove: number;
}

const DELIMITERS = ["\t", ";", ",", "|"];
/** Titles, notes and blank rows. */
const MOST_ROWS_ABOVE = 30;
const TOTAL = /^((grand |sub)?totals?|sum(me|a|ma)?|gesamt(summe)?|totaal|totale):?$/i;
const MARKDOWN_RULE = /^(:?-+:?)?$/;

/** In a file of plain lines, "prompt, blinking" may be something to draw. */
function isSurelyHeader(
  headings: readonly string[],
  delimiter: string | undefined,
  rowsAbove: number,
  form: Form,
): boolean {
  if (delimiter === undefined) return rowsAbove === 0;
  const fieldMeant = meanings(headings, form);
  const fitting = headings.filter((each) => fieldNamed(each, form) ?? fieldMeant(each));
  return fitting.length > 1 || delimiter === "\t" || delimiter === "|" ||
    !headings.some((each) => each.startsWith(" "));
}

/** Finds the row that names the columns. `isCertain` says that the file is known to be a table. */
export function tableIn(text: string, form: Form, isCertain: boolean): Table | undefined {
  const lines = text.split(/\r*\n|\r/);
  const declared = /^"?sep=(.)"?\s*$/i.exec(lines[0]!)?.[1];
  if (declared) lines.shift();
  const first = lines.findIndex((line) => line.trim() !== "");
  for (const [index, line] of lines.slice(0, first + MOST_ROWS_ABOVE).entries()) {
    const delimiters = declared ? [declared] : DELIMITERS.filter((each) => line.includes(each));
    for (const delimiter of delimiters.length > 0 ? delimiters : [undefined]) {
      const headings = delimiter ? line.split(delimiter) : [line];
      if (!headings.some((each) => isKey(each, form))) continue;
      const isHeading = /^#+\s/.test(line) && headings.length === 1;
      if (isHeading || !isCertain && !isSurelyHeader(headings, delimiter, index - first, form)) continue;
      return { body: lines.slice(index).join("\n"), delimiter, rowsAbove: index };
    }
  }
  return undefined;
}

/** Whether the last row is called a total, and has the sum of a column. */
function endsInTotal(rows: readonly (readonly string[])[]): boolean {
  const last = rows.at(-1)!;
  const numberIn = (cell: string): number => Number(cell.replace(",", "."));
  if (!last.some((cell) => TOTAL.test(cell))) return false;
  const sums = last.map(() => 0);
  for (const row of rows) row.slice(0, sums.length).forEach((cell, column) => sums[column]! += numberIn(cell) || 0);
  return last.some((cell, column) => /\d/.test(cell) && Math.abs(sums[column]! - 2 * numberIn(cell)) < 0.01);
}

export function tableRows({ body, delimiter, rowsAbove }: Table, fileName: string, form: Form): Row<unknown>[] {
  // With one column, no mark divides a row. A space after the mark would hide a cell's opening quote.
  const tidy = delimiter && delimiter !== "\t" && body.split("\n", 1)[0]!.includes(`${delimiter} `)
    ? body.replaceAll(`${delimiter} "`, `${delimiter}"`)
    : body;
  const { data, errors: [error] } = Papa.parse<string[]>(tidy, { delimiter: delimiter ?? "\0", newline: "\n" });
  const placeOf = (index: number): string => `${fileName}, row ${rowsAbove + index + 1}`;
  if (error) throw invalidJobs(placeOf(error.row ?? 0), "a quoted cell does not end where it should.");
  const [header, ...below] = data.map((cells, index) => ({
    place: placeOf(index),
    cells: cells.map((cell) => cell.trim()),
  }));
  const headings = header!.cells.slice(0, header!.cells.findLastIndex(Boolean) + 1);
  const columns = columnsOf(headings, header!.place, form);
  const isComment = ([first, ...others]: string[]): boolean =>
    /^#\s/.test(first!) && (columns[0] !== undefined || !others.some(Boolean));
  // A header comes again where files were joined, or at each printed page.
  const isHeader = (cells: string[]): boolean =>
    headings.length > 1 && headings.every((each, index) => each === cells[index]);
  const rows = below.filter(({ cells }) =>
    !cells.every((cell) => MARKDOWN_RULE.test(cell)) && !isComment(cells) && !isHeader(cells)
  );
  if (rows.length > 1 && endsInTotal(rows.map(({ cells }) => cells))) {
    form.warn(`Left out ${rows.pop()!.place}, a total.`);
  }
  return rows.flatMap(({ place, cells }) => {
    const stray = cells.slice(headings.length).find(Boolean);
    if (stray) {
      throw invalidJobs(
        place,
        `${quote(stray)} is in no column. Put quotes around a cell that holds ${quote(delimiter!)}.`,
      );
    }
    // An index or a note alone is no job.
    if (!cells.some((cell, index) => cell && columns[index])) return [];
    return { place, fields: fieldsOf(columns, cells.map((cell) => cell || null), form) };
  });
}
