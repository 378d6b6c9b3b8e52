import { attach, byId, paint } from "./dom.ts";
import { Channel } from "./jobs.ts";
import type { News } from "./messages.ts";

const channel = new Channel(byId("photo-status"), show);
let photo: File | undefined;

function show(news: News): void {
  if (news.kind !== "tokenized" || !photo) return;
  const { map, width, height, summary, pxl, png } = news;
  const stem = photo.name.replace(/\.\w+$/, "");
  attach(byId("original"), "src", photo);
  attach(byId("rebuilt"), "src", png);
  paint(byId("token-map"), map);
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

function take(files: FileList | null | undefined): void {
  if (!files?.[0]) return;
  photo = files[0];
  byId("tokenize").scrollIntoView({ block: "nearest" });
  channel.start({ kind: "tokenize", file: photo });
}

export function setUpPhotos(): void {
  const input = byId<HTMLInputElement>("photo");
  input.addEventListener("change", () => {
    take(input.files);
    input.value = "";
  });
  byId("pickers").addEventListener("change", () => photo && channel.start({ kind: "tokenize", file: photo }));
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
