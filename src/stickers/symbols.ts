/** Keeps a symbol readable on a tile that is painted white or black. */
import type { Pixels } from "../image/pixels.ts";
import type { Understood } from "../text/prompt_encoder.ts";
import { rgb } from "./colours.ts";
import type { Plan } from "./plan.ts";
import { losesSymbol } from "./repaint.ts";

/** Gives nothing where the model's own colouring does no harm. */
export async function planToKeepSymbol(
  { colour, ...drawing }: Understood,
  words: readonly string[],
  draw: (drawing: Understood) => Promise<Pixels>,
): Promise<Plan | undefined> {
  if (!losesSymbol(await draw(drawing), rgb(colour!))) return undefined;
  const root = { thing: drawing.thing, colour, drawings: [drawing], words, children: [] };
  return { root, words, fire: [], styles: [], unknownWords: [], warnings: [] };
}
