import type { Pixels, TokenData } from "pixloom";
import { attach, byId, paint } from "./dom.ts";
import { Channel } from "./jobs.ts";
import type { News } from "./messages.ts";

const channel = new Channel(byId("photo-status"), show);
let photo: File;

/** Ids have no order, so a hash gives each a colour of its own. */
function tokenMap({ ids, latentShape: [height, width] }: TokenData): Pixels {
  const colours = ids.map((id) => (Math.imul(id + 1, 0x9e3779b1) >>> 8 & 0x7f7f7f) + 0xff605050);
  return { width: width!, height: height!, data: new Uint8ClampedArray(colours.buffer) };
}

function show(news: News): void {
  if (news.kind !== "tokenized") return;
  const { tokens, pxl, png } = news;
  const stem = photo.name.replace(/\.\w+$/, "");
  attach(byId("original"), "src", photo);
  attach(byId("rebuilt"), "src", png);
  paint(byId("token-map"), tokenMap(tokens));
  byId("token-map").style.aspectRatio = `${tokens.width} / ${tokens.height}`;
  for (
    const [id, file, name] of [["save-pxl", pxl, `${stem}.pxl`], ["save-png", png, `${stem}-rebuilt.png`]] as const
  ) {
    attach(byId(id), "href", file);
    byId<HTMLAnchorElement>(id).download = name;
  }
  byId("comparison").hidden = false;
  const count = `${tokens.ids.length.toLocaleString("en")} tokens of ${tokens.bits} bits`;
  channel.say(
    `${photo.name}: ${tokens.width}×${tokens.height} pixels became ${count}, ${(pxl.size / 1000).toFixed(1)} kB.`,
  );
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
