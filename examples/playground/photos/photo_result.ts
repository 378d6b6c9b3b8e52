/** Shows a picture beside its reconstruction, with what that cost and lost. */
import { type Picture, type Pixels, Tokens } from "pixloom";
import { psnr } from "pixloom/evaluate";
import type { Encoded } from "../chain.ts";
import { byId, create, download, paint, pngOf } from "../page/dom.ts";
import { tokenMap } from "./token_map.ts";

function figure(name: string, value: string): HTMLElement {
  return create("div", {}, create("dt", {}, name), create("dd", {}, value));
}

function offer(id: string, save?: () => unknown): void {
  Object.assign(byId(id), { onclick: save, disabled: !save });
}

/** Takes away the result, and shows the original alone, or nothing. */
export function showOriginal(original?: Pixels): void {
  if (original) paint(byId("original"), original);
  byId("split").dataset.shows = original ? "original" : "nothing";
  byId<HTMLInputElement>("show-tokens").disabled = true;
  byId("figures").replaceChildren();
  for (const id of ["save-pxl", "save-png"]) offer(id);
}

export function showResult(stem: string, encoded: Encoded, rebuilt: Picture, original?: Pixels): void {
  const pxl = new Blob([encoded.pxl()]);
  offer("save-png", async () => download(await pngOf(rebuilt), `${stem}-rebuilt.png`));
  offer("save-pxl", () => download(pxl, `${stem}.pxl`));
  paint(byId("rebuilt"), rebuilt);
  paint(byId("token-map"), tokenMap(encoded));
  byId("split").dataset.shows = original ? "both" : "rebuilt";
  byId<HTMLInputElement>("show-tokens").disabled = false;
  const count = encoded.shape.reduce((product, length) => product * length).toLocaleString("en");
  const decibels = original && psnr(original, rebuilt);
  byId("figures").replaceChildren(
    encoded instanceof Tokens ? figure(`Tokens of ${encoded.bits} bits`, count) : figure("Numbers", count),
    figure("Bits per pixel", encoded.bitsPerPixel.toFixed(2)),
    figure("File size", `${(pxl.size / 1000).toFixed(1)} kB`),
    ...decibels ? [figure("PSNR (higher is closer)", decibels < Infinity ? `${decibels.toFixed(1)} dB` : "exact")] : [],
  );
}
