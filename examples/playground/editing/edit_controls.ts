/** The editor's controls. Each method shows those that it uses. */
import type { EditMethod, EditOptions } from "pixloom";
import { byId, create } from "../page/dom.ts";
import { ChoiceField, Field } from "../page/field.ts";
import { methodsFor, type Subject } from "./subject.ts";

const NOT_BLANK = { required: true, pattern: ".*\\S.*" };
const METHODS: Record<EditMethod, readonly [name: string, help: string]> = {
  repaint: ["Change the colour", "Replaces the main colour, and keeps the drawing."],
  inpaint: ["Redraw the painted part", "Fills in what you have painted over."],
  inversion: ["Change by prompt", "Keeps the rest as it is."],
  vary: ["Make a variation", "Redraws some of it at random."],
};

const input = (id: string, properties: Partial<HTMLInputElement> = {}): HTMLInputElement =>
  create("input", { id, autocomplete: "off", maxLength: 500, ...properties });
const slider = (id: string, min: number, max: number, step: number, value: number): HTMLInputElement =>
  input(id, { type: "range", min: `${min}`, max: `${max}`, step: `${step}`, value: `${value}` });

export const kind: ChoiceField = new ChoiceField("It is", "kind", "Each has models of its own.");
const method = new ChoiceField("Method", "method");
const colour = new Field(
  "New colour",
  input("colour", { ...NOT_BLANK, value: "green" }),
  "A name, or such as #1db954.",
);
const source = new Field("It shows", input("source-prompt"), "Optional. It makes the edit gentler.");
const target = new Field("It should show", input("edit-prompt", NOT_BLANK));
const strength = new Field("Strength", slider("edit-strength", 0.05, 1, 0.05, 0.5), "How much may change.");
const brush = new Field("Brush size", slider("brush-size", 4, 50, 1, 18), "For painting over the picture.");
const USES: Record<EditMethod, readonly Field[]> = {
  repaint: [colour],
  inpaint: [target],
  inversion: [source, target, strength],
  vary: [target, strength],
};

export const brushSize: HTMLInputElement = brush.control;
let subject: Subject;
let hasMask = false;

const chosenMethod = (): EditMethod => method.value as EditMethod;
/** An avatar's edit finds its own strength. */
const uses = (field: Field): boolean =>
  USES[chosenMethod()].includes(field) && (field !== strength || subject.kind !== "avatar");

function refresh(): void {
  method.explain(METHODS[chosenMethod()][1]);
  for (const option of method.control.options) option.disabled = option.value === "inpaint" && !hasMask;
  for (const field of [colour, source, target, strength]) field.element.hidden = field.control.disabled = !uses(field);
  byId<HTMLButtonElement>("clear-mask").disabled = !hasMask;
}

/** A first stroke chooses inpainting, and without a mask the method is the usual one. */
export function followMask(isPainted: boolean): void {
  const methods = methodsFor(subject);
  if (isPainted && !hasMask && methods.includes("inpaint")) method.control.value = "inpaint";
  if (!isPainted) method.control.value = methods[0]!;
  hasMask = isPainted;
  refresh();
}

/** The prompt is as it was typed, since other words might be read another way. */
export function showSubject(given: Subject): void {
  subject = given;
  kind.element.hidden = given.drawnBy !== undefined || given.kind === "small icon";
  kind.offer(["icon", "avatar"], given.kind, (name) => `an ${name}`);
  method.offer(methodsFor(given), "", (name) => METHODS[name as EditMethod][0]);
  source.control.value = target.control.value = given.prompt ?? "";
  target.explain(
    given.kind === "avatar" ? "Change the words, or say “add a beard”." : "Name the thing, as in a prompt.",
  );
}

export function chosenEdit(): Pick<EditOptions, "sourcePrompt" | "strength"> & { method: EditMethod; prompt: string } {
  return {
    method: chosenMethod(),
    prompt: uses(colour) ? colour.value : target.value,
    sourcePrompt: uses(source) && source.value.trim() || undefined,
    strength: uses(strength) ? Number(strength.value) : undefined,
  };
}

export function setUpEditControls(): void {
  byId("edit-fields").append(...[kind, method, colour, source, target, strength, brush].map(({ element }) => element));
  method.control.addEventListener("input", refresh);
}
