/** Fields for the options of a chain's sampler and guidance. An empty one leaves the model's default. */
import { optionsFor, type OptionSpec } from "pixloom";
import { isValid, type Options, type Settings } from "../chain.ts";
import { create } from "../page/dom.ts";
import { capitalised, Field } from "../page/field.ts";

const STAGES = ["sampler", "guidance"] as const;

interface Shown {
  readonly stage: (typeof STAGES)[number];
  readonly name: string;
  readonly field: Field;
}

/** A choice is held as JSON, so that numbers, names and booleans are all read alike. */
function controlFor(id: string, spec: OptionSpec): HTMLInputElement | HTMLSelectElement | undefined {
  if (spec.type === "boolean" || spec.type === "choice") {
    const choices = spec.type === "choice" ? spec.choices : [true, false];
    const options = choices.map((each) => new Option(String(each), JSON.stringify(each)));
    return create("select", { id }, new Option("default", ""), ...options);
  }
  if (!("min" in spec)) return undefined;
  const limits = { min: `${spec.min}`, max: `${spec.max}`, step: spec.type === "number" ? "any" : "1" };
  return create("input", { id, type: "number", placeholder: "default", ...limits });
}

export class OptionFields {
  readonly element: HTMLElement = create("div", { className: "fields" });
  readonly #prefix: string;
  #shown: Shown[] = [];

  constructor(prefix: string) {
    this.#prefix = prefix;
  }

  /** `textOf` gives a field's first text, by its id. One that the chain would refuse is dropped. */
  show(chain: Settings, textOf: (id: string) => string): void {
    this.#shown = STAGES.flatMap((stage) =>
      Object.entries(optionsFor(stage, chain[stage])).flatMap(([name, spec]) => {
        const control = !spec.aliasOf && controlFor(this.#prefix + name, spec);
        return control ? [{ stage, name, field: new Field(name, control, `${capitalised(spec.help)}.`) }] : [];
      })
    );
    for (const { field: { control } } of this.#shown) {
      control.value = textOf(control.id);
      if (!isValid({ ...chain, options: this.values() })) control.value = "";
    }
    this.element.replaceChildren(...this.#shown.map(({ field }) => field.element));
    this.shutConflicts(chain);
  }

  values(): Record<Shown["stage"], Options> {
    const values: Record<Shown["stage"], Options> = { sampler: {}, guidance: {} };
    for (const { stage, name, field: { control, value } } of this.#shown) {
      if (value !== "") values[stage][name] = control.type === "number" ? Number(value) : JSON.parse(value);
    }
    return values;
  }

  /** Turns off each field and choice that the builder would refuse beside the others. */
  shutConflicts(chain: Settings): void {
    const options = this.values();
    if (!isValid({ ...chain, options })) return;
    for (const { stage, name, field: { control } } of this.#shown) {
      const isRefused = (text: string): boolean =>
        !isValid({ ...chain, options: { ...options, [stage]: { ...options[stage], [name]: JSON.parse(text) } } });
      if (control instanceof HTMLInputElement) {
        control.disabled = isRefused(control.value ? `${+control.value}` : control.min);
      } else for (const option of control.options) option.disabled = option.value !== "" && isRefused(option.value);
    }
  }
}
