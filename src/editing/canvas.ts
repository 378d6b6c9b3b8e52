import { isOpaque, type Pixels } from "../image/picture.ts";
import { type Area, type Colour, cropped, laidOn, resized, type Size } from "../image/resize.ts";
import { backdropOf, cutOut } from "./backdrop.ts";
import { blended, type Mask } from "./mask.ts";

/** A backdrop is cut out at this many times the model's size, which leaves soft edges. */
const CUT_AT = 4;

function fitted({ width, height }: Size, side: number): Size {
  const scaled = (length: number): number => Math.max(1, Math.round(length * side / Math.max(width, height)));
  return { width: scaled(width), height: scaled(height) };
}

/** Takes a picture of any size to the model's square, and an edit of that square back to the picture. */
export class Canvas {
  /** The picture, scaled to fit and centred. */
  readonly square: Pixels;
  /** Where it lies in the square. */
  readonly area: Area;
  readonly #whole: Pixels;
  readonly #backdrop: Colour | undefined;

  /** `outer` reaches beyond the picture where it is to be extended. A `side` that is a size is filled, as for photos. */
  constructor(picture: Pixels, side: number | Size, outer: Area = { left: 0, top: 0, ...picture }) {
    this.#whole = cropped(picture, outer);
    if (typeof side !== "number") {
      this.area = { left: 0, top: 0, ...side };
      this.square = resized(this.#whole, side);
      return;
    }
    this.#backdrop = isOpaque(picture) ? backdropOf(picture) : undefined;
    const { width, height } = fitted(outer, side);
    this.area = { width, height, left: side - width >> 1, top: side - height >> 1 };
    const small = this.#backdrop ? this.#withoutBackdrop(picture, outer, side) : this.#whole;
    const around = { left: -this.area.left, top: -this.area.top, width: side, height: side };
    this.square = cropped(resized(small, this.area), around);
  }

  /** 1 for each cell, of a grid that is `side` wide, that holds any pixel of the mask. */
  cellsUnder({ width, height, weights }: Mask, side: number): Uint8Array {
    const spans = (length: number, start: number, extent: number): number[][] =>
      Array.from({ length }, (_, index) => {
        const [from, to] = [index, index + 1].map((edge) =>
          (start + edge * extent / length) * side / this.square.width
        );
        return [Math.floor(from! + 1e-9), Math.ceil(to! - 1e-9)];
      });
    const rows = spans(height, this.area.top, this.area.height);
    const columns = spans(width, this.area.left, this.area.width);
    const cells = new Uint8Array(side ** 2 * this.square.height / this.square.width);
    weights.forEach((weight, pixel) => {
      if (weight === 0) return;
      const [top, bottom] = rows[Math.floor(pixel / width)]!;
      const [left, right] = columns[pixel % width]!;
      for (let row = top!; row < bottom!; row++) cells.fill(1, row * side + left!, row * side + right!);
    });
    return cells;
  }

  /** With `rebuilt`, the unedited square as the model sees it, the detail that the model cannot see is kept. */
  restore(edited: Pixels, mask: Mask | undefined, rebuilt?: Pixels): Pixels {
    const result = rebuilt ? this.#withDetail(this.#enlarged(edited), this.#enlarged(rebuilt)) : this.#enlarged(edited);
    return mask ? blended(this.#whole, result, mask) : result;
  }

  /** As `restore`, for an edit of colours alone: the picture keeps its own alpha, and so its silhouette. */
  repainted(edited: Pixels, mask: Mask | undefined, rebuilt: Pixels): Pixels {
    const result = this.restore(edited, mask, rebuilt);
    const { data: original } = this.#whole;
    const isKept = (index: number): boolean => index % 4 === 3 || original[index | 3] === 0;
    return { ...result, data: result.data.map((value, index) => isKept(index) ? original[index]! : value) };
  }

  #withoutBackdrop(picture: Pixels, outer: Area, side: number): Pixels {
    const scale = Math.min(1, CUT_AT * side / Math.max(outer.width, outer.height));
    const size = ({ width, height }: Size): Size => fitted({ width, height }, scale * Math.max(width, height));
    const cut = cutOut(resized(picture, size(picture)), this.#backdrop!);
    return cropped(cut, { left: Math.round(outer.left * scale), top: Math.round(outer.top * scale), ...size(outer) });
  }

  #enlarged(square: Pixels): Pixels {
    const part = cropped(square, this.area);
    return resized(this.#backdrop ? laidOn(part, this.#backdrop) : part, this.#whole);
  }

  #withDetail(edited: Pixels, { data: rebuilt }: Pixels): Pixels {
    const { data: original } = this.#whole;
    const withDetail = (value: number, index: number): number => {
      // A transparent pixel's colour means nothing.
      const isNew = index % 4 < 3 && original[index | 3] === 0 && edited.data[index | 3]! > rebuilt[index | 3]!;
      return isNew ? value : value + original[index]! - rebuilt[index]!;
    };
    return { ...edited, data: edited.data.map(withDetail) };
  }
}
