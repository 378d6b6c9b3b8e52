import { namesFor, type Pixels, readPxl } from "pixloom";
import { Channel } from "./channel.ts";
import { byId, shrunk } from "./dom.ts";
import { MethodField } from "./field.ts";
import { seconds } from "./messages.ts";
import { showOriginal, showResult } from "./photo_result.ts";
import { Runner } from "./runner.ts";
import { SplitView } from "./split_view.ts";

/** A larger photo takes more than a few seconds. */
const QUICK_SIDE = 768;
const SAMPLE = new URL("./sample.jpg", import.meta.url);

const runner = new Runner();
const channel = new Channel(runner, byId("photo-status"), byId("stop-photo"));
const view = new SplitView(byId("split"), byId("divider"), byId("zoom"));
const tokenizer = new MethodField("tokenizer", "photo-");
const quantizer = new MethodField("quantizer", "photo-");
const fullSize = byId<HTMLInputElement>("full-size");
let photo: { stem: string; whole: Pixels } | undefined;

const isLarge = ({ width, height }: Pixels): boolean => Math.max(width, height) > QUICK_SIDE;
const chosenChain = (): { tokenizer: string; quantizer: string | undefined } => ({
  tokenizer: tokenizer.value,
  quantizer: quantizer.value || undefined,
});

function refresh(): void {
  tokenizer.offer(namesFor("tokenizer", {}, { starters: true }));
  quantizer.offer(namesFor("quantizer", { tokenizer: tokenizer.value }, { starters: true }));
  fullSize.disabled = !photo || !isLarge(photo.whole);
  byId<HTMLButtonElement>("encode").disabled = !photo;
}

function start(job: Parameters<Channel["start"]>[0]): void {
  if (channel.isBusy) runner.terminate();
  channel.start(job);
}

/** Of `file`, or else of the last photo again. */
function tokenize(file?: File): void {
  start(async (load, task) => {
    const pipeline = await load(chosenChain());
    if (file) {
      photo = { stem: file.name.replace(/\.\w+$/, ""), whole: await pipeline.read(file, task) };
      fullSize.checked = false;
      view.reset();
      refresh();
    }
    const { stem, whole } = photo!;
    const original = fullSize.checked ? whole : await shrunk(whole, QUICK_SIDE);
    showOriginal(original);
    const started = performance.now();
    const encoded = await pipeline.encode(original, task);
    const rebuilt = await pipeline.decode(encoded, task);
    const time = seconds(performance.now() - started);
    await showResult(stem, encoded, rebuilt, original);
    const scaled = original === whole ? "" : `, scaled down from ${whole.width}×${whole.height}`;
    channel.say(`Tokenized and rebuilt ${original.width}×${original.height} pixels in ${time}${scaled}.`);
  });
}

function openPxl(file: File): void {
  start(async (load, task) => {
    const pxl = new Uint8Array(await file.arrayBuffer());
    const encoded = readPxl(pxl);
    const rebuilt = await (await load({ pxl })).decode(encoded, task);
    photo = undefined;
    view.reset();
    refresh();
    showOriginal(undefined);
    await showResult(file.name.replace(/\.pxl$/i, ""), encoded, rebuilt);
    channel.say(`Decoded ${rebuilt.width}×${rebuilt.height} pixels. A .pxl file holds no original to compare with.`);
  });
}

async function take(file: File | undefined): Promise<void> {
  if (!file) return;
  byId("tokenize").scrollIntoView({ block: "nearest" });
  if (await file.slice(1, 4).text() === "PXL") openPxl(file);
  else tokenize(file);
}

/** It waits until the panel is in view, so that the first icon has the network to itself. */
function showSample(): void {
  const observer = new IntersectionObserver(async (entries) => {
    if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
    observer.disconnect();
    const sample = new File([await (await fetch(SAMPLE)).blob()], "sample.jpg");
    if (!photo && !channel.isBusy && byId("photo-status").textContent === "") tokenize(sample);
  });
  observer.observe(byId("split"));
}

export function setUpPhotos(): void {
  byId("photo-fields").append(tokenizer.element, quantizer.element);
  refresh();
  showSample();
  const chooser = byId<HTMLInputElement>("photo");
  chooser.addEventListener("change", () => {
    take(chooser.files?.[0]);
    chooser.value = "";
  });
  byId("photo-fields").addEventListener("change", () => {
    refresh();
    // At full size that takes minutes, so there it waits for the button.
    if (photo && !fullSize.checked) tokenize();
  });
  byId("encode").addEventListener("click", () => tokenize());
  byId("stop-photo").addEventListener("click", () => runner.terminate());
  byId<HTMLInputElement>("show-tokens").addEventListener("change", ({ target }) => {
    byId("token-map").hidden = !(target as HTMLInputElement).checked;
  });
  addEventListener("paste", (event) => take(event.clipboardData?.files[0]));
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", type === "dragover");
      if (type === "drop") take(event.dataTransfer.files[0]);
    });
  }
}
