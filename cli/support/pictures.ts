/** Writes and lists the pictures of `generate` and `edit`. */
import type { GeneratedPicture, Generation, Latents, Tokens } from "../../mod.ts";
import { numberOf } from "../../src/jobs/generate_jobs.ts";
import type { PromptNotes } from "../../src/pipeline/requests.ts";
import { describeUnknown } from "../../src/text/prompt.ts";
import { untold } from "../../src/text/untold.ts";
import { warn, wrongUsage } from "./command.ts";
import { PIPE } from "./input.ts";
import { type Target, withSuffix, writeWhole } from "./output.ts";
import { type FormatFlags, pictureFormat } from "./picture_formats.ts";
import { preview } from "./terminal.ts";

type Drawn = GeneratedPicture<Tokens | Latents>;

export interface PictureFile
  extends Pick<Drawn, "width" | "height" | "prompt" | "words" | "understood" | "seed" | "variation"> {
  readonly file: string;
}

const MAX_WORDS_SHOWN = 20;

export function warnOfPrompts({ unknownWords, warnings }: PromptNotes): void {
  const words = untold(unknownWords, warnings);
  for (const word of words.slice(0, MAX_WORDS_SHOWN)) warn(`left out the unknown word ${describeUnknown(word)}`);
  if (words.length > MAX_WORDS_SHOWN) warn(`left out ${words.length - MAX_WORDS_SHOWN} more unknown words`);
  warnings.slice(0, MAX_WORDS_SHOWN).forEach(warn);
  if (warnings.length > MAX_WORDS_SHOWN) warn(`and ${warnings.length - MAX_WORDS_SHOWN} more notes on the prompts`);
}

export function checkCount({ out, count = 1 }: FormatFlags & { count?: number | undefined }, prompts = 1): void {
  if (out === PIPE && count * prompts > 1) throw wrongUsage("--out - takes one picture. For several, name a folder.");
}

/** `number` tells a picture from the others of its call. */
export async function writePictures(
  result: Generation<Tokens | Latents>,
  flags: FormatFlags & { json?: boolean },
  targetOf: (image: Drawn, number: string) => Target,
): Promise<PictureFile[]> {
  warnOfPrompts(result);
  const { images } = result;
  const format = pictureFormat(flags);
  const files = [];
  for (const image of images) {
    const { width, height, prompt, words, understood, seed, variation } = image;
    const number = numberOf(image);
    const { path, replace } = targetOf(image, number);
    const numbered = replace && images.length > 1 ? withSuffix(path, number) : path;
    const file = await writeWhole({ path: numbered, replace }, await format.bytesOf(image));
    files.push({ file, width, height, prompt, words, ...understood && { understood }, seed, variation });
  }
  if (!flags.json) preview(images);
  return files;
}

export function describeFile({ file, words, understood, seed, variation }: PictureFile): string {
  // A sticker's words list all its parts.
  const shown = understood?.layers ? { style: understood.style } as typeof understood : understood;
  const { thing = shown?.colour ? undefined : words.join(" "), colour, badge, hat, style } = shown ?? {};
  const parts = [thing, colour, badge && `${badge} badge`, hat, style && `style ${style}`, `seed ${seed}`];
  return `${file}  (${[...parts, variation > 0 && `variation ${variation}`].filter(Boolean).join(", ")})`;
}
