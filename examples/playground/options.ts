/** Fields for the main options of the chosen sampler and guidance. An empty one leaves the model's default. */
import { byId, create } from "./dom.ts";

const CONTINUOUS = ["tada", "euler", "multistep", "sde"];

function number(id: string, min: number, max: number, step: string = "any"): HTMLInputElement {
  const input = create("input", { id, type: "number", min: `${min}`, max: `${max}`, step, placeholder: "default" });
  input.setAttribute("form", "prompt-form");
  return input;
}

function choice(id: string, ...names: string[]): HTMLSelectElement {
  return create(
    "select",
    { id },
    create("option", { value: "" }, "default"),
    ...names.map((name) => create("option", {}, name)),
  );
}

const FIELDS = ([
  [number("steps", 1, 100, "1"), CONTINUOUS],
  [number("detail", 0.001, 1000), ["tada"]],
  [number("temperature", 0, 10), ["categorical", "lantern", "lsrs"]],
  [number("delta", 0, 1), ["lantern"]],
  [choice("draft", "chain", "tree"), ["lantern"]],
  [number("candidates", 1, 1024, "1"), ["lsrs"]],
  [number("scale", 0, 20), ["cfg", "ssg", "core2"]],
  [choice("ramp", "constant", "linear", "power-cosine"), ["cfg"]],
  [choice("mode", "slow", "fast", "mixed", "zigzag"), ["core2"]],
  [number("strength", 0, 20), ["ssg", "core2"]],
] as [HTMLInputElement | HTMLSelectElement, string[]][])
  .map(([input, methods]) => ({ input, methods, label: create("label", {}, input.id, input) }));

export function showOptions(chosen: readonly (string | undefined)[]): void {
  const shown = FIELDS.filter(({ methods }) => methods.some((method) => chosen.includes(method)));
  byId("options").replaceChildren(...shown.map(({ label }) => label));
}

export function optionsOf(method: string): Record<string, number | string> {
  const filled = FIELDS.filter(({ input, methods }) => methods.includes(method) && input.value !== "");
  return Object.fromEntries(filled.map(({ input: { id, type, value } }) => [id, type === "number" ? +value : value]));
}
