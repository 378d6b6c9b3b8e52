/** Reads a list of jobs as people save one: a job to a line, JSON, JSON Lines, or a table. */
import * as z from "zod/mini";
import { quote } from "../errors.ts";
import { validate } from "../validation.ts";
import { type Form, invalidJobs, MAX_NAMED, type Row } from "./form.ts";
import { jsonRows } from "./json_rows.ts";
import { linesOf, plainRows, textOf } from "./lines.ts";
import { tableIn, tableRows } from "./table.ts";

function rowsOf(text: string, fileName: string, form: Form): Row<unknown>[] {
  const isTable = /\.[ct]sv$/i.test(fileName);
  const lines = linesOf(text, fileName);
  const start = lines.slice(0, 2).map(({ fields }) => fields).join("");
  if (lines.length > 0 && !isTable && (/\.(jsonl?|ndjson)$/i.test(fileName) || /^(\{\s*"|\[\s*["{])/.test(start))) {
    return jsonRows(text, lines, fileName, form);
  }
  // A spreadsheet's "Unicode text" ends in .txt, and a pipe has no name.
  const table = tableIn(text, form, isTable);
  if (table) return tableRows(table, fileName, form);
  if (!isTable || lines.length === 0) return plainRows(text, fileName, form);
  throw invalidJobs(`${fileName}, row 1`, `the first row must name the columns, with ${quote(form.main)} among them.`);
}

/** Throws `invalid-jobs` at the first fault, so that no work starts on a list that was misread. */
export function readList<Shape extends z.core.$ZodShape>(
  list: Uint8Array | string,
  fileName: string,
  form: Form<Shape>,
): Row<z.output<z.ZodMiniObject<Shape>>>[] {
  const warnings = new Set<string>();
  const rows = rowsOf(textOf(list, fileName), fileName, { ...form, warn: (message) => warnings.add(message) });
  if (rows.length === 0) throw invalidJobs(fileName, "it holds no jobs.");
  const schema = z.strictObject(form.fields, { error: `must be text, or an object with ${quote(form.main)}` });
  const jobs = rows.map(({ place, fields }) => {
    const isAlternative = form.alternative !== undefined && form.alternative in Object(fields);
    const filled = isAlternative ? { [form.main]: "", ...fields as object } : fields;
    const named = typeof fields === "string" ? { [form.main]: fields } : filled;
    return { place, fields: validate(schema, named, place, "invalid-jobs") };
  });
  for (const message of [...warnings].slice(0, MAX_NAMED)) form.warn(message);
  if (warnings.size > MAX_NAMED) form.warn(`${fileName} has ${warnings.size - MAX_NAMED} more such warnings.`);
  return jobs;
}
