import { type Edit, type EditMethod, editorsFor, type GeneratorPipeline, namesFor, type Pixels } from "pixloom";
import { Brush } from "./brush.ts";
import type { Settings } from "./chain.ts";
import { attach, byId, create, paint, pngOf } from "./dom.ts";
import { Channel } from "./jobs.ts";
import { currentSettings } from "./pickers.ts";

const COUNT = 2;

const field = (id: string): HTMLInputElement => byId<HTMLInputElement>(id);
const brush = new Brush(byId("mask"), byId("cursor"), field("brush-size"));
const slots = Array.from({ length: COUNT }, () => ({ image: create("img", { alt: "" }), link: create("a") }));
const channel = new Channel(byId("edit-status"));
let source: Pixels | undefined;

/** `caption` is what the picture shows, if that is known. */
export function startEditing(picture: Pixels, caption: string = ""): void {
  source = picture;
  paint(byId("before"), picture);
  brush.clear(picture.width, picture.height);
  field("source-prompt").value = field("edit-prompt").value = caption;
  for (const { link } of slots) link.closest("figure")!.hidden = true;
  byId("editor").hidden = false;
  byId("edit").scrollIntoView({ block: "nearest" });
  channel.say("Paint over what should be redrawn, or change the prompt.");
}

async function show({ images, method, editedAt, unknownWords }: Edit, milliseconds: number): Promise<void> {
  const files = await Promise.all(images.map(pngOf));
  images.forEach(({ seed }, index) => {
    const png = files[index];
    const { image, link } = slots[index]!;
    attach(image, "src", png);
    attach(link, "href", png);
    image.alt = `After, seed ${seed}`;
    Object.assign(link, { download: `edited-${seed}.png`, textContent: `Save edit ${seed}` });
    link.closest("figure")!.hidden = false;
  });
  const { width, height } = editedAt;
  const skipped = unknownWords.map(({ word }) => ` Left out “${word}”.`).join("");
  channel.say(`Edited by ${method} at ${width}×${height}, in ${(milliseconds / 1000).toFixed(1)} s.${skipped}`);
}

/** The chosen chain if it can edit that way, and otherwise the zoo's default for the method. */
function settingsFor(method: EditMethod): Settings {
  const settings = currentSettings();
  const size = method === "repaint" || method === "inpaint" && settings.size === 128 ? 128 : 32;
  const starters = namesFor("generator", { size }, { starters: true });
  const editors = editorsFor(method).filter((name) => starters.includes(name));
  if (size === settings.size && (editors as string[]).includes(settings.generator)) return settings;
  const chain = { tokenizer: "", quantizer: "", generator: editors[0]!, sampler: "categorical", guidance: "cfg" };
  return { ...settings, ...chain, size, options: { sampler: {}, guidance: {} } };
}

function edit(): void {
  const mask = brush.mask();
  const byPrompt = currentSettings().size === 128 ? "repaint" : "inversion";
  const method = (field("method").value || (mask ? "inpaint" : byPrompt)) as EditMethod;
  const editing = {
    image: source!,
    mask,
    method,
    count: COUNT,
    prompt: field("edit-prompt").value.trim() || undefined,
    sourcePrompt: method === "inversion" && field("source-prompt").value.trim() || undefined,
    strength: method === "inpaint" || method === "repaint" ? undefined : field("edit-strength").valueAsNumber,
    seed: field("seed").value === "" ? undefined : field("seed").valueAsNumber,
  };
  channel.start(async (pipeline, task) => {
    const started = performance.now();
    const edited = await (pipeline as GeneratorPipeline).edit({ ...editing, ...task });
    await show(edited, performance.now() - started);
  }, settingsFor(method));
}

export function setUpEditing(): void {
  const figures = slots.map(({ image, link }) =>
    create("figure", { hidden: true }, image, create("figcaption", {}, "After", link))
  );
  byId("before-after").append(...figures);
  byId("clear-mask").addEventListener("click", () => brush.clear());
  field("edit-file").addEventListener("change", () => {
    const file = field("edit-file").files?.[0];
    if (file) channel.start(async (pipeline, task) => startEditing(await pipeline.read(file, task)));
    field("edit-file").value = "";
  });
  byId("editor").addEventListener("submit", (event) => {
    event.preventDefault();
    edit();
  });
}
