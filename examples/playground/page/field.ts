/** A control with its label, and a line that says what it does. */
import { aboutMethod, type Stage } from "pixloom";
import { create } from "./dom.ts";

type Control = HTMLInputElement | HTMLSelectElement;

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export class Field<Kind extends Control = Control> {
  readonly control: Kind;
  readonly element: HTMLElement;
  readonly #help: HTMLElement;

  constructor(label: string, control: Kind, help: string = "") {
    this.control = control;
    this.#help = create("small", { id: `${control.id}-help` }, help);
    control.setAttribute("aria-describedby", this.#help.id);
    const name = create("label", { htmlFor: control.id }, label);
    this.element = create("div", { className: "field" }, name, control, this.#help);
  }

  get value(): string {
    return this.control.value;
  }

  explain(...help: (string | Node)[]): void {
    this.#help.replaceChildren(...help);
  }
}

export function fieldGroup(...fields: readonly Field[]): HTMLElement {
  return create("div", { className: "fields" }, ...fields.map(({ element }) => element));
}

export class ChoiceField extends Field<HTMLSelectElement> {
  constructor(label: string, id: string, help?: string) {
    super(label, create("select", { id }), help);
  }

  /** Chooses `wanted` if that is offered, and otherwise the first. With one choice or none, the control is off. */
  offer(values: readonly string[], wanted: string = this.value, textOf: (value: string) => string = String): void {
    const options = values.map((value) => new Option(textOf(value), value, false, value === wanted));
    this.control.replaceChildren(...values.length > 0 ? options : [new Option("none", "")]);
    this.control.disabled = values.length < 2;
  }
}

/** Picks one step of a chain, and links to the chosen method's paper. */
export class MethodField extends ChoiceField {
  readonly #stage: Stage;

  constructor(stage: Stage, prefix: string) {
    super(capitalised(stage), prefix + stage);
    this.#stage = stage;
  }

  override offer(names: readonly string[], wanted?: string): void {
    super.offer(names, wanted);
    const { summary, paper } = aboutMethod(this.#stage, this.value);
    const link = paper ? [create("a", { href: paper, target: "_blank" }, "Paper")] : [];
    this.explain(summary ? `${summary}. ` : `This chain needs no ${this.#stage}.`, ...link);
  }
}
