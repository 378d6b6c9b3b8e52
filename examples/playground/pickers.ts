/** One picker for each step of the chain. Each offers only what fits the steps before it. */
import { namesFor } from "pixloom";
import { byId, create } from "./dom.ts";
import type { Settings } from "./messages.ts";

const STEPS = ["tokenizer", "quantizer", "generator", "sampler", "guidance"] as const;
const pickers = STEPS.map((step) => ({ step, select: create("select", { id: step }) }));

function refresh(): void {
  const chosen: Record<string, string> = {};
  for (const { step, select } of pickers) {
    const names = namesFor(step, chosen);
    const name = names.includes(select.value) ? select.value : names[0];
    const options = names.map((each) => create("option", { selected: each === name }, each));
    select.replaceChildren(...name ? options : [create("option", { value: "" }, "none")]);
    select.disabled = !name;
    if (name) chosen[step] = name;
  }
  byId("code").textContent = Object.entries(chosen).map(([step, name]) => `${step}("${name}")`).join("\n  .");
}

export function currentSettings(): Settings {
  const names = pickers.map(({ step, select }) => [step, select.value]);
  return { ...Object.fromEntries(names), device: byId<HTMLSelectElement>("device").value };
}

export function setUpPickers(): void {
  byId("pickers").append(...pickers.map(({ step, select }) => create("label", {}, step, select)));
  byId("pickers").addEventListener("change", refresh);
  refresh();
}
