/** Results in the shapes of the OpenAI Images format. */
import type { Drawn } from "../service/drawing.ts";
import { Base64 } from "./json_body.ts";
import type { Output, PictureFile } from "../service/output.ts";
import type { ImageFields } from "./requests.ts";
import { formatSize, parseSize } from "../service/sizes.ts";
import { usageOf } from "../service/usage.ts";

export type Linker = (file: PictureFile) => string | Base64;

export const dataUrlOf: Linker = ({ bytes, type }) => new Base64(bytes, `data:${type};base64,`);

export function outputOf({ size, output_format = "png", output_compression, background, round }: ImageFields): Output {
  const quality = output_compression === undefined ? undefined : output_compression / 100;
  return { size: parseSize(size), format: output_format, quality, background, round };
}

export function secondsNow(): number {
  return Math.floor(Date.now() / 1000);
}

function formatOf(files: readonly PictureFile[]): object {
  return {
    size: formatSize(files[0]!),
    output_format: files[0]!.type.slice("image/".length),
    background: files.every(({ isOpaque }) => isOpaque) ? "opaque" : "transparent",
  };
}

function pictureNotes({ words, understood, seed }: Drawn["images"][number]): object {
  return { revised_prompt: words.join(" "), understood, seed };
}

function callNotes(drawn: Drawn, files: readonly PictureFile[], { background }: ImageFields): object {
  const { text, image, output } = usageOf(drawn);
  const lacksAlpha = background === "transparent" && files.every(({ isOpaque }) => isOpaque);
  return {
    model: drawn.model,
    drawn_at: formatSize(drawn.drawnAt),
    ...drawn.method && { method: drawn.method, edited_at: formatSize(drawn.drawnAt) },
    usage: {
      input_tokens: text + image,
      input_tokens_details: { text_tokens: text, image_tokens: image },
      output_tokens: output,
      total_tokens: text + image + output,
    },
    unknown_words: drawn.unknownWords,
    warnings: [...drawn.warnings, ...lacksAlpha ? ["The background is opaque: the model drew no transparency."] : []],
  };
}

export function imagesAnswer(drawn: Drawn, files: readonly PictureFile[], fields: ImageFields, link: Linker): object {
  // Code written for DALL-E reads `url` without having asked for it.
  const hasUrl = (fields.response_format ?? (/^dall-e/.test(String(fields.model)) && "url")) === "url";
  const data = files.map((file, index) => ({
    ...fields.response_format !== "url" && { b64_json: new Base64(file.bytes) },
    ...hasUrl && { url: link(file) },
    ...pictureNotes(drawn.images[index]!),
  }));
  return { created: secondsNow(), data, ...formatOf(files), ...callNotes(drawn, files, fields) };
}

export interface ImageEvent {
  readonly type: string;
}

function eventOf(type: string, file: PictureFile, index: number): ImageEvent {
  const content = { b64_json: new Base64(file.bytes), created_at: secondsNow(), quality: "auto", index };
  return { type, ...content, ...formatOf([file]) };
}

export function partialEvent(file: PictureFile, index: number, draft: number): ImageEvent {
  return Object.assign(eventOf("image_generation.partial_image", file, index), { partial_image_index: draft });
}

export function completedEvents(drawn: Drawn, files: readonly PictureFile[], fields: ImageFields): ImageEvent[] {
  return files.map((file, index) => ({
    ...eventOf(drawn.method ? "image_edit.completed" : "image_generation.completed", file, index),
    ...pictureNotes(drawn.images[index]!),
    ...callNotes({ ...drawn, images: [drawn.images[index]!] }, [file], fields),
  }));
}
