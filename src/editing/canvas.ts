import type { Enlarger } from "../enlarging/enlarger.ts";
import { isOpaque, type Pixels } from "../image/picture.ts";
import { type Area, type Colour, cropped, laidOn, resized, resizing, type Size } from "../image/resize.ts";
import { inStretches, type Steps, withPauses } from "../image/steps.ts";
import { backdropOf, cutOut, discOf } from "./backdrop.ts";
import { blending, type Mask } from "./mask.ts";

/** A backdrop is cut out at this many times the model's size, which leaves soft edges. */
const CUT_AT = 4;
/** A pixel that reaches no further than this into a cell only touches it. */
const ROUNDING = 1e-9;

function fitted({ width, height }: Size, side: number): Size {
  const scaled = (length: number): number => Math.max(1, Math.round(length * side / Math.max(width, height)));
  return { width: scaled(width), height: scaled(height) };
}

/** What is cut out as a backdrop: nothing, a plain ground, or also a disc of one colour that fills the picture. */
export type Backdrops = "none" | "plain" | "plain or round";

/** Takes a picture of any size to the model's square, and an edit of that square back to the picture. */
export class Canvas {
  /** The picture, scaled to fit and centred. */
  readonly square: Pixels;
  /** Where it lies in the square. */
  readonly area: Area;
  readonly #whole: Pixels;
  readonly #backdrop: Colour | undefined;
  readonly #isRound: boolean = false;

  /** `outer` reaches beyond the picture where it is to be extended. A `side` that is a size is filled, as for photos. */
  constructor(
    picture: Pixels,
    side: number | Size,
    outer: Area = { left: 0, top: 0, ...picture },
    backdrops: Backdrops = "plain",
  ) {
    this.#whole = cropped(picture, outer);
    if (typeof side !== "number") {
      this.area = { left: 0, top: 0, ...side };
      this.square = resized(this.#whole, side);
      return;
    }
    const disc = backdrops === "plain or round" ? discOf(picture) : undefined;
    this.#isRound = disc !== undefined;
    this.#backdrop = disc ?? (backdrops !== "none" && isOpaque(picture) ? backdropOf(picture) : undefined);
    const { width, height } = fitted(outer, side);
    this.area = { width, height, left: side - width >> 1, top: side - height >> 1 };
    const small = this.#backdrop
      ? this.#withoutBackdrop(disc ? laidOn(picture, disc) : picture, outer, side)
      : this.#whole;
    const around = { left: -this.area.left, top: -this.area.top, width: side, height: side };
    this.square = cropped(resized(small, this.area), around);
  }

  /** 1 for each cell, of a grid that is `side` wide, that holds any pixel of the mask. */
  cellsUnder({ width, height, weights }: Mask, side: number): Uint8Array {
    const scale = (place: number): number => place * side / this.square.width;
    const edgeAbove = (row: number): number => scale(this.area.top + row * this.area.height / height);
    const edgeBefore = (column: number): number => scale(this.area.left + column * this.area.width / width);
    const cells = new Uint8Array(side ** 2 * this.square.height / this.square.width);
    for (let y = 0; y < height; y++) {
      const top = Math.floor(edgeAbove(y) + ROUNDING);
      const bottom = Math.ceil(edgeAbove(y + 1) - ROUNDING);
      for (let x = 0; x < width; x++) {
        if (weights[y * width + x] === 0) continue;
        const left = Math.floor(edgeBefore(x) + ROUNDING);
        const right = Math.ceil(edgeBefore(x + 1) - ROUNDING);
        for (let row = top; row < bottom; row++) {
          for (let column = left; column < right; column++) cells[row * side + column] = 1;
        }
      }
    }
    return cells;
  }

  /** With `rebuilt`, the unedited square as the model sees it, the detail that the model cannot see is kept. */
  restore(edited: Pixels, mask: Mask | undefined, rebuilt?: Pixels, signal?: AbortSignal): Promise<Pixels> {
    return withPauses(this.#restoring(edited, mask, rebuilt), signal);
  }

  /** As `restore`, for flat art. Kept detail would leave ghosts of the old outlines there, so `enlarge` draws it anew. */
  async redrawn(edited: Pixels, mask: Mask | undefined, enlarge: Enlarger, signal: AbortSignal): Promise<Pixels> {
    const { width, height, data: original } = this.#whole;
    const part = await enlarge(cropped(edited, this.area), { width, height }, { signal });
    const result = this.#backdrop ? laidOn(part, this.#backdrop) : part;
    if (this.#isRound) { for (let at = 3; at < original.length; at += 4) result.data[at] = original[at]!; }
    return mask ? await withPauses(blending(this.#whole, result, mask), signal) : result;
  }

  /** As `restore`, for an edit of colours alone: the picture keeps its own alpha, and so its silhouette. */
  async repainted(edited: Pixels, mask: Mask | undefined, rebuilt: Pixels, signal?: AbortSignal): Promise<Pixels> {
    const result = await this.restore(edited, mask, rebuilt, signal);
    const { data: original } = this.#whole;
    const keepSilhouette = (start: number, end: number): void => {
      for (let at = start; at < end; at++) if (at % 4 === 3 || original[at | 3] === 0) result.data[at] = original[at]!;
    };
    await withPauses(inStretches(original, keepSilhouette), signal);
    return result;
  }

  *#restoring(edited: Pixels, mask: Mask | undefined, rebuilt: Pixels | undefined): Steps<Pixels> {
    const result = yield* this.#enlarging(edited);
    if (rebuilt) yield* this.#addingDetail(result, yield* this.#enlarging(rebuilt));
    return mask ? yield* blending(this.#whole, result, mask) : result;
  }

  #withoutBackdrop(picture: Pixels, outer: Area, side: number): Pixels {
    const scale = Math.min(1, CUT_AT * side / Math.max(outer.width, outer.height));
    const size = ({ width, height }: Size): Size => fitted({ width, height }, scale * Math.max(width, height));
    const cut = cutOut(resized(picture, size(picture)), this.#backdrop!);
    return cropped(cut, { left: Math.round(outer.left * scale), top: Math.round(outer.top * scale), ...size(outer) });
  }

  #enlarging(square: Pixels): Steps<Pixels> {
    const part = cropped(square, this.area);
    return resizing(this.#backdrop ? laidOn(part, this.#backdrop) : part, this.#whole);
  }

  #addingDetail({ data }: Pixels, { data: rebuilt }: Pixels): Steps {
    const { data: original } = this.#whole;
    return inStretches(data, (start, end) => {
      for (let at = start; at < end; at++) {
        // A transparent pixel's colour means nothing.
        const isNew = at % 4 < 3 && original[at | 3] === 0 && data[at | 3]! > rebuilt[at | 3]!;
        if (!isNew) data[at]! += original[at]! - rebuilt[at]!;
      }
    });
  }
}
