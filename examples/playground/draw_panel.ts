import { attach, byId, create, paint } from "./dom.ts";
import { Channel } from "./jobs.ts";
import type { News } from "./messages.ts";

const COUNT = 4;

const form = byId<HTMLFormElement>("prompt-form");
const prompt = byId<HTMLInputElement>("prompt");
const stop = byId("stop");
const slots = Array.from(
  { length: COUNT },
  () => ({ canvas: create("canvas", { role: "img", ariaLabel: "Not drawn yet" }), link: create("a") }),
);
const channel = new Channel(byId("draw-status"), show);

function numberIn(id: string): number | undefined {
  const { value } = byId<HTMLInputElement>(id);
  return value === "" ? undefined : Number(value);
}

function suggest(examples: readonly string[]): void {
  if (byId("examples").childElementCount > 0) return;
  const pick = (example: string): void => {
    prompt.value = example;
    form.requestSubmit();
  };
  byId("examples").append(...examples.map((example) => create("button", { onclick: () => pick(example) }, example)));
}

function offerFiles({ files, unknownWords, milliseconds }: Extract<News, { kind: "drawn" }>): void {
  files.forEach(({ png, seed, words }, index) => {
    const { canvas, link } = slots[index]!;
    canvas.ariaLabel = `${words}, seed ${seed}`;
    attach(link, "href", png);
    Object.assign(link, { download: `${words.replaceAll(" ", "-")}-${seed}.png`, textContent: `Save seed ${seed}` });
  });
  const skipped = unknownWords.map(({ word, suggestions }) =>
    ` Left out “${word}”${suggestions[0] ? `; did you mean “${suggestions[0]}”?` : "."}`
  );
  channel.say(`Drew “${files[0]!.words}” in ${(milliseconds / 1000).toFixed(1)} s.${skipped.join("")}`);
}

function show(news: News): void {
  if (news.kind === "loaded") suggest(news.examples);
  if (news.kind === "preview") {
    news.images.forEach((image, index) => paint(slots[index]!.canvas, image));
    for (const { link } of slots) {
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
  byId("gallery").append(...slots.map(({ canvas, link }) => create("li", {}, canvas, link)));
  stop.addEventListener("click", () => channel.stop());
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    stop.hidden = false;
    const drawing = {
      prompt: prompt.value,
      count: COUNT,
      seed: numberIn("seed"),
      steps: numberIn("steps"),
      scale: numberIn("scale"),
    };
    channel.start({ kind: "draw", drawing });
  });
  form.requestSubmit();
}
