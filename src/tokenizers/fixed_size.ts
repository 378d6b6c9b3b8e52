/** Fits pictures of any size to a tokenizer whose graphs take one square, and its pictures back to that size. */
import { Picture } from "../image/picture.ts";
import { type Area, cropped, resized, type Size } from "../image/resize.ts";
import type { Frame, Tokenizer } from "./tokenizer.ts";

export function atFixedSize(tokenizer: Tokenizer, side: number): Tokenizer {
  const square = { width: side, height: side };

  /** Where a picture lies in the square: whole, and centred. */
  function areaOf(size: Size): Area {
    const scaled = (length: number): number =>
      Math.max(1, Math.round(length * side / Math.max(size.width, size.height)));
    const width = scaled(size.width);
    const height = scaled(size.height);
    return { width, height, left: side - width >> 1, top: side - height >> 1 };
  }

  const restored = (picture: Picture, frame: Frame): Picture =>
    frame.width === side && frame.height === side
      ? picture
      : new Picture(resized(cropped(picture, areaOf(frame)), frame));

  return {
    latentShape: (frame) => tokenizer.latentShape({ ...square, opaque: frame.opaque }),

    encode(pixels, task) {
      const area = areaOf(pixels);
      return tokenizer.encode(cropped(resized(pixels, area), { left: -area.left, top: -area.top, ...square }), task);
    },

    decode: async (latents, frame, task) =>
      restored(await tokenizer.decode(latents, { ...square, opaque: frame.opaque }, task), frame),
  };
}
