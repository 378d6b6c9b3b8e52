/** Turns a kept picture into a PNG file of any size, with its credit inside. */
import { decode, encode } from "fast-png";
import { Picture, type Pixels } from "pixloom";
import type { Generator, Settings } from "../chain.ts";
import type { Job } from "../page/channel.ts";
import { create, paint } from "../page/dom.ts";
import { type Image, numberOf } from "./result.ts";

export interface Format {
  /** Of the longer side. */
  readonly size: number;
  readonly background?: string | undefined;
  readonly round?: boolean | undefined;
}

export const MOST_ENLARGED = 1024;
export const sideOf = ({ width, height }: Pixels): number => Math.max(width, height);

async function atSize(image: Image, settings: Settings, size: number, { load, task }: Job): Promise<Picture> {
  const { prompt, seed, variation, parameters } = image;
  if (size === sideOf(image)) return Object.assign(new Picture(image), { parameters });
  if (parameters && settings.size === 128 && size <= MOST_ENLARGED) {
    // Drawn again, so that each part of a sticker is enlarged on its own.
    const again = { prompt, seed, variation: variation || undefined, style: parameters.style, size, ...task };
    return (await (await load<Generator>(settings)).generate(again)).images[0];
  }
  if (size > sideOf(image) && size <= MOST_ENLARGED && !settings.source) {
    return await (await load<Generator>(settings)).enlarge(new Picture(image), { size, ...task });
  }
  return await new Picture(image).resize(image.width >= image.height ? { width: size } : { height: size });
}

function framed(picture: Picture & { parameters?: object }, { background, round }: Format): Picture {
  if (!background && !round) return picture;
  const { width, height } = picture;
  const canvas = create("canvas");
  paint(canvas, picture);
  const context = canvas.getContext("2d")!;
  Object.assign(context, { globalCompositeOperation: "destination-over", fillStyle: background ?? "transparent" });
  context.fillRect(0, 0, width, height);
  if (round) {
    Object.assign(context, { globalCompositeOperation: "destination-in", fillStyle: "black" });
    context.arc(width / 2, height / 2, Math.min(width, height) / 2, 0, 2 * Math.PI);
    context.fill();
  }
  const parameters = picture.parameters && { ...picture.parameters, background, round };
  return Object.assign(new Picture(context.getImageData(0, 0, width, height)), { parameters });
}

export async function pngFile(image: Image, settings: Settings, format: Format, job: Job): Promise<Uint8Array> {
  const png = decode(await framed(await atSize(image, settings, format.size, job), format).png());
  // PNG's text is Latin-1.
  return encode({ ...png, text: { ...png.text, Copyright: image.credit.replace(/[^ -\xff]/gu, "?") } });
}

export function fileNameOf(image: Image): string {
  const words = image.title.match(/[\p{L}\p{N}]+/gu) ?? [];
  return `${[...words.slice(0, 6).map((word) => word.slice(0, 20)), numberOf(image)].join("-")}.png`;
}
