/** Asks for a size and a frame, shows whom to credit, and saves one picture or a ZIP file of several. */
import { strToU8, zipSync } from "fflate";
import { Channel, type Job } from "../page/channel.ts";
import { byId, download, paint } from "../page/dom.ts";
import { sharedRunner } from "../runner.ts";
import { fileNameOf, type Format, MOST_ENLARGED, pngFile, sideOf } from "./picture_file.ts";
import type { Result } from "./result.ts";

const dialog = byId<HTMLDialogElement>("save");
const preview = byId<HTMLCanvasElement>("save-preview");
const size = byId<HTMLInputElement>("save-size");
const hasBackground = byId<HTMLInputElement>("has-background");
const background = byId<HTMLInputElement>("background");
const round = byId<HTMLInputElement>("round");
const channel = new Channel(sharedRunner);
let offered: readonly Result[] = [];

const picturesOf = (results: readonly Result[]) =>
  results.flatMap(({ images, settings }) => images.map((image) => ({ image, settings })));

function chosenFormat(): Omit<Format, "size"> {
  return { background: hasBackground.checked ? background.value : undefined, round: round.checked || undefined };
}

function showFormat(): void {
  const { background = "", round } = chosenFormat();
  Object.assign(preview.style, { background, borderRadius: round ? "50%" : "" });
}

async function save(job: Job): Promise<string> {
  const pictures = picturesOf(offered);
  const frame = chosenFormat();
  const side = size.valueAsNumber;
  const files: [name: string, bytes: Uint8Array][] = [];
  for (const { image, settings } of pictures) {
    if (pictures.length > 1) job.begin(`${files.length + 1} of ${pictures.length}`);
    files.push([fileNameOf(image), await pngFile(image, settings, { ...frame, size: side || sideOf(image) }, job)]);
    job.task.signal.throwIfAborted();
  }
  const numbered = files.map(([name, bytes], index) => [`${index + 1}-${name}`, bytes] as const);
  const credits = strToU8(`${byId("credit").textContent}\n`);
  const [name, bytes] = files.length > 1
    ? ["pixloom.zip", zipSync({ ...Object.fromEntries(numbered), "CREDITS.txt": credits }, { level: 0 })]
    : files[0]!;
  download(new Blob([bytes.slice()], { type: files.length > 1 ? "application/zip" : "image/png" }), name);
  dialog.close();
  return "";
}

export function offerToSave(results: readonly Result[]): void {
  offered = results;
  const images = picturesOf(results).map(({ image }) => image);
  const sides = [...new Set(images.map(sideOf))];
  paint(preview, images[0]!);
  byId("save-title").textContent = images.length > 1 ? `Save ${images.length} pictures` : "Save the picture";
  byId("credit").textContent = [...new Set(images.map(({ credit }) => credit))].join("\n");
  size.max = `${Math.max(MOST_ENLARGED, ...sides)}`;
  size.placeholder = sides.length > 1 ? "as drawn" : `${sides[0]}`;
  byId("save-size-help").textContent = `From ${size.min} to ${size.max}.`;
  showFormat();
  dialog.showModal();
}

byId("save-form").append(channel.element);
byId("save-form").addEventListener("input", ({ target }) => {
  if (target === background) hasBackground.checked = true;
  showFormat();
});
byId("save-form").addEventListener("submit", (event) => {
  event.preventDefault();
  channel.start(save);
});
byId("save-cancel").addEventListener("click", () => dialog.close());
dialog.addEventListener("close", () => channel.reset());
