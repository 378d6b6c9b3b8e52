import type { GeneratedPicture, Generation, Latents, Tokens } from "pixloom";
import { attach, byId, create, paint } from "./dom.ts";
import { startEditing } from "./edit_panel.ts";
import { Channel } from "./jobs.ts";
import { currentSettings } from "./pickers.ts";

const COUNT = 4;

const form = byId<HTMLFormElement>("prompt-form");
const prompt = byId<HTMLInputElement>("prompt");
const stop = byId("stop");
const slots = Array.from(
  { length: COUNT },
  () => ({
    canvas: create("canvas", { role: "img", ariaLabel: "Not drawn yet" }),
    link: create("a"),
    vary: create("button", { hidden: true }, "Vary"),
    edit: create("button", { hidden: true }, "Edit"),
  }),
);
const channel = new Channel(byId("draw-status"));

function numberIn(id: string): number | undefined {
  const { value } = byId<HTMLInputElement>(id);
  return value === "" ? undefined : Number(value);
}

async function draw(seed: number | undefined, variation?: number): Promise<void> {
  const drawing = { prompt: prompt.value, count: COUNT, seed, variation };
  stop.hidden = false;
  await channel.start(async (pipeline, { signal }) => {
    if (!("stream" in pipeline)) throw new Error("This chain has no generator. Pick another, or try it on a photo.");
    suggest(pipeline.models.flatMap((model) => model.kind === "generator" ? model.examples : []));
    const started = performance.now();
    let last!: Generation<Tokens | Latents>;
    for await (last of pipeline.stream({ ...drawing, signal })) showPreviews(last.images);
    await offerFiles(last, performance.now() - started);
  });
  if (channel.isBusy) return;
  if (document.activeElement === stop) byId("go").focus();
  stop.hidden = true;
}

function suggest(examples: readonly string[]): void {
  if (examples.length === 0 || byId("examples").textContent === examples.join("")) return;
  const pick = (example: string): void => {
    prompt.value = example;
    form.requestSubmit();
  };
  byId("examples").replaceChildren(
    ...examples.map((example) => create("button", { onclick: () => pick(example) }, example)),
  );
}

async function offerFiles(result: Generation<Tokens | Latents>, milliseconds: number): Promise<void> {
  const { images, unknownWords, warnings, statistics } = result;
  const files = await Promise.all(images.map((image) => image.blob()));
  images.forEach((image, index) => {
    const { seed, variation } = image;
    const words = image.words.join(" ");
    const { canvas, link, vary, edit } = slots[index]!;
    const number = variation > 0 ? `${seed}-v${variation}` : seed;
    canvas.ariaLabel = `${words}, seed ${number}`;
    Object.assign(vary, { hidden: currentSettings().sampler !== "tada", onclick: () => draw(seed, variation) });
    Object.assign(edit, { hidden: false, onclick: () => startEditing(image, words) });
    attach(link, "href", files[index]);
    Object.assign(link, {
      download: `${words.replaceAll(" ", "-")}-${number}.png`,
      textContent: `Save seed ${number}`,
    });
  });
  const skipped = unknownWords.map(({ word, suggestions }) =>
    ` Left out “${word}”${suggestions[0] ? `; did you mean “${suggestions[0]}”?` : "."}`
  );
  const cost = `in ${(milliseconds / 1000).toFixed(1)} s, with ${Math.round(statistics.modelCalls)} model calls`;
  channel.say(`Drew “${images[0].words.join(" ")}” ${cost}.${skipped.join("")} ${warnings.join(" ")}`);
}

function showPreviews(images: readonly GeneratedPicture<Tokens | Latents>[]): void {
  images.forEach((image, index) => paint(slots[index]!.canvas, image));
  for (const { link, vary, edit } of slots) {
    vary.hidden = edit.hidden = true;
    attach(link, "href", undefined);
    link.textContent = "";
  }
}

export function setUpDrawing(): void {
  byId("gallery").append(
    ...slots.map(({ canvas, link, vary, edit }) => create("li", {}, canvas, link, edit, " ", vary)),
  );
  stop.addEventListener("click", () => channel.stop());
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    draw(numberIn("seed"));
  });
  form.requestSubmit();
}
