import { beginsAsPxl, namesFor, type Pixels, readPxl } from "pixloom";
import { Channel, type Job } from "../page/channel.ts";
import { byId, onFile, shrunk } from "../page/dom.ts";
import { MethodField } from "../page/field.ts";
import { seconds } from "../page/messages.ts";
import type { View } from "../page/views.ts";
import { Runner } from "../runner.ts";
import { showOriginal, showResult } from "./photo_result.ts";
import { SplitView } from "./split_view.ts";

/** A larger photo takes more than a few seconds. */
const QUICK_SIDE = 768;
const SAMPLE = new URL("../sample.jpg", import.meta.url);

/** The last file that was given. It stays that even if its reading is cut short. */
interface Photo {
  readonly stem: string;
  readonly file: Blob | URL;
  whole?: Pixels;
}

const channel = new Channel(new Runner(), { endsWorker: true });
const frame = new SplitView(byId("split"), byId("divider"), byId("zoom"));
const tokenizer = new MethodField("tokenizer", "photo-");
const quantizer = new MethodField("quantizer", "photo-");
const fullSize = byId<HTMLInputElement>("full-size");
let photo: Photo | undefined;

function refresh(chosen: { tokenizer?: string; quantizer?: string } = {}): void {
  tokenizer.offer(namesFor("tokenizer", {}, { starters: true }), chosen.tokenizer);
  quantizer.offer(namesFor("quantizer", { tokenizer: tokenizer.value }, { starters: true }), chosen.quantizer);
  fullSize.disabled = !photo?.whole || Math.max(photo.whole.width, photo.whole.height) <= QUICK_SIDE;
}

async function tokenize(own: Photo, { load, task }: Job): Promise<string> {
  const pipeline = await load({ tokenizer: tokenizer.value, quantizer: quantizer.value || undefined });
  const whole = own.whole ??= await pipeline.read(own.file, task);
  const original = fullSize.checked ? whole : await shrunk(whole, QUICK_SIDE);
  task.signal.throwIfAborted();
  refresh();
  showOriginal(original);
  const started = performance.now();
  const encoded = await pipeline.encode(original, task);
  const rebuilt = await pipeline.decode(encoded, task);
  const time = seconds(performance.now() - started);
  showResult(own.stem, encoded, rebuilt, original);
  const scaled = original === whole ? "" : `, scaled down from ${whole.width}×${whole.height}`;
  return `Tokenized and rebuilt ${original.width}×${original.height} pixels in ${time}${scaled}.`;
}

/** What it holds then stands for the photo, for other chains to tokenize. */
async function openPxl(own: Photo, file: Blob, { load, task }: Job): Promise<string> {
  const pxl = new Uint8Array(await file.arrayBuffer());
  const encoded = readPxl(pxl);
  const rebuilt = own.whole = await (await load({ pxl })).decode(encoded, task);
  refresh(encoded);
  showResult(own.stem, encoded, rebuilt);
  return `Decoded ${rebuilt.width}×${rebuilt.height} pixels. A .pxl file holds no original to compare with.`;
}

function run(): void {
  const own = photo!;
  showOriginal();
  channel.start(async (job) => {
    const { file, whole } = own;
    const isPxl = !whole && file instanceof Blob && file.size > 0 &&
      beginsAsPxl(new Uint8Array(await file.slice(0, 4).arrayBuffer()));
    return await (isPxl ? openPxl(own, file, job) : tokenize(own, job));
  });
}

function open(given: Photo): void {
  photo = given;
  fullSize.checked = false;
  frame.reset();
  refresh();
  run();
}

function take(file: File): void {
  open({ stem: file.name.replace(/\.\w+$/, ""), file });
}

export function photoView(): View {
  byId("photo-fields").append(tokenizer.element, quantizer.element);
  byId("photo-view").prepend(channel.element);
  refresh();
  onFile(byId("photo"), take);
  byId("photo-settings").addEventListener("change", () => {
    refresh();
    if (!fullSize.checked) return run();
    showOriginal(photo!.whole);
    channel.reset("Press Tokenize. At full size it may take minutes.");
  });
  byId("encode").addEventListener("click", run);
  byId<HTMLInputElement>("show-tokens").addEventListener("change", ({ target }) => {
    byId("token-map").hidden = !(target as HTMLInputElement).checked;
  });
  return {
    name: "photos",
    title: "Photo to tokens",
    element: byId("tokenize"),
    open: () => photo ?? open({ stem: "sample", file: SAMPLE }),
    take,
  };
}
