/** Tells a prompt that may be a sticker from a plain one, before any of the stickers' code or anchors is fetched. */
import type { ReadPrompt } from "../pipeline/requests.ts";
import { isInCostume } from "./garment_names.ts";
import { type Scene, sceneOf } from "./grammar.ts";

export function stickerScene(reading: ReadPrompt, isName: (phrase: string) => boolean): Scene | undefined {
  const { english = reading.prompt, leftOut = [], unknownWords, choices } = reading;
  const { negated, badge, hat } = choices?.[0] ?? {};
  const scene = sceneOf(english, isName);
  const { wishes } = scene;
  const hasTraits = wishes.some(({ colour, mood, count, burning, plate }) =>
    colour ?? mood ?? count ?? burning ?? plate
  );
  if (negated || hasTraits || isInCostume(wishes[0]!.words, isName)) return scene;
  // The model has learnt five badges and three hats.
  const isDrawnAlready = (badge ?? hat) !== undefined && leftOut.length + unknownWords.length === 0;
  return wishes.length > 1 && !isDrawnAlready ? scene : undefined;
}

/** A thing that is only repainted, counted or crossed out does without. */
export function needsAnchors({ wishes }: Scene): boolean {
  return wishes.length > 1 || wishes[0]!.mood !== undefined || isInCostume(wishes[0]!.words, () => false);
}
