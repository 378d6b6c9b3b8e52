/** The largest picture of a Windows icon. */
import { bytesAt, packedAt, textAt, viewOf } from "../binary.ts";
import { type Bitmap, bitmapHeader, bitmapPixels, rowBytes } from "./bitmap.ts";
import type { OpenFile, Stored } from "./format.ts";
import { openPng } from "./png.ts";

const ALPHA_MASKS = [0xff0000, 0xff00, 0xff, 0xff000000];

/** One bit for each pixel follows the colours, and says what is transparent unless they have alpha. */
function decodeBitmap(bitmap: Bitmap, body: Uint8Array): Stored {
  const { width, height, bits } = bitmap;
  const pixels = bitmapPixels(bitmap, body);
  const colourBytes = height * rowBytes(width, bits);
  const hasAlpha = bits === 32 && body.subarray(0, colourBytes).some((byte, at) => at % 4 === 3 && byte > 0);
  if (hasAlpha) return { pixels };
  const hidden = body.subarray(colourBytes);
  for (let y = 0; y < height; y++) {
    const row = (height - 1 - y) * rowBytes(width, 1);
    for (let x = 0; x < width; x++) if (packedAt(hidden, row, x, 1)) pixels.data[4 * (y * width + x) + 3] = 0;
  }
  return { pixels };
}

export function openIco(file: Uint8Array): OpenFile {
  const view = viewOf(file);
  const entries = Array.from({ length: view.getUint16(4, true) }, (_, index) => {
    const at = 6 + 16 * index;
    return {
      area: (view.getUint8(at) || 256) * (view.getUint8(at + 1) || 256),
      bits: view.getUint16(at + 6, true) || 32,
      length: view.getUint32(at + 8, true),
      start: view.getUint32(at + 12, true),
    };
  });
  const [best] = entries.sort((one, other) =>
    other.area - one.area || other.bits - one.bits || other.length - one.length
  );
  const content = bytesAt(file, best!.start, best!.length);
  if (textAt(content, 1, 3) === "PNG") return openPng(content);
  const header = bitmapHeader(content);
  const bitmap = { ...header, height: header.height >> 1, masks: header.bits === 32 ? ALPHA_MASKS : header.masks };
  return {
    width: bitmap.width,
    height: bitmap.height,
    decode: () => decodeBitmap(bitmap, content.subarray(bitmap.end)),
  };
}
