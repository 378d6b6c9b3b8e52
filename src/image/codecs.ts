/** Reads picture files with the same code in every runtime, and gives their pixels upright and in sRGB. */
import { messageOf, PixloomError } from "../errors.ts";
import { arriving, type CodecLoader } from "./codec_registry.ts";
import { openAvif } from "./formats/avif.ts";
import { openBmp } from "./formats/bitmap.ts";
import { CUT_SHORT, ifReadable, type OpenFile, type Stored, unsupported } from "./formats/format.ts";
import { openGif } from "./formats/gif.ts";
import { openIco } from "./formats/ico.ts";
import { openJpeg } from "./formats/jpeg.ts";
import { openPng } from "./formats/png.ts";
import { openSvg } from "./formats/svg.ts";
import { openTiff } from "./formats/tiff.ts";
import { openWebp } from "./formats/webp.ts";
import { upright } from "./orientation.ts";
import { checkPixelLimit, type Pixels } from "./pixels.ts";
import type { Size } from "./resize.ts";
import { type FormatName, formatOf } from "./signatures.ts";

const READERS: Partial<Record<FormatName, (file: Uint8Array) => OpenFile>> = {
  PNG: openPng,
  JPEG: openJpeg,
  WebP: openWebp,
  GIF: openGif,
  BMP: openBmp,
  TIFF: openTiff,
  AVIF: openAvif,
  ICO: openIco,
  SVG: openSvg,
};
const CONVERTERS: Partial<Record<FormatName, string>> = {
  HEIC: "libheif: heif-convert INPUT picture.jpg",
};
const ADVICE = "Use a PNG, JPEG, WebP, GIF, BMP, TIFF, AVIF, ICO or SVG file.";

function asDamage(format: FormatName, cause: unknown): PixloomError {
  if (cause instanceof PixloomError) return cause;
  const reason = cause instanceof RangeError ? CUT_SHORT : messageOf(cause);
  return new PixloomError("invalid-image", `The ${format} file is damaged or cut short (${reason}).`, { cause });
}

function open(bytes: Uint8Array): OpenFile & { format: FormatName } {
  if (bytes.length === 0) throw new PixloomError("invalid-image", `The file is empty. ${ADVICE}`);
  const format = formatOf(bytes);
  if (!format) {
    throw new PixloomError("invalid-image", `The file is not a picture, or its header is damaged. ${ADVICE}`);
  }
  const reader = READERS[format];
  if (!reader) throw unsupported(`The ${format} format`, CONVERTERS[format]);
  try {
    const file = reader(bytes);
    if (!(file.width > 0 && file.height > 0)) throw new Error("it gives no size");
    return { ...file, format };
  } catch (cause) {
    throw asDamage(format, cause);
  }
}

/** From the header alone, and before the picture is turned upright. */
export function sizeOfImage(bytes: Uint8Array): Size {
  const { width, height } = open(bytes);
  return { width, height };
}

/** Without a profile, each ink takes away its share of the light. */
function mixInks(data: Uint8ClampedArray): void {
  for (let at = 0; at < data.length; at += 4) {
    const unblackened = 1 - data[at + 3]! / 255;
    for (let channel = at; channel < at + 3; channel++) data[channel] = (255 - data[channel]!) * unblackened;
  }
}

async function convertColours({ pixels: { data }, inks = false, profile }: Stored): Promise<void> {
  const colour = profile && await arriving(import("./colour/to_srgb.ts"));
  const convert = colour && ifReadable(() => colour.converterFor(profile, data, inks));
  if (convert) convert(data);
  else if (inks) mixInks(data);
  if (inks) { for (let at = 3; at < data.length; at += 4) data[at] = 255; }
}

/** Goes by the content, never by a file's name. Of several frames or pages it gives the first. */
export async function decodeImage(bytes: Uint8Array, loadCodec: CodecLoader): Promise<Pixels> {
  const file = open(bytes);
  checkPixelLimit(file.width, file.height);
  try {
    const stored = await file.decode(loadCodec);
    const { width, height } = stored.pixels;
    if (width !== file.width || height !== file.height) throw new Error("its header gives another size");
    await convertColours(stored);
    return upright(stored.pixels, stored.orientation ?? 1);
  } catch (cause) {
    throw asDamage(file.format, cause);
  }
}
