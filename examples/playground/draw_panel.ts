import type { GenerateOptions, Generation, GeneratorPipeline, TaskOptions } from "pixloom";
import type { Encoded, Settings } from "./chain.ts";
import { ChainPicker } from "./chain_picker.ts";
import { Channel } from "./channel.ts";
import { byId, create } from "./dom.ts";
import { startEditing } from "./edit_panel.ts";
import { type Actions, COUNT, Gallery } from "./gallery.ts";
import { copyLink, readLink, writeLink } from "./link.ts";
import { notesOn } from "./messages.ts";
import { iconRunner } from "./runner.ts";

type Generator = GeneratorPipeline<Encoded>;
type Drawing = GenerateOptions & { prompt: string; seed: number };

interface Lane {
  readonly gallery: Gallery;
  readonly settings: Settings;
}

const form = byId<HTMLFormElement>("prompt-form");
const prompt = byId<HTMLInputElement>("prompt");
const seed = byId<HTMLInputElement>("seed");
const style = byId<HTMLSelectElement>("style");
const compare = byId<HTMLInputElement>("compare");
const share = byId<HTMLButtonElement>("share");
const pickers = [new ChainPicker(byId("first-chain"), ""), new ChainPicker(byId("second-chain"), "b-")];
const galleries = [new Gallery(), new Gallery()];
const channel = new Channel(iconRunner, byId("draw-status"), byId("stop"));

const pickersInUse = (): ChainPicker[] => pickers.slice(0, compare.checked ? 2 : 1);

function suggest({ models }: Generator): void {
  const examples = models.flatMap((model) => model.kind === "generator" ? model.examples : []);
  if (byId("examples").textContent === examples.join("")) return;
  const pick = (example: string): void => {
    prompt.value = example;
    form.requestSubmit();
  };
  byId("examples").replaceChildren(...examples.map((text) => create("button", { onclick: () => pick(text) }, text)));
}

/** They keep to the picture's own prompt and chain, whatever the controls say by then. */
function actionsOn(lane: Lane, drawing: Drawing): Actions {
  const { sampler, options } = lane.settings;
  return {
    edit: (image) => startEditing(image, image.words.join(" "), lane.settings),
    vary: sampler === "tada" && options?.sampler.states !== 1
      ? ({ seed, variation }) => draw([lane], { ...drawing, seed, variation })
      : undefined,
  };
}

async function drawLane(lane: Lane, pipeline: Generator, drawing: Drawing, { signal }: TaskOptions): Promise<string> {
  const call = { ...drawing, style: pipeline.styles.length > 0 ? drawing.style : undefined, count: COUNT, signal };
  const started = performance.now();
  let result!: Generation<Encoded>;
  // At 128 px previews take longer than the picture, and they would skew a comparison's times.
  if (compare.checked || lane.settings.size === 128) result = await pipeline.generate(call);
  else for await (result of pipeline.stream(call)) lane.gallery.preview(result.images);
  await lane.gallery.show(result, lane.settings, performance.now() - started, actionsOn(lane, drawing));
  return `Drew “${result.images[0].words.join(" ")}” from seed ${drawing.seed}. ${notesOn(result)}`;
}

function draw(lanes: readonly Lane[], drawing: Drawing, onDrawn?: () => void): void {
  channel.start(async (load, task) => {
    const reports = new Set<string>();
    for (const lane of lanes) {
      const pipeline = await load<Generator>(lane.settings);
      if (lane.gallery === galleries[0]) suggest(pipeline);
      channel.say("Drawing…");
      reports.add(await drawLane(lane, pipeline, drawing, task));
    }
    onDrawn?.();
    channel.say([...reports].join(" "));
  });
}

function drawFromControls(): void {
  const drawing = {
    prompt: prompt.value,
    seed: seed.value === "" ? Math.floor(Math.random() * 1e6) : seed.valueAsNumber,
    style: style.disabled ? undefined : style.value || undefined,
  };
  const state = new Map(
    Object.entries({ prompt: drawing.prompt, seed: `${drawing.seed}`, style: drawing.style ?? "" }),
  );
  for (const picker of pickersInUse()) picker.state().forEach((value, id) => state.set(id, value));
  const lanes = pickersInUse().map((picker, index) => ({ gallery: galleries[index]!, settings: picker.settings() }));
  draw(lanes, drawing, () => {
    writeLink(state);
    share.disabled = false;
  });
}

function showChains(): void {
  byId("second-chain").hidden = galleries[1]!.element.hidden = !compare.checked;
  byId("galleries").classList.toggle("paired", compare.checked);
  style.disabled = pickersInUse().every((picker) => picker.settings().size !== 128);
}

function followLink(): void {
  const state = readLink();
  compare.checked = state.has("b-generator");
  pickers[0]!.restore(state);
  pickers[1]!.restore(compare.checked ? state : new Map([["b-sampler", "euler"]]));
  prompt.value = state.get("prompt")?.slice(0, prompt.maxLength) || prompt.defaultValue;
  style.selectedIndex = Math.max(0, [...style.options].findIndex(({ value }) => value === state.get("style")));
  seed.value = state.get("seed") ?? "";
  if (!seed.validity.valid) seed.value = "";
  showChains();
  drawFromControls();
}

export function setUpDrawing(): void {
  byId("galleries").append(...galleries.map(({ element }) => element));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    drawFromControls();
  });
  byId("chain").addEventListener("input", showChains);
  compare.addEventListener("change", () => compare.checked && form.requestSubmit());
  share.addEventListener("click", async () => channel.say(await copyLink()));
  addEventListener("hashchange", followLink);
  followLink();
}
