/** Draws tokens or latents as one pixel for each position. */
import { type Latents, type Pixels, Tokens } from "pixloom";

/** Ids have no order, so a hash gives each a colour of its own. */
function idColours(ids: Uint32Array, cells: number): Uint8ClampedArray<ArrayBuffer> {
  const each = ids.length / cells;
  const colours = new Uint32Array(cells).map((_, cell) => {
    const hash = ids.subarray(cell * each, (cell + 1) * each).reduce(
      (sum, id) => Math.imul(sum + id + 1, 0x9e3779b1),
      0,
    );
    return (hash >>> 8 & 0x7f7f7f) + 0xff605050;
  });
  return new Uint8ClampedArray(colours.buffer);
}

/** The first three channels, each stretched over its own range. */
function channelColours(values: Float32Array, cells: number): Uint8ClampedArray<ArrayBuffer> {
  const colours = new Uint8ClampedArray(4 * cells).fill(255);
  for (let channel = 0; channel < 3; channel++) {
    const plane = new Float32Array(cells).map((_, cell) => values[cell * values.length / cells + channel]!);
    const least = plane.reduce((a, b) => Math.min(a, b));
    const most = plane.reduce((a, b) => Math.max(a, b));
    plane.forEach((value, cell) => colours[4 * cell + channel] = 255 * (value - least) / (most - least || 1));
  }
  return colours;
}

export function tokenMap(encoded: Tokens | Latents): Pixels {
  const [height, width] = encoded.shape as [number, number];
  const cells = width * height;
  const data = encoded instanceof Tokens ? idColours(encoded.ids, cells) : channelColours(encoded.data, cells);
  return { width, height, data };
}
