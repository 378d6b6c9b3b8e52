/** Reads jobs from JSON or JSON Lines, and from each of the forms in which pandas writes a table as JSON. */
import { messageOf } from "../errors.ts";
import { columnsOf, fieldsOf, type Form, invalidJobs, isKey, type Row } from "./form.ts";
import { linesOf } from "./lines.ts";

const isObject = (value: unknown): value is Record<string, unknown> => value?.constructor === Object;

function parsed(text: string, place: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw invalidJobs(place, `this is not valid JSON (${messageOf(cause).replace(/\s+/g, " ")}).`, cause);
  }
}

function itemsOf(value: unknown, form: Form): unknown[] {
  if (!isObject(value)) return [value].flat();
  const { columns, data } = value;
  if (Array.isArray(data)) {
    const named = (cells: unknown[]): object =>
      Object.fromEntries((columns as string[]).map((name, index) => [name, cells[index] ?? null]));
    return data.map((item) => Array.isArray(columns) && Array.isArray(item) ? named(item) : item);
  }
  const entries = Object.entries(value);
  if (!entries.every(([, each]) => each && typeof each === "object")) return [value];
  const main = entries.find(([name]) => isKey(name, form))?.[1];
  if (!main) return Object.values(value).flat();
  return Object.keys(main).map((key) =>
    Object.fromEntries(entries.map(([name, cells]) => [name, (cells as Record<string, unknown>)[key] ?? null]))
  );
}

export function jsonRows(text: string, fileName: string, form: Form): Row<unknown>[] {
  const lines = linesOf(text, fileName);
  const isOneToALine = lines.length !== 1 && lines.slice(0, 2).every(({ fields }) => /^(\{.+|".*")$/s.test(fields)) ||
    lines.length === 1 && /\.(jsonl|ndjson)$/i.test(fileName) && !lines[0]!.fields.startsWith("[");
  const rows = isOneToALine
    ? lines.map(({ place, fields }) => ({ place, fields: parsed(fields, place) }))
    : itemsOf(parsed(text, fileName), form).map((fields, index) => ({
      place: `${fileName}, item ${index + 1}`,
      fields,
    }));
  return rows.map(({ place, fields }) => ({
    place,
    fields: isObject(fields)
      ? fieldsOf(columnsOf(Object.keys(fields), place, form), Object.values(fields), form)
      : fields,
  }));
}
