import { PixloomError } from "../errors.ts";
import { isA } from "../typed_arrays.ts";
import type { Pixels } from "./pixels.ts";

/** Rows of bytes with 1 (grey), 2 (grey, alpha), 3 (RGB) or 4 (RGBA) for each pixel. `ImageData` is one. */
export interface RawPixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array | Uint8ClampedArray;
}

/** Copies, so that the caller may reuse the buffer at once. */
export function toRgba({ width, height, data }: RawPixels): Pixels {
  if (![width, height].every((side) => Number.isInteger(side) && side > 0)) {
    throw new PixloomError(
      "invalid-image",
      `Width and height must be whole and positive, but are ${width} and ${height}.`,
    );
  }
  if (!(isA(data, Uint8Array) || isA(data, Uint8ClampedArray))) {
    throw new PixloomError("invalid-image", "Raw pixels must be a Uint8Array or a Uint8ClampedArray.");
  }
  const channels = data.length / (width * height);
  if (![1, 2, 3, 4].includes(channels)) {
    const message = `${data.length} bytes are not 1, 2, 3 or 4 for each of ${width}×${height} pixels.`;
    throw new PixloomError("invalid-image", message);
  }
  if (channels === 4) return { width, height, data: new Uint8ClampedArray(data) };
  const rgba = new Uint8ClampedArray(4 * width * height);
  for (let source = 0, target = 0; target < rgba.length; source += channels, target += 4) {
    for (let channel = 0; channel < 3; channel++) {
      rgba[target + channel] = data[source + (channels === 3 ? channel : 0)]!;
    }
    rgba[target + 3] = channels === 2 ? data[source + 1]! : 255;
  }
  return { width, height, data: rgba };
}
