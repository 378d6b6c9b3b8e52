/** Shows a picture beside its reconstruction, with what that cost and lost. */
import { type Picture, type Pixels, Tokens } from "pixloom";
import { psnr } from "pixloom/evaluate";
import type { Encoded } from "./chain.ts";
import { attach, byId, create, paint, pngOf } from "./dom.ts";
import { tokenMap } from "./token_map.ts";

function figure(name: string, value: string): HTMLElement {
  return create("div", {}, create("dt", {}, name), create("dd", {}, value));
}

function offer(id: string, file: Blob | undefined, download: string = ""): void {
  attach(byId(id), "href", file);
  Object.assign(byId(id), { download, hidden: !file });
}

/** Without an original, as for a `.pxl` file, the reconstruction fills the frame. */
export function showOriginal(original: Pixels | undefined): void {
  if (original) paint(byId("original"), original);
  byId("split").className = original ? "only-original" : "only-rebuilt";
  byId("figures").replaceChildren();
  for (const id of ["save-pxl", "save-png"]) offer(id, undefined);
}

export async function showResult(stem: string, encoded: Encoded, rebuilt: Picture, original?: Pixels): Promise<void> {
  const pxl = new Blob([encoded.pxl()]);
  offer("save-png", await pngOf(rebuilt), `${stem}-rebuilt.png`);
  offer("save-pxl", pxl, `${stem}.pxl`);
  paint(byId("rebuilt"), rebuilt);
  paint(byId("token-map"), tokenMap(encoded));
  byId("split").classList.remove("only-original");
  const count = encoded.shape.reduce((product, length) => product * length).toLocaleString("en");
  const decibels = original && psnr(original, rebuilt);
  byId("figures").replaceChildren(
    encoded instanceof Tokens ? figure(`Tokens of ${encoded.bits} bits`, count) : figure("Numbers", count),
    figure("Bits per pixel", encoded.bitsPerPixel.toFixed(2)),
    figure("File size", `${(pxl.size / 1000).toFixed(1)} kB`),
    ...decibels ? [figure("PSNR (higher is closer)", decibels < Infinity ? `${decibels.toFixed(1)} dB` : "exact")] : [],
  );
}
