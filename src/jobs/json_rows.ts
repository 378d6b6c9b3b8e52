/** Reads jobs from JSON or JSON Lines, and from each of the forms in which pandas writes a table as JSON. */
import { messageOf } from "../errors.ts";
import { columnsOf, fieldsOf, type Form, invalidJobs, isKey, type Row } from "./form.ts";

const isObject = (value: unknown): value is Record<string, unknown> => value?.constructor === Object;

function parsed(text: string, place: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw invalidJobs(place, `this is not valid JSON (${messageOf(cause).replace(/\s+/g, " ")}).`, cause);
  }
}

/** The fields of a table's columns, with their places. The others are dropped here, and not again in each row. */
function keptColumns(headings: readonly string[], fileName: string, form: Form): [string, number][] {
  return columnsOf(headings, fileName, form).flatMap((name, at) => name ? [[name, at]] : []);
}

function itemsOf(value: unknown, fileName: string, form: Form): unknown[] {
  if (!isObject(value)) return [value].flat();
  const { columns, data } = value;
  if (Array.isArray(data)) {
    if (!Array.isArray(columns)) return data;
    const kept = keptColumns(columns.map(String), fileName, form);
    const named = (cells: unknown[]): object => Object.fromEntries(kept.map(([name, at]) => [name, cells[at] ?? null]));
    return data.map((item) => Array.isArray(item) ? named(item) : item);
  }
  const entries = Object.entries(value);
  if (!entries.every(([, each]) => each && typeof each === "object")) return [value];
  const main = entries.find(([name]) => isKey(name, form))?.[1];
  if (!main) return Object.values(value).flat();
  const kept = keptColumns(Object.keys(value), fileName, form);
  return Object.keys(main).map((key) =>
    Object.fromEntries(kept.map(([name, at]) => [name, (entries[at]![1] as Record<string, unknown>)[key] ?? null]))
  );
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** A broken row must not hide that, or its error would have no line. */
function isOneToALine(text: string, lines: readonly Row<string>[], fileName: string): boolean {
  const isNamedSo = /\.(jsonl|ndjson)$/i.test(fileName);
  const [first = "", second = ""] = lines.slice(0, 2).map(({ fields }) => fields);
  const isRow = (line: string): boolean => /^(\{.+|".*")$/s.test(line);
  if (lines.length === 1) return isNamedSo && !first.startsWith("[");
  if (isRow(first) && isRow(second)) return true;
  const opensDocument = first.startsWith("[") || first === "{";
  return (isNamedSo && !opensDocument || isJson(first)) && !isJson(text);
}

export function jsonRows(text: string, lines: readonly Row<string>[], fileName: string, form: Form): Row<unknown>[] {
  const rows = isOneToALine(text, lines, fileName)
    ? lines.map(({ place, fields }) => ({ place, fields: parsed(fields, place) }))
    : itemsOf(parsed(text, fileName), fileName, form).map((fields, index) => ({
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
