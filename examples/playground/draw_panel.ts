import type { Pixels } from "pixloom";
import { attach, byId, create, paint } from "./dom.ts";
import { startEditing } from "./edit_panel.ts";
import { Channel } from "./jobs.ts";
import type { News } from "./messages.ts";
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
const channel = new Channel(byId("draw-status"), show);
let pictures: Pixels[] = [];

function numberIn(id: string): number | undefined {
  const { value } = byId<HTMLInputElement>(id);
  return value === "" ? undefined : Number(value);
}

function draw(seed: number | undefined, variation?: number): void {
  stop.hidden = false;
  channel.start({ kind: "draw", drawing: { prompt: prompt.value, count: COUNT, seed, variation } });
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

function offerFiles(
  { files, unknownWords, warnings, statistics, milliseconds }: Extract<News, { kind: "drawn" }>,
): void {
  files.forEach(({ png, seed, variation, words }, index) => {
    const { canvas, link, vary, edit } = slots[index]!;
    const number = variation > 0 ? `${seed}-v${variation}` : seed;
    canvas.ariaLabel = `${words}, seed ${number}`;
    Object.assign(vary, { hidden: currentSettings().sampler !== "tada", onclick: () => draw(seed, variation) });
    Object.assign(edit, { hidden: false, onclick: () => startEditing(pictures[index]!, words) });
    attach(link, "href", png);
    Object.assign(link, {
      download: `${words.replaceAll(" ", "-")}-${number}.png`,
      textContent: `Save seed ${number}`,
    });
  });
  const skipped = unknownWords.map(({ word, suggestions }) =>
    ` Left out “${word}”${suggestions[0] ? `; did you mean “${suggestions[0]}”?` : "."}`
  );
  const cost = `in ${(milliseconds / 1000).toFixed(1)} s, with ${Math.round(statistics.modelCalls)} model calls`;
  channel.say(`Drew “${files[0]!.words}” ${cost}.${skipped.join("")} ${warnings.join(" ")}`);
}

function show(news: News): void {
  if (news.kind === "loaded") suggest(news.examples);
  if (news.kind === "preview") {
    pictures = news.images;
    pictures.forEach((image, index) => paint(slots[index]!.canvas, image));
    for (const { link, vary, edit } of slots) {
      vary.hidden = edit.hidden = true;
      attach(link, "href", undefined);
      link.textContent = "";
    }
  }
  if (news.kind === "drawn") offerFiles(news);
  if (news.kind === "drawn" || news.kind === "failed" || news.kind === "stopped") {
    if (document.activeElement === stop) byId("go").focus();
    stop.hidden = true;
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
