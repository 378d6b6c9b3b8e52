/** What a portrait shows after an edit, from a description of it before and the edit's prompt. */
import { isDrawable, type Portrait } from "./traits.ts";

/** What is drawn once one of these is taken away. */
const BARE: Portrait = { glasses: "none", beard: "none", headwear: "none" };

/**
 * What the prompt does not speak of stays, with two exceptions. A prompt that only leaves things out takes them away.
 * One that describes the person anew, and says of nothing that it goes, takes away what is worn and not named again.
 */
export function edited(before: Portrait, asked: Portrait): Portrait {
  const changes = Object.keys(asked).filter((trait) => asked[trait] !== before[trait]);
  const lasting = Object.keys(before).filter((trait) =>
    !(trait in BARE || /^(expression|headwearColour)$/.test(trait))
  );
  const isAnew = lasting.length > 0 && lasting.every((trait) => trait in asked) &&
    changes.every((trait) => asked[trait] !== "none");
  const instead: Portrait = changes.length === 0 ? { ...BARE, expression: "neutral" } : isAnew ? BARE : {};
  let after = asked;
  for (const [trait, value] of Object.entries(before)) {
    const wider = { [trait]: instead[trait] ?? value, ...after };
    if (isDrawable(wider)) after = wider;
  }
  return after;
}
