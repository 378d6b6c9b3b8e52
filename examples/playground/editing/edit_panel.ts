import type { Pixels } from "pixloom";
import type { Generator } from "../chain.ts";
import { Channel, type Job } from "../page/channel.ts";
import { byId, onFile, paint, reveal, shrunk } from "../page/dom.ts";
import { notesOn } from "../page/messages.ts";
import { goTo, type View } from "../page/views.ts";
import { sideOf } from "../results/picture_file.ts";
import { type Image, type Result, resultOf } from "../results/result.ts";
import { Shelf } from "../results/shelf.ts";
import { sharedRunner } from "../runner.ts";
import { Brush } from "./brush.ts";
import { brushSize, chosenEdit, followMask, kind, setUpEditControls, showSubject } from "./edit_controls.ts";
import { editorFor, type Kind, type Subject } from "./subject.ts";

const COUNT = 2;
/** The models work at 128 px, and a larger picture costs seconds and memory. */
const LARGEST_SIDE = 2048;

const brush = new Brush(byId("mask"), byId("cursor"), brushSize, followMask);
const channel = new Channel(sharedRunner);
const shelf = new Shelf("edit", (image, result) => ({ Edit: editOf(image, result) }));
let subject: Subject;

const iconKindOf = (picture: Pixels): Kind => sideOf(picture) > 32 ? "icon" : "small icon";

function show(given: Subject): void {
  subject = given;
  shelf.retire(0);
  showSubject(given);
  paint(byId("before"), given.picture);
  brush.clear(given.picture.width, given.picture.height);
  byId("editor").hidden = false;
}

/** What a picture's Edit button does. Nothing here can edit what others' weights drew. */
export function editOf(image: Image, { settings }: Result): (() => void) | undefined {
  if (settings.source) return undefined;
  return () => {
    const { width, height, data, ...about } = image;
    const kind = settings.family ? "avatar" : iconKindOf(image);
    channel.reset();
    show({ ...about, picture: { width, height, data }, kind, drawnBy: settings });
    goTo("edit");
    reveal(byId("editor"));
  };
}

function edit(): void {
  const { picture, style, credit, isLayered, prompt: before } = subject;
  const chosen = chosenEdit();
  const settings = editorFor(subject, chosen.method);
  const editing = { ...chosen, image: picture, mask: brush.mask(), ...chosen.method === "inpaint" && { style } };
  // A new colour is the same from every seed.
  const count = chosen.method === "repaint" ? 1 : COUNT;
  const [gallery] = shelf.begin([settings], count);
  const work = async ({ load, task }: Job): Promise<string> => {
    const pipeline = await load<Generator>(settings);
    const started = performance.now();
    const edited = await pipeline.edit({ ...editing, count, ...task });
    const id = `${Date.now()}-${edited.seed}`;
    const result = resultOf(edited, pipeline.models, { id, settings, milliseconds: performance.now() - started });
    const inherited = { ...style && { style }, ...credit && { credit }, ...isLayered && { isLayered } };
    // "Add a beard" would not say what the result shows.
    const promptOf = ({ title, prompt }: Image): string =>
      chosen.method === "repaint" ? before ?? "" : settings.family ? title : prompt;
    shelf.fill(gallery!, {
      ...result,
      images: result.images.map((image) => ({ ...image, ...inherited, prompt: promptOf(image) })),
    });
    reveal(gallery!.element);
    const sizes = [picture, edited.editedAt].map(({ width, height }) => `${width}×${height}`);
    const scaled = sizes[0] === sizes[1] ? "" : `, which the model saw at ${sizes[1]}`;
    return [`Edited ${sizes[0]} pixels${scaled}.`, ...notesOn(edited)].join(" ");
  };
  channel.start((job) => work(job).finally(() => gallery!.giveUp(job.task.signal.aborted ? "Stopped" : "Not edited")));
}

function take(file: File): void {
  byId("editor").hidden = true;
  channel.start(async ({ load, task }) => {
    const whole = await (await load({ tokenizer: "wavelet" })).read(file, task);
    const picture = await shrunk(whole, LARGEST_SIDE);
    task.signal.throwIfAborted();
    show({ picture, kind: iconKindOf(picture) });
    const scaled = picture === whole ? "" : `, scaled down from ${whole.width}×${whole.height}`;
    return `Opened ${picture.width}×${picture.height} pixels${scaled}.`;
  });
}

export function editView(): View {
  setUpEditControls();
  byId("edits").append(channel.element, shelf.latest);
  byId("edit").append(shelf.element);
  byId("clear-mask").addEventListener("click", () => brush.clear());
  onFile(byId("edit-file"), take);
  kind.control.addEventListener("input", () => {
    channel.reset();
    show({ ...subject, kind: kind.value as Kind });
  });
  byId("editor").addEventListener("submit", (event) => {
    event.preventDefault();
    edit();
  });
  return { name: "edit", title: "Edit", element: byId("edit"), take };
}
