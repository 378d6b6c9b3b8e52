/** One picker for each step of the chain. Each offers what fits the steps before it, but any generator can be had. */
import { namesFor } from "pixloom";
import { byId, create } from "./dom.ts";
import type { Settings } from "./chain.ts";
import { optionsOf, showOptions } from "./options.ts";

const STAGES = ["tokenizer", "quantizer", "generator", "sampler", "guidance"] as const;
const STARTERS = { starters: true };
const SIZES = [128, 32];
const sizePicker = create("select", { id: "size" });
const pickers = STAGES.map((step) => ({ step, select: create("select", { id: step }) }));

function showCode(): void {
  const settings = currentSettings();
  const calls = STAGES.filter((step) => settings[step]).map((step) => {
    const given = { tokenizer: {}, quantizer: {}, generator: { size: settings.size }, ...settings.options }[step];
    const options = Object.entries(given).map(([name, value]) => `${name}: ${JSON.stringify(value)}`);
    return `${step}("${settings[step]}"${options.length > 0 ? `, { ${options.join(", ")} }` : ""})`;
  });
  byId("code").textContent = calls.join("\n  .");
}

/** Moves the steps before the generator to ones that it stands on. */
function followGenerator(): void {
  const chosen: Record<string, string | undefined> = { generator: byId<HTMLSelectElement>("generator").value };
  for (const { step, select } of chosen.generator ? pickers.slice(0, 2) : []) {
    const names = namesFor(step, chosen, STARTERS);
    chosen[step] = names.includes(select.value) ? select.value : names[0];
    select.replaceChildren(create("option", {}, chosen[step] ?? ""));
  }
}

/** The largest size that the chain has, unless another was picked from a choice. */
function offerSizes(chosen: Record<string, string>): void {
  const sizes = SIZES.filter((size) =>
    namesFor("generator", { ...chosen, size }, STARTERS).includes(chosen.generator!)
  );
  const picked = sizePicker.disabled ? undefined : Number(sizePicker.value);
  const option = (size: number): HTMLElement =>
    create("option", { value: `${size}`, selected: size === picked }, `${size} px`);
  sizePicker.replaceChildren(...sizes.map(option));
  sizePicker.disabled = sizes.length < 2;
}

function refresh(): void {
  const chosen: Record<string, string> = {};
  for (const { step, select } of pickers) {
    const names = namesFor(step, chosen, STARTERS);
    const name = names.includes(select.value) ? select.value : names[0];
    const offered = step === "generator" ? namesFor(step, {}, STARTERS) : names;
    const options = offered.map((each) => create("option", { selected: each === name }, each));
    select.replaceChildren(...name ? [] : [create("option", { value: "", selected: true }, "none")], ...options);
    select.disabled = offered.length === 0;
    if (name) chosen[step] = name;
  }
  offerSizes(chosen);
  showOptions(chosen.sampler, chosen.guidance);
  showCode();
}

export function currentSettings(): Settings {
  const names = Object.fromEntries(pickers.map(({ step, select }) => [step, select.value]));
  const options = { sampler: optionsOf("sampler", names.sampler!), guidance: optionsOf("guidance", names.guidance!) };
  const size = Number(sizePicker.value) || undefined;
  return { ...names, options, size, device: byId<HTMLSelectElement>("device").value } as Settings;
}

export function setUpPickers(): void {
  byId("pickers").append(...pickers.map(({ step, select }) => create("label", {}, step, select)));
  byId("pickers").append(create("label", {}, "size", sizePicker));
  byId("generator").addEventListener("change", followGenerator);
  byId("pickers").addEventListener("change", refresh);
  byId("options").addEventListener("input", showCode);
  refresh();
}
