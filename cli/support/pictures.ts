/** Writes and lists the pictures of `generate` and `edit`. */
import type { GeneratedPicture, Generation, Latents, Tokens } from "../../mod.ts";
import { numberOf } from "../../src/jobs/generate_jobs.ts";
import { describeUnknown } from "../../src/text/prompt.ts";
import type { UnknownWord } from "../../src/text/prompt_encoder.ts";
import { warn } from "./command.ts";
import { type Target, withSuffix, writeWhole } from "./output.ts";
import { preview } from "./terminal.ts";

type Drawn = GeneratedPicture<Tokens | Latents>;

export interface PictureFile extends Pick<Drawn, "width" | "height" | "prompt" | "words" | "seed" | "variation"> {
  readonly file: string;
}

const MAX_WORDS_SHOWN = 20;

export function warnOfUnknown(words: readonly UnknownWord[]): void {
  for (const word of words.slice(0, MAX_WORDS_SHOWN)) warn(`left out the unknown word ${describeUnknown(word)}`);
  if (words.length > MAX_WORDS_SHOWN) warn(`left out ${words.length - MAX_WORDS_SHOWN} more unknown words`);
}

/** `number` tells a picture from the others of its call. */
export async function writePictures(
  { images, unknownWords }: Generation<Tokens | Latents>,
  { json }: { json?: boolean },
  targetOf: (image: Drawn, number: string) => Target,
): Promise<PictureFile[]> {
  warnOfUnknown(unknownWords);
  const files = [];
  for (const image of images) {
    const { width, height, prompt, words, seed, variation } = image;
    const number = numberOf(image);
    const { path, replace } = targetOf(image, number);
    const numbered = replace && images.length > 1 ? withSuffix(path, number) : path;
    const file = await writeWhole({ path: numbered, replace }, await image.png());
    files.push({ file, width, height, prompt, words, seed, variation });
  }
  if (!json) preview(images);
  return files;
}

export function describeFile({ file, words, seed, variation }: PictureFile): string {
  return `${file}  (${
    [words.join(" "), `seed ${seed}`, variation > 0 && `variation ${variation}`].filter(Boolean).join(", ")
  })`;
}
