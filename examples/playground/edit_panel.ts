import { type Edit, type EditMethod, editorsFor, type GeneratorPipeline, namesFor, type Pixels } from "pixloom";
import { Brush } from "./brush.ts";
import type { Settings } from "./chain.ts";
import { Channel } from "./channel.ts";
import { attach, byId, create, paint, pngOf, shrunk } from "./dom.ts";
import { brushSize, chosenEdit, followMask, setUpEditControls, showCaption } from "./edit_controls.ts";
import { notesOn, seconds } from "./messages.ts";
import { iconRunner } from "./runner.ts";

const COUNT = 2;
/** The models work at 128 px at most, so more would only cost time. */
const LARGEST_SIDE = 1024;

const brush = new Brush(byId("mask"), byId("cursor"), brushSize, (isPainted) => {
  followMask(isPainted, sizeOf(source.picture) === 128 ? "repaint" : "inversion");
});
const channel = new Channel(iconRunner, byId("edit-status"), byId("stop-edit"));
const slots = Array.from({ length: COUNT }, () => {
  const image = create("img", { alt: "" });
  const link = create("a", {}, "Save");
  return { image, link, figure: create("figure", {}, image, create("figcaption", {}, "After", link)) };
});
let source: { picture: Pixels; drawnBy: Settings };

const sizeOf = ({ width, height }: Pixels): number => Math.max(width, height) > 32 ? 128 : 32;

/** `caption` is what the picture shows, and `drawnBy` its chain, where those are known. */
export function startEditing(picture: Pixels, caption: string = "", drawnBy: Settings = {}): void {
  source = { picture, drawnBy };
  paint(byId("before"), picture);
  showCaption(caption);
  brush.clear(picture.width, picture.height);
  byId("edits").hidden = true;
  byId("editor").hidden = false;
  byId("edit").scrollIntoView({ block: "nearest" });
  channel.say("");
}

async function show(edit: Edit, milliseconds: number): Promise<void> {
  const files = await Promise.all(edit.images.map(pngOf));
  edit.images.forEach(({ seed }, index) => {
    const { image, link } = slots[index]!;
    attach(image, "src", files[index]);
    attach(link, "href", files[index]);
    image.alt = `After, seed ${seed}`;
    Object.assign(link, { download: `edited-${seed}.png`, ariaLabel: `Save edit ${seed}` });
  });
  byId("edits").hidden = false;
  const { width, height } = edit.editedAt;
  channel.say(`Edited at ${width}×${height} in ${seconds(milliseconds)}. ${notesOn(edit)}`);
  await slots[0]!.image.decode();
  byId("edits").scrollIntoView({ block: "nearest" });
}

/** The picture's own chain if it can edit that way, and otherwise the zoo's default for the method. */
function editorFor(method: EditMethod): Settings {
  const { picture, drawnBy } = source;
  const size = method === "repaint" ? 128 : method === "inpaint" ? sizeOf(picture) : 32;
  const editors: string[] = editorsFor(method).filter((name) =>
    namesFor("generator", { size }, { starters: true }).includes(name)
  );
  if (size === drawnBy.size && editors.includes(drawnBy.generator!)) return drawnBy;
  return { generator: editors[0], size, device: drawnBy.device };
}

function edit(): void {
  const { valueAsNumber, validity } = byId<HTMLInputElement>("seed");
  const seed = validity.valid && valueAsNumber >= 0 ? valueAsNumber : undefined;
  const editing = { ...chosenEdit(), image: source.picture, mask: brush.mask(), count: COUNT, seed };
  const settings = editorFor(editing.method);
  channel.start(async (load, task) => {
    const pipeline = await load<GeneratorPipeline>(settings);
    const started = performance.now();
    await show(await pipeline.edit({ ...editing, ...task }), performance.now() - started);
  });
}

export function setUpEditing(): void {
  setUpEditControls();
  byId("edits").append(...slots.map(({ figure }) => figure));
  byId("clear-mask").addEventListener("click", () => brush.clear());
  const chooser = byId<HTMLInputElement>("edit-file");
  chooser.addEventListener("change", () => {
    const file = chooser.files?.[0];
    chooser.value = "";
    if (!file) return;
    channel.start(async (load, task) => {
      const reader = await load({ generator: "maskgit", size: 128 });
      startEditing(await shrunk(await reader.read(file, task), LARGEST_SIDE));
    });
  });
  byId("editor").addEventListener("submit", (event) => {
    event.preventDefault();
    edit();
  });
}
