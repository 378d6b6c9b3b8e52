/** Fields for the options of the chosen sampler and guidance. An empty one leaves the model's default. */
import { optionsFor, type OptionSpec, type Stage } from "pixloom";
import { byId, create } from "./dom.ts";

type Field = HTMLInputElement | HTMLSelectElement;

/** Methods that share an option share its field, which keeps its value as they are switched. */
const fields = new Map<string, Field | undefined>();

/** Values are held as JSON, so that numbers, names and booleans are all read alike. */
function select(id: string, choices: readonly unknown[]): Field {
  const options = choices.map((each) => create("option", { value: JSON.stringify(each) }, String(each)));
  return create("select", { id }, create("option", { value: "" }, "default"), ...options);
}

function createField(id: string, spec: OptionSpec): Field | undefined {
  if (spec.type === "boolean") return select(id, [true, false]);
  if (spec.type === "choice") return select(id, spec.choices);
  if (!("min" in spec)) return undefined;
  const step = spec.type === "number" ? "any" : "1";
  const input = create("input", {
    id,
    type: "number",
    min: `${spec.min}`,
    max: `${spec.max}`,
    step,
    placeholder: "default",
  });
  input.setAttribute("form", "prompt-form");
  return input;
}

function fieldsOf(stage: Stage, method: string | undefined): Field[] {
  return Object.entries(optionsFor(stage, method)).filter(([, { aliasOf }]) => !aliasOf).flatMap(([name, spec]) => {
    if (!fields.has(name)) fields.set(name, createField(name, spec));
    const field = fields.get(name);
    return field ? [Object.assign(field, { title: spec.help })] : [];
  });
}

export function showOptions(sampler: string | undefined, guidance: string | undefined): void {
  const shown = [...fieldsOf("sampler", sampler), ...fieldsOf("guidance", guidance)];
  byId("options").replaceChildren(...shown.map((field) => create("label", {}, field.id, field)));
}

export function optionsOf(stage: Stage, method: string): Record<string, string | number | boolean> {
  const filled = fieldsOf(stage, method).filter(({ value }) => value !== "");
  return Object.fromEntries(filled.map(({ id, type, value }) => [id, type === "number" ? +value : JSON.parse(value)]));
}
