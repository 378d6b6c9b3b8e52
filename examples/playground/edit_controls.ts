/** The editor's controls. Each method shows those that it uses, and Apply is off until it has what it needs. */
import type { EditMethod, EditOptions } from "pixloom";
import { byId, create } from "./dom.ts";
import { ChoiceField, Field } from "./field.ts";

const COLOURS = "green blue purple pink red orange yellow teal brown white grey black".split(" ");
const METHODS: Record<EditMethod, readonly [name: string, help: string]> = {
  repaint: ["Change the colour", "Replaces the main colour, and keeps the drawing."],
  inpaint: ["Redraw the painted part", "Fills in what you have painted over."],
  inversion: ["Change by prompt", "Keeps the layout. It works at 32 px."],
  vary: ["Make a variation", "Redraws some of it at random. It works at 32 px."],
};

const input = (id: string, properties: Partial<HTMLInputElement> = {}): HTMLInputElement =>
  create("input", { id, autocomplete: "off", ...properties });
const slider = (id: string, min: number, max: number, step: number, value: number): HTMLInputElement =>
  input(id, { type: "range", min: `${min}`, max: `${max}`, step: `${step}`, value: `${value}` });

const method = new ChoiceField("Method", "method", METHODS.repaint[1]);
const colour = new ChoiceField("New colour", "colour", "Details such as eyes keep theirs.");
const source = new Field("It shows", input("source-prompt"), "Optional. It makes the edit gentler.");
const target = new Field("It should show", input("edit-prompt"), "Name the thing, as in a prompt.");
const strength = new Field("Strength", slider("edit-strength", 0.05, 1, 0.05, 0.5), "How much may change.");
const brush = new Field("Brush size", slider("brush-size", 4, 50, 1, 18), "For painting over the picture.");
const USES: Record<EditMethod, readonly Field[]> = {
  repaint: [colour],
  inpaint: [target],
  inversion: [source, target, strength],
  vary: [target, strength],
};

export const brushSize: HTMLInputElement = brush.control;
let hasMask = false;

function refresh(): void {
  const chosen = method.value as EditMethod;
  method.explain(METHODS[chosen][1]);
  method.control.querySelector<HTMLOptionElement>("[value=inpaint]")!.disabled = !hasMask;
  for (const field of [colour, source, target, strength]) field.element.hidden = !USES[chosen].includes(field);
  byId<HTMLButtonElement>("apply").disabled = USES[chosen].includes(target) && target.value.trim() === "";
  byId<HTMLButtonElement>("clear-mask").disabled = !hasMask;
}

/** A first stroke chooses inpainting, and without a mask the method is `plain`. */
export function followMask(isPainted: boolean, plain: EditMethod): void {
  if (isPainted && !hasMask) method.control.value = "inpaint";
  if (!isPainted) method.control.value = plain;
  hasMask = isPainted;
  refresh();
}

export function showCaption(caption: string): void {
  source.control.value = target.control.value = caption;
}

export function chosenEdit(): Pick<EditOptions, "prompt" | "sourcePrompt" | "strength"> & { method: EditMethod } {
  const chosen = method.value as EditMethod;
  const uses = (field: Field): boolean => USES[chosen].includes(field);
  return {
    method: chosen,
    prompt: uses(colour) ? colour.value : target.value,
    sourcePrompt: uses(source) && source.value.trim() || undefined,
    strength: uses(strength) ? Number(strength.value) : undefined,
  };
}

export function setUpEditControls(): void {
  method.offer(Object.keys(METHODS), "", (name) => METHODS[name as EditMethod][0]);
  colour.offer(COLOURS);
  byId("edit-fields").append(...[method, colour, source, target, strength, brush].map(({ element }) => element));
  byId("edit-fields").addEventListener("input", refresh);
}
