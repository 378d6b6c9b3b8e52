/** Some tokenizers keep a picture's colours in the top left cells of their grid, wherever those colours show. */
import type { Tensor } from "../math/tensor.ts";

/** A colour of which more than this share lies outside a mask is kept, or the mask's edge would show. */
const MOST_OUTSIDE = 0.05;
/** In cells of the coverage. Less is the decoder's noise. */
const LEAST_SEEN = 1;

/** The cells of the colours that a picture lacks. */
export function unusedCells(cells: number, columns: number, coverage: Tensor): Uint8Array {
  const noMask = new Uint8Array(coverage.shape[1]! * coverage.shape[2]!);
  return withPaletteCells(new Uint8Array(cells), columns, coverage, noMask);
}

/**
 * Frees the cell of each colour that the mask covers or that the picture lacks, and keeps the others.
 * `coverage` is [colours, rows, columns], and `masked` has a 1 for each of its places under the mask.
 */
export function withPaletteCells(cells: Uint8Array, columns: number, coverage: Tensor, masked: Uint8Array): Uint8Array {
  const colours = coverage.shape[0]!;
  const side = Math.sqrt(colours);
  const result = cells.slice();
  for (let colour = 0; colour < colours; colour++) {
    const shares = coverage.data.subarray(colour * masked.length, (colour + 1) * masked.length);
    const all = shares.reduce((sum, share) => sum + share, 0);
    const outside = shares.reduce((sum, share, place) => masked[place] ? sum : sum + share, 0);
    const cell = Math.floor(colour / side) * columns + colour % side;
    result[cell] = Number(outside <= Math.max(LEAST_SEEN, MOST_OUTSIDE * all));
  }
  return result;
}
