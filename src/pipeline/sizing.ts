/** Brings drawn pictures to the size that a call asks for. */
import type { Enlarger } from "../enlarging/enlarger.ts";
import { Picture } from "../image/picture.ts";
import { resized } from "../image/resize.ts";
import type { TaskOptions } from "../tasks.ts";
import type { Latents } from "../tokens/latents.ts";
import type { Tokens } from "../tokens/tokens.ts";
import type { Generation } from "./generate.ts";

/** For drafts, which are not worth the enlarger's time. */
export const roughly: Enlarger = (picture, size) => Promise.resolve(resized(picture, size));

export async function atSide<Drawn extends Generation<Tokens | Latents>>(
  drawn: Drawn,
  side: number,
  enlarge: Enlarger,
  task: TaskOptions,
): Promise<Drawn> {
  const images = [];
  for (const image of drawn.images) {
    const { width: _, height: __, data: ___, parameters, ...about } = image;
    const picture = new Picture(await enlarge(image, { width: side, height: side }, task));
    images.push(Object.assign(picture, about, parameters && { parameters: { ...parameters, size: side } }));
  }
  return { ...drawn, images };
}
