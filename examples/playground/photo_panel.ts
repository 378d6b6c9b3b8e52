import type { TaskOptions } from "pixloom";
import type { Pipeline } from "./chain.ts";
import { attach, byId, paint, pngOf } from "./dom.ts";
import { Channel } from "./jobs.ts";
import { describe, tokenMap } from "./token_map.ts";

const channel = new Channel(byId("photo-status"));
let photo: File | undefined;

async function tokenize(photo: File, pipeline: Pipeline, task: TaskOptions): Promise<void> {
  const tokens = await pipeline.encode(photo, task);
  const png = await pngOf(await pipeline.decode(tokens, task));
  const pxl = new Blob([tokens.pxl()]);
  const { width, height } = tokens;
  const summary = describe(tokens);
  const stem = photo.name.replace(/\.\w+$/, "");
  attach(byId("original"), "src", photo);
  attach(byId("rebuilt"), "src", png);
  paint(byId("token-map"), tokenMap(tokens));
  byId("token-map").style.aspectRatio = `${width} / ${height}`;
  for (
    const [id, file, name] of [["save-pxl", pxl, `${stem}.pxl`], ["save-png", png, `${stem}-rebuilt.png`]] as const
  ) {
    attach(byId(id), "href", file);
    byId<HTMLAnchorElement>(id).download = name;
  }
  byId("comparison").hidden = false;
  channel.say(`${photo.name}: ${width}×${height} pixels became ${summary}, ${(pxl.size / 1000).toFixed(1)} kB.`);
}

function start(): void {
  const file = photo;
  if (file) channel.start((pipeline, task) => tokenize(file, pipeline, task));
}

function take(files: FileList | null | undefined): void {
  if (!files?.[0]) return;
  photo = files[0];
  byId("tokenize").scrollIntoView({ block: "nearest" });
  start();
}

export function setUpPhotos(): void {
  const input = byId<HTMLInputElement>("photo");
  input.addEventListener("change", () => {
    take(input.files);
    input.value = "";
  });
  byId("pickers").addEventListener("change", start);
  addEventListener("paste", (event) => take(event.clipboardData?.files));
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", type === "dragover");
      if (type === "drop") take(event.dataTransfer.files);
    });
  }
}
