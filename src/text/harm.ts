/** What every starter model's reader asks before it draws, mends or suggests anything. */
import { isHateful } from "./harm/hate.ts";
import { forbid } from "./refusals.ts";

export { namesPeopleOrPlace } from "./harm/places.ts";

/**
 * Throws `unknown-prompt` for slurs and words of hate. The message neither repeats them nor suggests anything.
 * `isOwnWord` spares a word that a user taught their own model.
 */
export function refuseHate(prompt: string, isOwnWord?: (word: string) => boolean): void {
  if (!isHateful(prompt)) return;
  const rest = prompt.replace(/\p{L}+/gu, (word) => isOwnWord?.(word.toLowerCase()) && isHateful(word) ? "" : word);
  if (isHateful(rest)) throw forbid("The prompt has a slur or words of hate, which this model does not draw.");
}
